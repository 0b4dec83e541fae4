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
  std::optional<std::uint64_t> size;  ///< Nothing for audio that runs to the end of a pipe.
};

[[nodiscard]] bool is_riff_wave(const InputFile& file);

/// Every chunk of a file; of a pipe, those up to and including the audio. A size of the audio that
/// is missing, stale or has wrapped is put right.
[[nodiscard]] std::vector<Chunk> read_chunks(const InputFile& file);
[[nodiscard]] std::vector<Chunk> read_chunks(const InputFile& file,
                                             std::vector<std::string>& warnings);
/// Copies a pipe to a temporary file if its audio is said to be short, and more comes after that.
void spool_if_more_follows(const InputFile& file);
[[nodiscard]] const Chunk* find_chunk(const std::vector<Chunk>& chunks, std::string_view id);

/// The little-endian number of `size` bytes at `offset`; 0 if they are not all there.
[[nodiscard]] std::uint64_t little_endian(std::string_view bytes, std::size_t offset,
                                          std::size_t size);
[[nodiscard]] std::uint64_t big_endian(std::string_view bytes, std::size_t offset,
                                       std::size_t size);
void append_little_endian(std::string& bytes, std::uint64_t value, std::size_t size);

// For every container whose header can disagree with the file.

[[nodiscard]] bool starts_chunk(std::string_view bytes);
[[nodiscard]] bool is_known_chunk(std::string_view id);
/// Whether these bytes after a file's contents are only padding or a tag.
[[nodiscard]] bool is_harmless_trailer(std::string_view bytes);
/// Whether the bytes between the declared end of the audio and `end`, which are no chunk, are
/// samples. `block` is the size of one sample of all channels.
[[nodiscard]] bool is_more_audio(const InputFile& file, std::uint64_t begin, std::uint64_t end,
                                 std::uint64_t block);
[[nodiscard]] std::string wrong_size_warning(const InputFile& file, std::uint64_t declared,
                                             std::uint64_t found);
[[nodiscard]] std::string unread_bytes_warning(const InputFile& file, std::uint64_t begin,
                                               std::uint64_t end);
[[nodiscard]] std::string several_chunks_warning(const InputFile& file, std::size_t count);

}  // namespace mda
