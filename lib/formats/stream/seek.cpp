#include "formats/stream/stream_reader.hpp"
#include "formats/text/words.hpp"

namespace mda {
namespace {

constexpr std::uint64_t least_step = 1 << 20;
/// A step is at most this part of the way already come.
constexpr std::uint64_t step_divisor = 4;

struct Probe {
  std::uint64_t byte = 0;
  std::uint64_t offset = 0;
  std::uint32_t sample_rate = 0;
  std::string program;
  std::uint64_t silence_before = 0;
  double bytes_per_sample = 0;
};

std::optional<Probe> next_sound_frame(StreamReader& reader) {
  std::uint64_t silence = 0;
  for (Decoder::Step step{}; (step = reader.next()) != Decoder::Step::end;) {
    const Decoder& decoder = reader.decoder();
    if (step == Decoder::Step::gap) silence += decoder.gap();
    if (step != Decoder::Step::frame) continue;
    const Frame& frame = decoder.frame();
    return Probe{decoder.byte_offset(),
                 frame.offset,
                 frame.sample_rate,
                 std::string(frame.program_uri),
                 silence,
                 static_cast<double>(decoder.bytes().size()) / std::max<int>(frame.duration, 1)};
  }
  return std::nullopt;
}

class Seeker {
 public:
  Seeker(const Probe& first, double seconds)
      : first_(first), reached_(first), target_(to_samples(seconds, first.sample_rate)) {}

  /// Goes frame by frame. Returns whether it has come far enough to stride.
  bool walk(StreamReader& reader) {
    while (way() < step_divisor * least_step) {
      const std::optional<Probe> found = next_sound_frame(reader);
      if (!found || !carries_on(*found) || !is_near(*found)) return false;
      reached_ = *found;
    }
    return true;
  }

  void stride(const InputFile& file) {
    bool has_overshot = false;
    for (std::uint64_t step = way() / step_divisor; step >= least_step;) {
      StreamReader reader(file, {.first_byte = std::min(reached_.byte + step, *file.size())});
      const std::optional<Probe> found = next_sound_frame(reader);
      has_overshot = has_overshot || !found || !carries_on(*found);
      if (found && carries_on(*found) && is_near(*found) && !could_have_restarted(*found)) {
        reached_ = *found;
        if (!has_overshot) step = std::min(2 * step, way() / step_divisor);
      } else {
        step /= 2;
      }
    }
  }

  [[nodiscard]] SeekPoint point() const {
    return way() == 0 ? SeekPoint{} : SeekPoint{reached_.byte, time_of(reached_)};
  }

 private:
  [[nodiscard]] std::uint64_t way() const { return reached_.byte - first_.byte; }

  [[nodiscard]] std::uint64_t time_of(const Probe& found) const {
    return first_.silence_before + (found.offset - first_.offset);
  }

  [[nodiscard]] bool carries_on(const Probe& found) const {
    return found.program == first_.program && found.sample_rate == first_.sample_rate &&
           found.offset > reached_.offset && time_of(found) <= target_;
  }

  /// A longer jump could be a splice, which takes no time.
  [[nodiscard]] bool is_near(const Probe& found) const {
    return found.offset - reached_.offset <=
           std::uint64_t{Limits{}.gap_seconds} * first_.sample_rate;
  }

  /// A programme with the same URI and far fewer bytes a second could have begun within the step,
  /// and have got this far.
  [[nodiscard]] bool could_have_restarted(const Probe& found) const {
    return found.bytes_per_sample * static_cast<double>(found.offset - first_.offset) <
           static_cast<double>(step_divisor * (found.byte - reached_.byte));
  }

  Probe first_;
  Probe reached_;
  std::uint64_t target_;
};

}  // namespace

SeekPoint seek(const InputFile& file, double seconds) {
  if (!file.size() || seconds <= 0) return {};
  StreamReader reader(file, {});
  const std::optional<Probe> first = next_sound_frame(reader);
  if (!first) return {};
  Seeker seeker(*first, seconds);
  if (seeker.walk(reader)) seeker.stride(file);
  return seeker.point();
}

}  // namespace mda
