#include <doctest/doctest.h>

#include <cmath>

#include "support/streams.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

struct Studio : Shell {
  Studio() {
    write("ones.wav", Sound{{Signal(9600, 0.5)}});
    write("noise.wav", noises(1, 4800));
    write("six.wav", noises(6, 4800));
  }
};

TEST_CASE_FIXTURE(
    Studio, "starts and ends are sample-accurate, and audio is picked by channel and offset") {
  encode(
      "entities:\n- {audio: six.wav, channel: 2, start: 0.0123125, offset: 0.001, duration: 0.05, "
      "azimuth: 30}");
  const Sound sound = render("scene.mda");
  REQUIRE(sound.length() == 591 + 2400);
  CHECK(rms(sound.channels[1], 0, 591) == 0);
  CHECK(largest_difference(part_of(sound.channels[1], 591, 2400),
                           part_of(noise(4800, 2), 48, 2400)) < 1e-6);
}

TEST_CASE_FIXTURE(
    Studio,
    "a path is linear, takes the short way round, and has short slices only while it moves") {
  encode(
      "entities:\n- audio: ones.wav\n  path: [{time: 0.04, azimuth: 110}, {time: 0.12, azimuth: "
      "-110}]");
  CHECK(contains(ok("mdadump scene.mda").out, "5 of 1920 samples, 19 slices"));
  const Sound sound = render("scene.mda --layout 5.1");
  CHECK(rms(sound.channels[2]) == 0);
  CHECK(sound.channels[5][1920] == doctest::Approx(0.5).epsilon(0.001));
  CHECK(sound.channels[5][3840] == doctest::Approx(0.5 * std::sqrt(0.5)).epsilon(0.001));
  CHECK(sound.channels[4][5760] == doctest::Approx(0.5).epsilon(0.001));
  encode(text("scene.yaml"), "--slice-size 960");
  CHECK(contains(ok("mdadump scene.mda").out, "7 slices"));
}

TEST_CASE_FIXTURE(Studio,
                  "two points at one time make a jump on that sample, even at a frame's edge") {
  encode(
      "entities:\n- audio: ones.wav\n  path: [{time: 0.01}, {time: 0.01, gain: -inf}, {time: "
      "0.04}, {time: 0.04, gain: 0}]");
  Signal wanted(9600, 0.5);
  std::fill(&wanted[480], &wanted[1920], 0);
  CHECK(largest_difference(render("scene.mda --layout mono").channels[0], wanted) == 0);
}

TEST_CASE_FIXTURE(
    Studio,
    "a switch keeps its default after that has ended, and others are selected by id or name") {
  encode(R"(entities:
- type: switch
  members:
  - {id: 11, name: English, audio: noise.wav}
  - {type: group, name: Français, members: [{id: 12, audio: ones.wav}]})");
  const Signal english = render("scene.mda --layout mono").channels[0];
  CHECK(part_of(english, 0, 4800) == noise(4800, 1));
  CHECK(rms(english, 4800) == 0);
  for (const std::string choice : {"12", "français", "English --select Français"}) {
    CHECK(render("scene.mda --layout mono --select " + choice).channels[0] == Signal(9600, 0.5));
  }
  fails("mdadec scene.mda --select German -o x.wav", 1,
        "no member of a switch has that id or name; there are \"English\" (11)");
}

TEST_CASE_FIXTURE(Shell, "the stored sample of scene version 1 sets every field") {
  write("mono.wav", noises(1, 4800));
  write("four.wav", noises(4, 4800));
  write("six.wav", noises(6, 4800));
  encode(read_text(source_path("tests/samples/scene-v1.yaml")));
  const std::string dump = ok("mdadump --json --frames 0:1 scene.mda").out;
  for (
      const std::string part :
      {R"("programURI": "urn:example:every-field", "sampleRate": 48000, "offset": 172800000, "duration": 2000)",
       R"("complexity": {"maxNumberObjects": 19, "minFragmentLength": 240, "hoa": true})",
       R"("layout": "5.1", "integrated": -23, "dialog": -24.5, "nonDialog": -27, "shortTerm": [-22, -25], "momentary": -18, "range": 61.2, "truePeak": -1)",
       R"("targetLoudness": {"values": -24, "units": "LKFS"})", R"("dialogGain": 3)", "drc:night",
       R"("curve": [[-50, -40], [-10, -15]])",
       R"("gain": -3, "azimuth": 45, "elevation": 90, "radius": 1, "aperture": 60, "divergence": 36, "coherent": false, "content": "effects")",
       R"("channelExceptions": [{"target": "5.1", "gains": [{"channel": "L", "gain": 0}, {"channel": "U+030", "gain": -6}]}])",
       R"("positionExceptions": [{"target": "urn:example:room", "azimuth": -90}])",
       R"("interactivity": {"azimuth": 30, "gain": 6}, "priority": 9, "snap": 0.75, "dialogFraction": 1)",
       R"("lock": {"locker": "urn:example:locker", "keyID": "00ff"})",
       R"({"type": "entity", "loudness": -20})",
       R"({"type": "unknown", "name": "urn:example:vendor", "payload": "c0ffee"})",
       R"("name": "no")", R"("number": 3, "normalization": "FuMa")",
       R"("order": 0, "matrix": [[0.5, 0.5, 0, -1]])",
       R"("assetURI": "file:outside.wav", "assetOffset": 5)",
       R"("kind": "bed", "parameters": {"layout": "5.1"})"}) {
    CHECK_MESSAGE(contains(dump, part), part);
  }
  ok("mdadec scene.mda --to scene -o out; mdaenc out/scene.yaml -o again.mda");
  CHECK(ok("mdadump scene.mda | grep -v ^Bytes").out ==
        ok("mdadump again.mda | grep -v ^Bytes").out);
}

