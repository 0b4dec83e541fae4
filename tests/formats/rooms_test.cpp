// Rooms that play, but not as their owners meant.
#include <doctest/doctest.h>

#include "tools/shell.hpp"

namespace mda::test {
namespace {

const std::string three_loudspeakers = "s L 0 -30 0\ns R 1 30 0\ns B 2 180 0\n";

struct Studio : Shell {
  Studio() {
    write("tone.wav", Sound{{tone(24000, 1000, 0.1)}});
    encode("entities: [{audio: tone.wav, azimuth: -30}]");
  }

  /// The command succeeds with the warning, and fails under --strict.
  void warns(const std::string& command, const std::string& warning) const {
    const std::string said = ok(command + " -o -").err;
    CHECK_MESSAGE(contains(said, "warning: " + warning), said);
    CHECK(run(command + " --strict -o strict.out").status != 0);
    CHECK(run("test -e strict.out").status != 0);
  }
};

TEST_CASE_FIXTURE(Shell, "channel numbers that are out of order get a note") {
  write("room.cfg", "s L 1 -30 0\ns R 0 30 0\ns B 2 180 0\n");
  CHECK(contains(ok("mdadec $V/bitstream/minimal.mda -o out.wav --layout room.cfg").err,
                 "not their channel numbers"));
}

TEST_CASE_FIXTURE(Studio, "a room that breaks 5.2.3 warns, in a render and in a measurement") {
  const std::pair<std::string, std::string> cases[] = {
      {"s X 3 90 0 urn:a:x\ns Y 4 -90 0 urn:a:x",
       R"(room.cfg:5: loudspeakers "X" and "Y" have the same name)"},
      {"s X 3 -180 0", R"(room.cfg:4: loudspeakers "B" and "X" are in the same position)"},
      {"s X 3 0 90\ns Y 4 45 90", R"(room.cfg:5: loudspeakers "X" and "Y" are in the same)"},
      {"s T * 0 90\ns U * 0 -90\nm T U 1\nm U L 1",
       R"(room.cfg:4: virtual loudspeaker "T" feeds "U")"},
      {"c smooth=0", "room.cfg:4: this line is ignored"}};
  for (const auto& [lines, warning] : cases) {
    write("room.cfg", three_loudspeakers + lines);
    warns("mdadec scene.mda --layout room.cfg", warning);
    warns("mdaenc tone.wav --loudness --loudness-layouts room.cfg", warning);
  }
}

TEST_CASE_FIXTURE(Studio, "an LFE, or a loudspeaker in a room with patches, may share a place") {
  for (const std::string lines :
       {"s Sub 3 -30 0\nw Sub", "s R2 3 30 0\ns T 4 0 90\np L R T\np R2 B T\np B L T"}) {
    write("room.cfg", three_loudspeakers + lines);
    const Sound sound = render("scene.mda --layout room.cfg --strict");
    CHECK(rms(sound.channels[0], 0, 24000) == doctest::Approx(0.0707).epsilon(0.001));
  }
}

TEST_CASE_FIXTURE(Studio, "a blank in a loudspeaker's name does not shift its numbers") {
  write("room.cfg", three_loudspeakers + "s Top 1 3 30 45");
  fails("mdadec scene.mda --layout room.cfg -o x.wav", 1, "room.cfg:4: \"45\" is a number where");
}

TEST_CASE_FIXTURE(Studio, "SpatDIF sinks in one place warn") {
  write("room.osc",
        "/spatdif/sink/a/position -1 1 0\n/spatdif/sink/b/position 1 1 0\n"
        "/spatdif/sink/c/position 0 -1 0\n/spatdif/sink/d/position 2 2 0\n");
  warns("mdadec scene.mda --layout room.osc", R"(room.osc: loudspeakers "b" and "d" are in the)");
}

TEST_CASE_FIXTURE(Studio, "a speakers file's slips warn with either renderer") {
  const std::string left = "speakers:\n- {channel: 0, names: M+030}\n";
  for (const std::string renderer : {"vbap", "ear"}) {
    const std::string command =
        "mdadec scene.mda --layout 0+2+0 --speakers room.yaml --renderer " + renderer;
    write("room.yaml", left + "- {channel: 0, names: M-030}");
    warns(command, "room.yaml:3: M+030 and M-030 are both on channel 0");
    write("room.yaml", left + "- {channel: 1, names: M-030}\n- {channel: 2, names: m+030}");
    warns(command, "room.yaml:4: two speakers have the same name, M+030");
  }
  write("room.yaml", left +
                         "- {channel: 1, names: M-030}\n- {channel: 2, names: M+000}\n"
                         "- {channel: 3, names: M+110, position: {az: 30, el: 0}}\n"
                         "- {channel: 4, names: M-110}");
  warns("mdadec scene.mda --layout 0+5+0 --speakers room.yaml",
        R"(room.yaml:5: loudspeakers "M+030" and "M+110" are in the same position)");
}

TEST_CASE_FIXTURE(Shell, "a speakers file may use the names that --list-layouts prints") {
  const Sound bed = noises(6, 4800);
  write("bed.wav", bed);
  write("room.yaml",
        "[{channel: 0, names: L}, {channel: 1, names: C}, {channel: 2, names: R},"
        " {channel: 3, names: Ls}, {channel: 4, names: Rs}, {channel: 5, names: LFE}]");
  const auto& in = bed.channels;
  for (const std::string renderer : {"vbap", "ear"}) {
    CHECK(largest_difference(
              render("bed.wav --layout 5.1 --speakers room.yaml --renderer " + renderer),
              Sound{{in[0], in[2], in[1], in[4], in[5], in[3]}}) < 1e-7);
  }
}

TEST_CASE_FIXTURE(Studio, "in a room of two loudspeakers, a sound behind stays on its side") {
  write("room.cfg", "s L 0 -30 0\ns R 1 30 0\n");
  for (const int azimuth : {-170, -135, -90, 90, 135, 170}) {
    encode("entities: [{audio: tone.wav, azimuth: " + std::to_string(azimuth) + "}]");
    const Sound heard = render("scene.mda --layout room.cfg");
    CHECK(rms(heard.channels[azimuth < 0 ? 0 : 1]) == doctest::Approx(0.0707107));
    CHECK(rms(heard.channels[azimuth < 0 ? 1 : 0]) < 1e-7);
  }
  encode("entities: [{audio: tone.wav, azimuth: 180}]");
  for (const Signal& channel : render("scene.mda --layout room.cfg").channels)
    CHECK(rms(channel) == doctest::Approx(0.05));
}

TEST_CASE_FIXTURE(Studio, "a speakers file's screen is read in any letter case") {
  write("room.yaml", "Screen: {type: round}");
  fails("mdadec scene.mda --speakers room.yaml --renderer ear -o x.wav", 1,
        "\"round\" is not known");
}

}  // namespace
}  // namespace mda::test
