// SpatDIF files by other people.
#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <sstream>

#include "spatdif/stage.hpp"

namespace mda::test {
namespace {

std::string sample(const std::string& name) {
  return " '" + corpus_path("spatdif/" + name) + "' ";
}

TEST_CASE_FIXTURE(Stage, "Turenas follows the positions in its file") {
  ok("mdaenc" + sample("turenas_insect.xml") + "-o scene.mda; mdadump --check --strict scene.mda");
  const Trail trail = trails().at("insect");
  const std::string xml = read_text(corpus_path("spatdif/turenas_insect.xml"));
  int points = 0;
  for (std::size_t at = 0; (at = xml.find("<time>", at + 1)) != std::string::npos; ++points) {
    double seconds = 0;
    double x = 0;
    double y = 0;
    std::istringstream(xml.substr(at + 6, 20)) >> seconds;
    std::istringstream(xml.substr(xml.find("<position>", at) + 10, 40)) >> x >> y;
    CAPTURE(seconds);
    check_motion(trail.lower_bound(std::llround(seconds * 48000))->second,
                 {.azimuth = static_cast<float>(std::atan2(x, y) * 180 / std::numbers::pi),
                  .radius = static_cast<float>(std::min(std::hypot(x, y), 2.0))});
  }
  CHECK(points == 65);

  // It ends straight behind, on the first of Zirkonium's loudspeakers.
  const Sound dome = render("scene.mda --start 5 --layout" + sample("3D_speakers.xml"));
  REQUIRE(dome.channels.size() == 23);
  CHECK(dome.length() == 109334);
  CHECK(rms(dome.channels[0]) > 1000 * rms(dome.channels[1]));
}

TEST_CASE_FIXTURE(Stage, "the other samples convert once they have audio") {
  const std::pair<const char*, std::vector<std::string>> cases[] = {
      {"simple_scene.xml", {"voice1", "voice2"}},
      {"simple_scene.json", {"voice1", "voice2"}},
      {"ordering_track.xml", {"myEntity", "yourEntity"}},
      {"recording.xml", {"voice1", "voice2", "voice3", "voice4"}},
      {"turenas_generated.xml", {"insect", "elephant"}},
      {"bogjs_simple.spatdif", {"Drums", "Bass", "Vocal", "Accordion", "Guitar", "Trumpet"}},
      {"bogjs_advanced.spatdif", {"Speech", "Birds1_L", "Stones_R"}}};
  for (const auto& [name, sources] : cases) {
    std::string command = "mdaenc -fo scene.mda" + sample(name);
    for (const std::string& source : sources) command += " --media " + source + "=mono.wav";
    ok(command + "; mdadump --check --strict scene.mda");
    const auto all = trails();
    for (const std::string& source : sources) CHECK_MESSAGE(all.contains(source), source);
  }
}

TEST_CASE_FIXTURE(Stage, "the stereo sample plays each channel on its own sink") {
  write("two.wav", noises(2, 4800));
  ok("mdaenc -o scene.mda --media 1=two.wav --media 2=two.wav" + sample("stereo-playback.xml"));
  CHECK(largest_difference(render("scene.mda --layout" + sample("stereo-playback.xml")),
                           noises(2, 4800)) == 0);
}

TEST_CASE_FIXTURE(Stage, "samples that cannot be encoded say why") {
  fails("mdaenc -o x.mda" + sample("turenas_bad_number.xml"), 1,
        "turenas_bad_number.xml:25: position: \"1.0.\" is not a number");
  fails("mdaenc -o x.mda" + sample("3D_speakers.xml"), 1, "it is a layout, for mdadec --layout");
  fails("mdaenc -o x.mda" + sample("recording.xml"), 3, "sainkho1.aiff: cannot open");
}

}  // namespace
}  // namespace mda::test