TEST_CASE_FIXTURE(Shell, "--to scene encodes back to the same programme") {
  for (unsigned seed = 0; seed < 6; ++seed) {
    const Stream stream =
        seed == 0 ? read_bytes(vector_path("bitstream/core.mda")) : joined(random_frames(seed, 5));
    CAPTURE(seed);
    write("in.mda", std::string(reinterpret_cast<const char*>(stream.data()), stream.size()));
    ok("mdadec in.mda --to scene -fo out; mdaenc out/scene.yaml -fo again.mda");
    CHECK(largest_difference(render("in.mda --layout 7.1.4"), render("again.mda --layout 7.1.4")) <
          1e-6);
  }
  fails("mdadec in.mda --to scene -o out", 2, "already exists; add --force");
}

TEST_CASE_FIXTURE(Studio, "--to scene keeps audio bit-exact, and a name never chooses a path") {
  encode(
      "entities: [{name: \"../../x: \\\"q\\\" \\e[2J #é\", audio: noise.wav, gain: -6, start: "
      "0.5}]");
  ok("mdadec scene.mda --to scene -o out; mdaenc out/scene.yaml -o again.mda");
  CHECK(sound("out/001-id1-x-q-2J.wav").channels[0] == noise(4800, 1));
  CHECK(contains(ok("mdadump again.mda").out, R"("../../x: "q" \x1b[2J #é")"));
}

TEST_CASE_FIXTURE(Studio, "a bad scene gets its line and its cause") {
  const std::pair<const char*, const char*> cases[] = {
      {"- audio: ones.wav\n  azimth: 3",
       "bad.yaml:3: unknown key \"azimth\"; did you mean \"azimuth\"?"},
      {"- {audoi: ones.wav}", "bad.yaml:2: unknown key \"audoi\"; did you mean \"audio\"?"},
      {"- {type: objekt}", "type: \"objekt\" is not known; did you mean \"object\"?"},
      {"- audio: ones.wav\n  elevation: 91",
       "bad.yaml:3: elevation: 91 is out of range; it must be from -90 to 90"},
      {"- {audio: ones.wav, gain: loud}", "gain: \"loud\" is not a number"},
      {"- {audio: ones.wav, gain: .nan}", "is not a number"},
      {"- {audio: ones.wav, start: -1}", "start: \"-1\" is not a time"},
      {"- {audio: six.wav}", "six.wav has 6 channels; pick one"},
      {"- {audio: six.wav, channel: 7}", "channel: 7 is out of range"},
      {"- {type: bed, audio: six.wav, layout: 7.1}", "this needs 8 channels, but six.wav has 6"},
      {"- {type: bed, audio: six.wav, layout: 9.9}", "unknown layout \"9.9\""},
      {"- {type: switch, members: []}", "members: the list is empty"},
      {"- {id: 1, audio: ones.wav}\n- {id: 1, audio: ones.wav}", "id 1, fId: an id appears twice"},
      {"- {audio: ones.wav, path: [{time: 1}, {time: 0}]}",
       "time: this is earlier than the time before it"},
      {"- {audio: ones.wav, changes: [{time: 0, audio: six.wav}]}", "\"audio\" cannot be changed"},
      {"- {audio: ones.wav", "this is not valid YAML"},
      {"- audio: ones.wav\n  name: \"a\\\"\n- audio: ones.wav\n",
       "bad.yaml:3: this is not valid YAML: a quote is never closed"},
      {"- audio: ones.wav\n  name: &n 'it''s\n", "a quote is never closed"},
      {"  []", "the list is empty"}};
  for (const auto& [entities, message] : cases) {
    write("bad.yaml", std::string("entities:\n") + entities);
    fails("mdaenc bad.yaml -o x.mda", 1, message);
  }
  write("bad.yaml", "entities:\n- {audio: absent.wav}");
  fails("mdaenc bad.yaml -o x.mda", 3, "bad.yaml:2: absent.wav: cannot open");

  std::string nested = "{audio: ones.wav}";
  for (int depth = 0; depth < 64; ++depth)
    nested.insert(0, "{type: group, members: [").append("]}");
  encode("entities: [" + nested + "]");
  write("bad.yaml", "entities: [{type: group, members: [" + nested + "]}]");
  fails("mdaenc bad.yaml -o x.mda", 1, "the limit of 64");
}

}  // namespace
}  // namespace mda::test
