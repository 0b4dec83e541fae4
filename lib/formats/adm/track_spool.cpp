#include "formats/adm/track_spool.hpp"

#include <unistd.h>

#include <algorithm>

namespace mda::adm {

void TrackSpool::add(std::size_t strand, std::uint64_t time,
                     std::span<const std::int32_t> samples) {
  if (std::all_of(samples.begin(), samples.end(), [](std::int32_t sample) { return sample == 0; }))
    return;
  if (words_.empty()) open_.time.begin = time;
  open_.time.end = time + samples.size();
  words_.insert(words_.end(), {static_cast<std::int32_t>(strand),
                               static_cast<std::int32_t>(time - open_.time.begin),
                               static_cast<std::int32_t>(samples.size())});
  words_.insert(words_.end(), samples.begin(), samples.end());
}

void TrackSpool::flush() {
  if (words_.empty()) return;
  write_fully(file_.get(),
              {reinterpret_cast<const char*>(words_.data()), std::span(words_).size_bytes()},
              "a temporary file");
  open_.words = words_.size();
  stretches_.push_back(open_);
  words_.clear();
}

void TrackSpool::write(WavWriter& wav, std::size_t track_count,
                       const std::vector<std::size_t>& tracks, std::uint64_t length) const {
  std::vector<std::int32_t> words;
  std::vector<std::int32_t> interleaved;
  off_t position = 0;
  for (const Stretch& stretch : stretches_) {
    words.resize(stretch.words);
    const auto bytes = static_cast<ssize_t>(std::span(words).size_bytes());
    if (pread(file_.get(), words.data(), bytes, position) != bytes)
      fail_io("a temporary file", "read");
    position += bytes;
    interleaved.assign((stretch.time.end - stretch.time.begin) * track_count, 0);
    for (std::size_t at = 0; at < words.size(); at += 3 + words[at + 2]) {
      std::int32_t* out = &interleaved[words[at + 1] * track_count + tracks[words[at]]];
      for (std::int32_t n = 0; n < words[at + 2]; ++n) out[n * track_count] = words[at + 3 + n];
    }
    wav.write_silence(stretch.time.begin - wav.length());
    wav.write(interleaved);
  }
  wav.write_silence(length - wav.length());
}

}  // namespace mda::adm
