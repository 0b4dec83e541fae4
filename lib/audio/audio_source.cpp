#include "audio/audio_source.hpp"

#include <soxr.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace mda {
namespace {

/// Small enough that taking the channels apart stays in the cache.
constexpr std::size_t block_samples = 256;

class Resampler {
 public:
  Resampler(std::uint32_t from, std::uint32_t to, std::size_t channels) : channels_(channels) {
    const soxr_io_spec_t io = soxr_io_spec(SOXR_FLOAT64_I, SOXR_FLOAT64_I);
    const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
    const soxr_runtime_spec_t one_thread = soxr_runtime_spec(1);
    soxr_error_t error = nullptr;
    soxr_.reset(
        soxr_create(from, to, static_cast<unsigned>(channels), &error, &io, &quality, &one_thread));
    check(error);
  }

  /// Fills `out` from `read`, and comes up short only after that has.
  template <class Read>
  std::size_t pull(std::span<double> out, const Read& read) {
    const std::size_t wanted = out.size() / channels_;
    std::size_t done = 0;
    while (done < wanted) {
      if (waiting_.empty() && !has_ended_) {
        input_.resize(4 * block_samples * channels_);
        waiting_ = std::span(input_).first(read(input_) * channels_);
        has_ended_ = waiting_.empty();
      }
      std::size_t used = 0;
      std::size_t made = 0;
      check(soxr_process(soxr_.get(), has_ended_ ? nullptr : waiting_.data(),
                         waiting_.size() / channels_, &used, &out[done * channels_], wanted - done,
                         &made));
      waiting_ = waiting_.subspan(used * channels_);
      done += made;
      if (has_ended_ && made == 0) break;
    }
    return done;
  }

 private:
  static void check(soxr_error_t error) {
    if (error != nullptr) refuse("resampling failed", error);
  }

  std::size_t channels_;
  std::unique_ptr<soxr, void (*)(soxr_t)> soxr_{nullptr, soxr_delete};
  std::vector<double> input_;
  std::span<double> waiting_;
  bool has_ended_ = false;
};

/// Where to start resampling so that the output from sample `first` on is as if it had started at
/// 0: early enough to fill the filter, and at a time that is a whole sample at both rates.
struct ResamplingStart {
  ResamplingStart(std::uint64_t first, std::uint32_t from, std::uint32_t to) {
    const std::uint64_t lead = std::uint64_t{1024} * to / from + to / 50;
    const std::uint32_t periods_a_second = std::gcd(from, to);
    const std::uint64_t periods = (first - std::min(first, lead)) / (to / periods_a_second);
    input = periods * (from / periods_a_second);
    output = periods * (to / periods_a_second);
  }

  std::uint64_t input;
  std::uint64_t output;
};

class FileSource final : public AudioSource {
 public:
  FileSource(const InputFile& file, std::uint64_t first, PcmFormat target, Log& log)
      : name_(file.name()),
        file_(file),
        channels_(file_.format().channels),
        encoding_(target.encoding),
        log_(log) {
    const AudioFormat& format = file_.format();
    file_.report_to(log);
    const int word = encoding_ == Encoding::pcm32 ? 32 : 24;
    if (format.sample_rate != target.sample_rate) {
      log.note(fmt::format("{}: resampling from {} Hz to {} Hz", name_, format.sample_rate,
                           target.sample_rate));
      resampler_.emplace(format.sample_rate, target.sample_rate, channels_);
      reals_.resize(block_samples * channels_);
      const ResamplingStart start(first, format.sample_rate, target.sample_rate);
      file_.skip(start.input);
      read({.count = first - start.output});
      return;
    }
    if (format.integer_bits > word)
      log.note(
          fmt::format("{}: rounding {}-bit samples to {} bits", name_, format.integer_bits, word));
    if (format.integer_bits == 0 || format.integer_bits > word)
      reals_.resize(block_samples * channels_);
    file_.skip(first);
  }

  std::size_t read(const Lanes<std::int32_t>& out) override {
    const std::size_t count = reals_.empty() ? file_.read(out) : read_rounded(out);
    file_.report_to(log_);
    return count;
  }

 private:
  std::size_t read_rounded(const Lanes<std::int32_t>& out) {
    std::size_t done = 0;
    for (std::size_t got = block_samples; done < out.count && got == block_samples; done += got) {
      got = read_block(std::min(out.count - done, block_samples));
      for (std::size_t channel = 0; channel < out.channels.size(); ++channel) {
        std::int32_t* samples = out.channels[channel];
        if (samples == nullptr) continue;
        for (std::size_t n = 0; n < got; ++n)
          samples[done + n] = quantised(reals_[n * channels_ + channel], encoding_);
      }
    }
    out.find_sounds(done);
    return done;
  }

  std::size_t read_block(std::size_t count) {
    const std::span<double> reals = std::span(reals_).first(count * channels_);
    const auto read_reals = [this](std::span<double> out) { return read_finite(out); };
    count = resampler_ ? resampler_->pull(reals, read_reals) : read_reals(reals);
    const bool clips = std::any_of(reals.data(), reals.data() + count * channels_,
                                   [](double sample) { return std::abs(sample) > 1; });
    if (clips) {
      log_.warn(
          fmt::format("{}: samples beyond full scale{} were clipped; lower the file's level, and "
                      "make it up with gain",
                      name_, resampler_ ? " after resampling" : ""));
    }
    return count;
  }

  std::size_t read_finite(std::span<double> out) {
    constexpr double far_beyond_full_scale = 1e6;
    const std::size_t count = file_.read(out);
    bool has_nan = false;
    for (double& sample : out.first(count * channels_)) {
      if (std::abs(sample) <= far_beyond_full_scale) continue;
      has_nan = has_nan || std::isnan(sample);
      sample = std::isnan(sample) ? 0 : std::copysign(far_beyond_full_scale, sample);
    }
    if (has_nan) log_.warn(name_ + ": samples that are not numbers were made silent");
    return count;
  }

  std::string name_;
  AudioFile file_;
  std::size_t channels_;
  Encoding encoding_;
  Log& log_;
  std::optional<Resampler> resampler_;
  std::vector<double> reals_;  ///< Empty if the samples pass through as integers.
};

}  // namespace

std::size_t read_zeroed(AudioSource& source, std::span<std::int32_t* const> channels,
                        std::size_t count) {
  for (std::int32_t* samples : channels) {
    if (samples != nullptr) std::fill_n(samples, count, 0);
  }
  std::vector<std::uint8_t> sounds(channels.size());
  return source.read({channels, sounds, count});
}

std::unique_ptr<AudioSource> open_audio(const InputFile& file, std::uint64_t first,
                                        PcmFormat target, Log& log) {
  return std::make_unique<FileSource>(file, first, target, log);
}

std::optional<std::uint64_t> length_at(const AudioFormat& format, std::uint32_t sample_rate) {
  if (!format.length || format.sample_rate == sample_rate) return format.length;
  return static_cast<std::uint64_t>(std::llround(
      std::min(static_cast<double>(*format.length) * sample_rate / format.sample_rate, 1e18)));
}

std::int32_t quantised(double sample, Encoding encoding) {
  constexpr double rounder = 0x1.8p52;  // Adding it leaves no fraction.
  const double steps = encoding == Encoding::pcm32 ? 0x1p31 : 0x1p23;
  const double held = std::isnan(sample) ? 0 : std::clamp(sample * steps, -steps, steps - 1);
  return static_cast<std::int32_t>((held + rounder - rounder) * (0x1p31 / steps));
}

}  // namespace mda
