// The reader of each family of containers, for find_audio().
#pragma once

#include "audio/containers.hpp"
#include "audio/riff.hpp"

namespace mda {

/// WAV, RF64 and BW64.
[[nodiscard]] AudioStream wave_stream(const InputFile& file);
/// From the chunks of those formats or of Wave64, among which there must be one of data.
[[nodiscard]] AudioStream wave_stream(const InputFile& file, const std::vector<Chunk>& chunks,
                                      std::vector<std::string> warnings);

/// AIFF, CAF, RIFX and Wave64. Nothing for other formats.
[[nodiscard]] std::optional<AudioStream> chunked_stream(const InputFile& file);
/// The first chunk of that name in a file of those formats.
[[nodiscard]] std::optional<Chunk> chunk_called(const InputFile& file, std::string_view id);
/// Checks a declared size against the file. Nothing means that the audio runs to the end.
[[nodiscard]] std::optional<std::uint64_t> checked_audio_size(const InputFile& file,
                                                              std::uint64_t begin,
                                                              std::uint64_t size);

[[nodiscard]] AudioStream flac_stream(const InputFile& file);
[[nodiscard]] AudioStream ogg_stream(const InputFile& file);
/// Looks for the start of another stream from `position` on.
void refuse_second_flac_stream(const FileView& flac, std::uint64_t position);

}  // namespace mda
