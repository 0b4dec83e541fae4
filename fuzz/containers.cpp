// The headers of AIFF, CAF, FLAC, Ogg and others: a file is refused by name, or has single mask
// bits.
#include "audio/containers.hpp"

#include <bit>

#include "harness.hpp"
#include "support/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  const InputFile file("input", {data, data + size});
  try {
    refuse_if_partly_readable(file);
  } catch (const FileError& error) {
    fuzz::require(std::string_view(error.what()).starts_with("input: "), "an error names the file");
  }
  for (const std::size_t channels : {1, 4, 6, 9}) {
    const auto speakers = stated_speakers(file, channels);
    for (const std::uint32_t bit : speakers.value_or(std::vector<std::uint32_t>{}))
      fuzz::require(std::popcount(bit) <= 1 && bit < 1U << 18, "a channel has one bit of a mask");
  }
  return 0;
}
