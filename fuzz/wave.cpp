// The RIFF walker and what follows it: a WAV file is refused, or gives just the audio that it says.
#include "audio/riff.hpp"
#include "flow/timeline/slicer.hpp"
#include "formats/audio/plain_audio.hpp"
#include "harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  const InputFile file("input", {data, data + size});
  if (!is_riff_wave(file)) return 0;
  try {
    const std::vector<Chunk> chunks = read_chunks(file);
    for (const Chunk& chunk : chunks)
      fuzz::require(chunk.begin + chunk.size.value_or(0) <= size, "chunks lie within the file");
    // Other codecs, and resampling, are the work of other libraries.
    const Chunk* format = find_chunk(chunks, "fmt ");
    const std::string header = format != nullptr ? file.peek(format->begin, 28) : "";
    const std::uint64_t tag =
        little_endian(header, little_endian(header, 0, 2) == 0xFFFE ? 24 : 0, 2);
    if (tag != 1 && tag != 3) return 0;
    AudioFile audio(file);
    std::vector<double> samples((size + 1) / audio.format().channels * audio.format().channels +
                                audio.format().channels);
    fuzz::require(audio.read(samples) == audio.format().length.value_or(0),
                  "the length is the one stated");
    if (audio.format().sample_rate == 48000)
      fuzz::expect_sound_frames(*sliced(import_audio({file}, {}, {})));
  } catch (const FileError& error) {
    fuzz::require(std::string_view(error.what()).starts_with("input: "), "an error names the file");
  }
  return 0;
}
