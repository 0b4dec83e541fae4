// Scenes, dumps, .cfg files and speakers files: each is refused by its name, or is usable.
#include <cmath>

#include "flow/timeline/slicer.hpp"
#include "formats/dump/dump.hpp"
#include "formats/rooms/rooms.hpp"
#include "formats/rooms/sofa_storage.hpp"
#include "formats/scene/scene.hpp"
#include "harness.hpp"
#include "render/room.hpp"
#include "support/text/text_reader.hpp"

namespace mda::fuzz {
namespace {

void expect_usable(const Layout& layout) {
  try {
    const Room room(layout, {.limits = {.loudspeakers = 24}});
    std::vector<float> gains(padded_size(room.routing.lane_count()));
    room.panner->pan({100, -20}, gains);
    for (const float gain : gains) require(std::isfinite(gain), "gains are finite");
  } catch (const std::invalid_argument&) {
    return;  // The renderer's own refusal.
  }
}

void read_text(const InputFile& file) {
  const std::string text = peek_text(file, 1 << 20);
  require(is_utf8(text), "text comes out as UTF-8");
  Log log;
  if (file.peek(1, 3) == "HDF") {
    static_cast<void>(why_sofa_is_misread(file));
    refuse(file.name(), why_sofa_does_not_load(file));
  }
  if (is_dump(text)) return expect_sound_frames(*read_dump(file));
  if (text.starts_with('#') && text.contains("\ns ")) return expect_usable(read_cfg(file, log));
  if (text.contains("speakers"))
    return expect_usable(adapted_to_room(*built_in_layout("0+5+0"), file, log));
  expect_sound_frames(*sliced(read_scene(file, {})));
}

}  // namespace
}  // namespace mda::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  const InputFile file(fuzz::audio_folder() + "/input", {data, data + size});
  try {
    fuzz::read_text(file);
  } catch (const FileError& error) {
    fuzz::require(std::string_view(error.what()).starts_with(file.name()),
                  "an error names the file");
    fuzz::require(printable(error.what()) == error.what(), "an error is safe on a terminal");
  }
  return 0;
}
