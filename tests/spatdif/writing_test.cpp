#include <doctest/doctest.h>
#include <fmt/core.h>

#include "spatdif/stage.hpp"

namespace mda::test {
namespace {

TEST_CASE_FIXTURE(Stage, "to SpatDIF and back keeps positions, gains, names and sound") {
  encode(R"(duration: 0.25
entities:
- name: 'Été: <a & "b">/#1 %20'
  audio: ones.wav
  path:
  - {time: 0.01, azimuth: 150, gain: -100}
  - {time: 0.09, azimuth: -120, elevation: 80, radius: 2, gain: 12}
  - {time: 0.12}
  - {time: 0.12, azimuth: 10, elevation: -90, radius: 0, gain: -inf}
  - {time: 0.15}
  - {time: 0.15, elevation: 5, gain: 0}
- id: 77
  audio: mono.wav
  start: 0.0123125
  azimuth: 20
  snap: 0
  changes: [{time: 0.01, active: false}, {time: 0.02, active: true}])");
  const auto before = trails();
  const Sound original = render("scene.mda --layout 7.1.4");
  for (const std::string name : {"a.xml", "a.yaml", "a.JSON", "new/é #1.osc"}) {
    CAPTURE(name);
    ok(fmt::format(
        "mdadec scene.mda --strict --to spatdif -o '{0}'; mdaenc --strict '{0}' -fo back.mda",
        name));
    const auto after = trails("back.mda");
    REQUIRE(after.size() == 2);
    for (const auto& [object, trail] : before) {
      for (const auto& [time, motion] : trail) check_motion(after.at(object).at(time), motion);
    }
    CHECK(largest_difference(render("back.mda --layout 7.1.4"), original) < 1e-6);
  }
  CHECK(text("a.xml").starts_with("<?xml"));
  CHECK(text("a.yaml").starts_with("spatdif:"));
  CHECK(text("a.JSON").starts_with("{\"spatdif\""));
  CHECK(text("new/é #1.osc").starts_with("/spatdif/"));
  CHECK(sound("a-xml-001-id1-t-a-b-1-20.wav").channels[0] == Signal(9600, 0.5));
}

TEST_CASE_FIXTURE(Stage, "hardware-out comes back, and two objects never share a name") {
  play(".media/location ones.wav\n.physical-channel 2");
  ok("mdadec scene.mda --strict --to spatdif -o out; mdaenc out/scene.xml -o back.mda");
  CHECK(render("back.mda").channels[1] == Signal(9600, 0.5));

  encode("entities: [{name: x, audio: mono.wav}, {name: x, audio: ones.wav}]");
  CHECK(contains(ok("mdadec scene.mda --to spatdif -o x.osc; mdaenc x.osc -fo back.mda").err,
                 "a name was changed"));
  CHECK(trails("back.mda").size() == 2);
}

TEST_CASE_FIXTURE(Stage, "what SpatDIF lacks is reported, and a failed export leaves nothing") {
  encode(R"(entities:
- {type: bed, audio: six.wav, layout: 5.1}
- {type: switch, members: [{audio: mono.wav, aperture: 20}, {audio: ones.wav}]})");
  fails("mdadec scene.mda --to spatdif --strict -o a.xml", 1, "an LFE channel was left out");
  const std::string messages = ok("mdadec scene.mda --to spatdif -o a.xml").err;
  for (const char* part :
       {"became a source at its position (5 times)", "other than the default was left out (1 time)",
        "an object with a size became a point (1 time)", "6 audio files"}) {
    CHECK_MESSAGE(contains(messages, part), part);
  }
  fails("mdadec scene.mda --to spatdif -o a.xml", 2, "already exists");
  fails("mdadec scene.mda --to spatdif -o -", 2, "several files");
  fails("mdadec $V/bitstream/hoa.mda --to spatdif -o b.xml", 1, "no object with audio");
}

}  // namespace
}  // namespace mda::test
