// 7.4.7.1: whatever lies under a lock is not heard, by any way out of the toolkit.
#include <doctest/doctest.h>

#include <algorithm>

#include "tools/shell.hpp"

namespace mda::test {
namespace {

/// open.mda has one object. scene.mda has the same, among every kind of thing that can be locked.
struct Locks : Shell {
  Locks() {
    write("noise.wav", noises(24, 24000));
    const std::string open = "entities:\n- {audio: noise.wav, channel: 24, azimuth: 30}\n";
    encode(open);
    ok("mv scene.mda open.mda");
    encode(open + R"(- type: group
  name: Secret
  lock: {locker: "urn:example:locker", keyID: "01"}
  members:
  - {audio: noise.wav, channel: 1}
  - {audio: noise.wav, channel: 2, lock: {keyID: "02"}}
  - {type: group, members: [{type: lfe, audio: noise.wav, channel: 3}]}
  - {type: bed, audio: noise.wav, layout: 5.1, channel: 1}
  - {type: hoa, audio: noise.wav, channels: [0, 1, 2, 3], channel: 1}
- type: switch
  lock: {}
  members: [{audio: noise.wav, channel: 4}, {name: Other, audio: noise.wav, channel: 5}]
- {type: bed, audio: noise.wav, layout: 22.2, lock: {}}
- {type: lfe, audio: noise.wav, channel: 6, lock: {}}
- {type: hoa, audio: noise.wav, channels: [0, 1, 2, 3], channel: 1, lock: {}}
- {type: hoa, order: 0, members: [{type: hoaChannel, number: 0, audio: noise.wav, channel: 7, lock: {}}]}
)");
  }

  bool sounds_as_open(const std::string& input, const std::string& options) const {
    const Sound wanted = render("open.mda " + options);
    return largest_difference(render(input + " " + options), wanted) < 1e-3;
  }
};

TEST_CASE_FIXTURE(Locks, "no renderer plays what is under a lock") {
  for (const std::string options :
       {"--layout 22.2", "--layout binaural", "--layout ambix1", "--layout 22.2 --renderer ear"}) {
    CAPTURE(options);
    CHECK(sounds_as_open("scene.mda", options));
  }
  CHECK(sounds_as_open("scene.mda --select Other", ""));
  CHECK(contains(ok("mdadec scene.mda -o x.wav").err, "Secret"));
  fails("mdadec scene.mda -o y.wav --renderer ear --strict", 1, "locked");
}

TEST_CASE_FIXTURE(Locks, "no export plays what is under a lock, and a scene keeps the locks") {
  CHECK(contains(ok("mdadec scene.mda --to adm -o adm.wav").err, "locked object was muted"));
  CHECK(sounds_as_open("adm.wav", "--layout 22.2 --renderer ear"));
  CHECK(contains(ok("mdadec scene.mda --to spatdif -o a.xml").err, "locked object was left out"));
  CHECK(sounds_as_open("a.xml", "--layout 5.1"));
  ok("mdadec scene.mda --to scene -o apart --strict; mdaenc apart/scene.yaml -o again.mda");
  CHECK(sounds_as_open("again.mda", "--layout 22.2"));
  const std::string summary = ok("mdadump again.mda").out;
  for (const char* line : {"\"Secret\": locked", "B-045, 24 of them locked", "lfe: locked"})
    CHECK_MESSAGE(contains(summary, line), summary);
}

TEST_CASE_FIXTURE(Locks, "what is under a lock does not count towards the loudness") {
  const auto measured = [this](const std::string& input) {
    const std::string said = ok("mdaenc --loudness -fo loud.mda " + input).err;
    const std::size_t start = said.find("on 5.1");
    REQUIRE(start != std::string::npos);
    return said.substr(start, said.find('\n', start) - start);
  };
  CHECK(measured("scene.mda") == measured("open.mda"));
}

TEST_CASE_FIXTURE(Shell, "a profile does not mix the members of a locked group into its bed") {
  write("noise.wav", noises(6, 4800));
  encode(R"(entities:
- {type: bed, audio: noise.wav, layout: "L,R,C,Ls,Rs", channel: 1}
- type: group
  lock: {}
  members: [{audio: noise.wav, channel: 1}, {audio: noise.wav, channel: 2}]
- {audio: noise.wav, channel: 3, priority: 9})");
  CHECK(contains(ok("mdaenc scene.mda -o fitted.mda --profile baseline").err, "a stereo bed"));
  ok("mdadump --check --strict --profile baseline fitted.mda");
  CHECK(largest_difference(render("fitted.mda"), render("scene.mda")) < 1e-5);
}

TEST_CASE_FIXTURE(Shell, "a lock that comes and goes mutes exactly its own samples") {
  const Sound sound = noises(1, 14400);
  write("noise.wav", sound);
  encode(R"(entities:
- type: group
  changes: [{time: 0.1, lock: {}}, {time: 0.2, lock: null}]
  members: [{audio: noise.wav, channel: 1, azimuth: 0}])");
  Signal wanted = sound.channels[0];
  std::fill(wanted.begin() + 4800, wanted.begin() + 9600, 0);
  ok("mdadec scene.mda --to adm -o adm.wav; mdadec scene.mda --to spatdif -o a.xml");
  for (const std::string input :
       {"scene.mda --threads 3", "scene.mda --renderer ear", "adm.wav", "a.xml"}) {
    CAPTURE(input);
    CHECK(largest_difference(render(input + " --layout 5.1").channels[2], wanted) < 1e-5);
  }
}

}  // namespace
}  // namespace mda::test
