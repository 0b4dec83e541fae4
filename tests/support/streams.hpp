// Making and reading whole streams.
#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "bits/arena.hpp"
#include "mda/codec.hpp"
#include "support/findings.hpp"

namespace mda::test {

using Stream = std::vector<std::byte>;

inline void append(Stream& stream, Bytes more) {
  stream.insert(stream.end(), more.begin(), more.end());
}

struct Decoded {
  std::vector<Stream> frames;
  std::vector<std::uint64_t> starts;  ///< Of each frame, in samples of output.
  std::uint64_t length = 0;           ///< Frames and gaps together.
  std::size_t packets = 0;
  Findings findings;
};

/// Pushes the stream in pieces of `piece` bytes, each in memory of its own.
Decoded decode_all(Bytes stream, DecoderSettings settings = {}, std::size_t piece = SIZE_MAX);

/// Decodes to the model and encodes again. Throws if the Encoder refuses.
Stream rewrite(Bytes stream);

/// Makes valid frames that use every part of the format. Each lasts until the next is made.
class RandomProgram {
 public:
  explicit RandomProgram(unsigned seed, std::string_view uri = "urn:example:random")
      : random_(seed), uri_(uri) {}
  const Frame& next_frame();

 private:
  unsigned below(unsigned bound) { return static_cast<unsigned>(random_() % bound); }
  bool one_in(unsigned odds) { return below(odds) == 0; }
  float between(float low, float high) {
    return low + (high - low) * static_cast<float>(below(10001)) / 10000;
  }
  Bytes junk();
  const Unparsed* unparsed(std::size_t children, bool has_end);
  Position position();
  Source source();
  Entity object();
  Entity entity(int depth);
  List<Entity> entities(int depth);

  std::mt19937 random_;
  std::string_view uri_;
  Arena arena_;
  Frame frame_;
  std::uint16_t slice_start_ = 0;
  std::uint32_t next_id_ = 0;
};

/// `count` frames of a RandomProgram, encoded.
std::vector<Stream> random_frames(unsigned seed, std::size_t count,
                                  std::string_view uri = "urn:example:random");
Stream joined(const std::vector<Stream>& pieces);

}  // namespace mda::test
