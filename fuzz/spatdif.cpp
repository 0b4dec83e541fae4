// SpatDIF in any syntax: it is refused by its name, or gives a usable layout and valid frames.
#include "formats/spatdif/spatdif.hpp"

#include <cmath>

#include "flow/timeline/slicer.hpp"
#include "harness.hpp"

namespace mda::fuzz {
namespace {

template <class Read>
void expect_clear_refusal(const InputFile& file, const Read& read) {
  try {
    read();
  } catch (const FileError& error) {
    require(std::string_view(error.what()).starts_with(file.name()), "an error names the file");
    require(printable(error.what()) == error.what(), "an error is safe on a terminal");
  }
}

void read_sinks(const InputFile& file) {
  for (const Loudspeaker& loudspeaker : spatdif::read_layout(file).loudspeakers) {
    require(std::abs(loudspeaker.azimuth.value) <= 180 &&
                std::abs(loudspeaker.elevation.value) <= 90 && std::isfinite(loudspeaker.gain),
            "a sink is a usable loudspeaker");
  }
}

}  // namespace
}  // namespace mda::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  const InputFile file(fuzz::audio_folder() + "/input", {data, data + size});
  fuzz::expect_clear_refusal(file, [&file] { fuzz::read_sinks(file); });
  fuzz::expect_clear_refusal(file, [&file] {
    Losses losses;
    fuzz::expect_sound_frames(*sliced(spatdif::read_timeline(file, {}, {}, losses)));
    for (const auto& [what, count] : losses.counts())
      fuzz::require(printable(what) == what, "a warning is safe on a terminal");
  });
  return 0;
}
