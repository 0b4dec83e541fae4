// Tags, and the headers of AIFF, CAF, FLAC, MPEG, Ogg and others: a file is refused by name, or a
// decoder is shown only bytes that are there, and each channel has a single mask bit.
#include "audio/containers.hpp"

#include <bit>

#include "audio/sample_decoder.hpp"
#include "harness.hpp"
#include "support/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  const InputFile file("input", {data, data + size});
  try {
    AudioStream stream = find_audio(file);
    fuzz::require(stream.bytes.peek(0, stream.bytes.size()).size() == stream.bytes.size(),
                  "the audio lies within the file");
    for (const std::size_t channels : {1, 4, 6, 9}) {
      const auto speakers = stated_speakers(stream, channels);
      for (const std::uint32_t bit : speakers.value_or(std::vector<std::uint32_t>{}))
        fuzz::require(std::popcount(bit) <= 1 && bit < 1U << 18, "a channel has one bit of a mask");
    }
    check_after_audio(stream, 0);
    if (stream.kind == AudioStream::Kind::alac) {
      const auto decoder = alac_decoder(stream);
      std::vector<std::int32_t> sample(decoder->format.channels);
      fuzz::require(decoder->read(sample) == 1 || decoder->format.length == 0U,
                    "ALAC has its length");
    }
    if (stream.kind == AudioStream::Kind::mpeg)
      fuzz::require(mpeg_decoder(stream)->format.length.has_value(), "MPEG audio has a length");
  } catch (const FileError& error) {
    fuzz::require(std::string_view(error.what()).starts_with("input: "), "an error names the file");
  }
  return 0;
}
