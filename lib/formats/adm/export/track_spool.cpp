#include "formats/adm/export/track_spool.hpp"

#include <algorithm>

namespace mda::adm {
namespace {

/// Puts the runs of spooled slices in their tracks.
class TrackInterleaver {
 public:
  TrackInterleaver(WavWriter& wav, std::size_t track_count, const std::vector<std::size_t>& tracks)
      : wav_(wav), track_count_(track_count), tracks_(tracks) {}

  void write_batch(std::span<const std::int32_t> words) {
    while (!words.empty()) {
      const std::uint64_t time = std::uint64_t{static_cast<std::uint32_t>(words[0])} << 32 |
                                 static_cast<std::uint32_t>(words[1]);
      const auto length = static_cast<std::size_t>(words[2]);
      const std::span<const std::int32_t> runs = words.subspan(4, words[3] * (1 + length));
      if (time != end_) {
        flush();
        wav_.write_silence(time - end_);
      }
      add_slice(runs, length);
      end_ = time + length;
      words = words.subspan(4 + runs.size());
    }
    flush();
  }

 private:
  void add_slice(std::span<const std::int32_t> runs, std::size_t length) {
    // A few samples of every run at a time, so that what is written stays in the nearest cache.
    constexpr std::size_t tile = 16;
    constexpr std::size_t most_waiting = std::size_t{1} << 16;
    const std::size_t stride = track_count_;
    for (std::size_t first = 0; first < length; first += tile) {
      const std::size_t count = std::min(tile, length - first);
      const std::size_t start = interleaved_.size();
      interleaved_.resize(start + count * stride);
      for (std::size_t at = 0; at < runs.size(); at += 1 + length) {
        const std::int32_t* in = &runs[at + 1 + first];
        std::int32_t* out = &interleaved_[start + tracks_[runs[at]]];
        for (std::size_t n = 0; n < count; ++n) out[n * stride] = in[n];
      }
      if (interleaved_.size() >= most_waiting) flush();
    }
  }

  void flush() {
    wav_.write(interleaved_);
    interleaved_.clear();
  }

  WavWriter& wav_;
  std::size_t track_count_;
  const std::vector<std::size_t>& tracks_;
  std::vector<std::int32_t> interleaved_;
  std::uint64_t end_ = 0;
};

}  // namespace

void TrackSpool::add(std::size_t history, std::uint64_t time,
                     std::span<const std::int32_t> samples) {
  if (std::all_of(samples.begin(), samples.end(), [](std::int32_t sample) { return sample == 0; }))
    return;
  if (time != slice_time_) {
    constexpr std::size_t batch_words = std::size_t{1} << 16;
    if (words_.size() >= batch_words) store_batch();
    slice_time_ = time;
    words_.insert(words_.end(),
                  {static_cast<std::int32_t>(time >> 32), static_cast<std::int32_t>(time),
                   static_cast<std::int32_t>(samples.size()), 0});
    run_count_at_ = words_.size() - 1;
  }
  ++words_[run_count_at_];
  words_.push_back(static_cast<std::int32_t>(history));
  words_.insert(words_.end(), samples.begin(), samples.end());
}

void TrackSpool::store_batch() {
  if (!file_) file_.emplace();
  file_->write(std::as_bytes(std::span(words_)));
  stored_sizes_.push_back(words_.size());
  words_.clear();
}

void TrackSpool::write(WavWriter& wav, std::size_t track_count,
                       const std::vector<std::size_t>& tracks, std::uint64_t length) {
  TrackInterleaver interleaver(wav, track_count, tracks);
  if (file_) {
    const InputFile stored = file_->read_back(file_->name());
    std::vector<std::int32_t> batch;
    std::uint64_t position = 0;
    for (const std::size_t size : stored_sizes_) {
      batch.resize(size);
      const std::span bytes(reinterpret_cast<char*>(batch.data()), size * sizeof(std::int32_t));
      if (stored.read(position, bytes) != bytes.size()) fail_io(stored.name(), "read");
      position += bytes.size();
      interleaver.write_batch(batch);
    }
  }
  interleaver.write_batch(words_);
  wav.write_silence(length - wav.length());
}

}  // namespace mda::adm
