// The chunks of WAV, RF64 and BW64 files. libsndfile refuses BW64, misses chunks in RF64, and says
// nothing when a file is cut short, so it gets only the samples.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/input_file.hpp"

namespace mda {

struct Chunk {
  std::string id;
  std::uint64_t begin = 0;            ///< Of its contents.
  std::optional<std::uint64_t> size;  ///< Nothing for streamed audio, which runs to the end.
};

[[nodiscard]] bool is_riff_wave(const InputFile& file);

/// Every chunk of a file; of a pipe, those up to and including the audio.
[[nodiscard]] std::vector<Chunk> read_chunks(const InputFile& file);
[[nodiscard]] const Chunk* find_chunk(const std::vector<Chunk>& chunks, std::string_view id);

/// The little-endian number of `size` bytes at `offset`; 0 if they are not all there.
[[nodiscard]] std::uint64_t little_endian(std::string_view bytes, std::size_t offset,
                                          std::size_t size);
void append_little_endian(std::string& bytes, std::uint64_t value, std::size_t size);

}  // namespace mda
