#include "formats/adm/export/track_spool.hpp"

#include <algorithm>

namespace mda::adm {

void TrackSpool::add(std::size_t history, std::uint64_t time,
                     std::span<const std::int32_t> samples) {
  if (std::all_of(samples.begin(), samples.end(), [](std::int32_t sample) { return sample == 0; }))
    return;
  if (words_.empty()) {
    open_.begin = time;
    words_.push_back(0);
  }
  open_.end = time + samples.size();
  words_.insert(words_.end(),
                {static_cast<std::int32_t>(history), static_cast<std::int32_t>(time - open_.begin),
                 static_cast<std::int32_t>(samples.size())});
  words_.insert(words_.end(), samples.begin(), samples.end());
}

void TrackSpool::flush() {
  if (words_.empty()) return;
  words_[0] = static_cast<std::int32_t>(words_.size());
  spool_.append(0, words_);
  stretches_.push_back(open_);
  words_.clear();
}

void TrackSpool::write(WavWriter& wav, std::size_t track_count,
                       const std::vector<std::size_t>& tracks, std::uint64_t length) const {
  std::vector<std::int32_t> interleaved;
  auto stretch = stretches_.begin();
  spool_.read_words(0, [&](std::span<const std::int32_t> words) {
    for (; !words.empty(); words = words.subspan(words[0]), ++stretch) {
      interleaved.assign(stretch->length() * track_count, 0);
      for (std::int32_t at = 1; at < words[0]; at += 3 + words[at + 2]) {
        std::int32_t* out = &interleaved[words[at + 1] * track_count + tracks[words[at]]];
        for (std::int32_t n = 0; n < words[at + 2]; ++n) out[n * track_count] = words[at + 3 + n];
      }
      wav.write_silence(stretch->begin - wav.length());
      wav.write(interleaved);
    }
  });
  wav.write_silence(length - wav.length());
}

}  // namespace mda::adm
