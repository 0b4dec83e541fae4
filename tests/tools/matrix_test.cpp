// Every kind of input to every kind of output, whole and as a range.
#include <doctest/doctest.h>

#include "tools/shell.hpp"

namespace mda::test {
namespace {

constexpr std::size_t matrix_length = 120000;
const std::string range_options = " --start 2.0625625 --duration 0.25";

Sound in_range(Sound sound) {
  for (Signal& channel : sound.channels) channel = part_of(channel, 99003, 12000);
  return sound;
}

/// One mono signal, straight ahead, stored in each format. On 5.1 it must come from the centre.
struct EveryInput : Shell {
  EveryInput() {
    write("in.wav", Sound{{wanted.channels[2]}});
    write("in.yaml", "entities: [{audio: in.wav}]");
    write("in.osc",
          "/spatdif/source/1/position 0 0 1 aed\n/spatdif/source/1/media/type file\n"
          "/spatdif/source/1/media/location in.wav\n");
    ok("mdaenc in.wav -o in.mda; mdadump --json --audio in.mda > in.json;"
       "mdadec in.mda --to adm -o adm.wav; mdadec in.mda --to iab-cinema --frame-rate 24 -o "
       "in.iab");
  }

  Signal quiet = Signal(matrix_length);
  Sound wanted{{quiet, quiet, noise(matrix_length, 5), quiet, quiet, quiet}};
};

TEST_CASE_FIXTURE(EveryInput, "every input gives the same sound in every output") {
  struct Output {
    std::string command;
    std::string result;
  };
  const Output outputs[] = {{"mdaenc -fo out.mda ", "out.mda"},
                            {"mdadec --to adm -fo out.wav ", "out.wav"},
                            {"mdadec --to iab --frame-rate 24 -fo out.iab ", "out.iab"},
                            {"mdadec --to iab-cinema --frame-rate 48 -fo out.iab ", "out.iab"},
                            {"mdadec --to scene -fo scene ", "scene/scene.yaml"},
                            {"mdadec --to spatdif -fo spatdif ", "spatdif/scene.xml"}};
  for (const std::string input :
       {"in.wav", "in.yaml", "in.osc", "in.mda", "in.json", "adm.wav", "in.iab"}) {
    for (const std::string& range : {std::string(), range_options}) {
      const Sound expected = range.empty() ? wanted : in_range(wanted);
      const std::string arguments = input + range;
      INFO(arguments);
      for (const char* renderer : {"vbap", "ear"}) {
        CHECK(largest_difference(render(arguments + " --layout 5.1 --renderer " + renderer),
                                 expected) == 0);
      }
      for (const Output& output : outputs) {
        INFO(output.command);
        ok(output.command + arguments);
        CHECK(largest_difference(render(output.result + " --layout 5.1"), expected) == 0);
      }
    }
    CHECK(contains(ok("mdadump --loudness " + input).out, "Measured on stereo: -"));
  }
}

TEST_CASE_FIXTURE(Shell, "a range of a moving, resampled programme is that part of the whole") {
  write("reel.wav", Sound{{noise(132300, 2)}, 44100});
  write("in.yaml",
        "entities: [{audio: reel.wav, offset: 0.3, path: [{time: 0, azimuth: -90}, {time: 2.5, "
        "azimuth: 170}]},"
        " {audio: reel.wav, start: 1.9, duration: 0.3, coherent: false, aperture: 40}]");
  write("in.osc",
        "/spatdif/source/1/media/type file\n/spatdif/source/1/media/location reel.wav\n"
        "/spatdif/source/1/loop/type palindrome 9\n/spatdif/source/1/loop/points 0.1 0.6\n");
  ok("mdaenc in.yaml -o in.mda; mdadec in.mda --to adm -o adm.wav");
  for (const std::string input : {"in.yaml", "in.osc", "in.mda", "adm.wav"}) {
    for (const char* how : {" --layout 7.1.4 --renderer vbap", " --layout 7.1.4 --renderer ear",
                            " --layout binaural", " --renderer ear --threads 3"}) {
      const std::string arguments = input + how;
      INFO(arguments);
      // With nowhere to put a temporary file.
      std::string command = "TMPDIR=/absent mdadec -fo part.wav --format f32 " + arguments;
      ok(command += range_options);
      CHECK(largest_difference(sound("part.wav"), in_range(render(arguments))) < 2e-7);
    }
  }
  // The ADM's render is that of its conversion.
  ok("mdaenc adm.wav -o adm.mda");
  CHECK(largest_difference(render("adm.wav --renderer vbap"), render("adm.mda")) == 0);
}

TEST_CASE_FIXTURE(Shell, "a cut within a ramp starts from where the ramp has come to") {
  write("steady.wav", Sound{{Signal(matrix_length, 0.5)}});
  encode("entities: [{audio: steady.wav, changes: [{time: 2.04, gain: -20}]}]");
  ok("mdaenc scene.mda -o cut.mda" + range_options);
  // Gains are stored in steps of 3%.
  CHECK(largest_difference(render("cut.mda"), in_range(render("scene.mda"))) < 0.004);
}

TEST_CASE_FIXTURE(Shell, "audio outside the stream plays straight through its file") {
  const Signal file = noise(200000, 3);
  write("outside.wav", Sound{{file}});
  encode(
      "entities: [{assetURI: 'file:outside.wav', assetOffset: 5, start: 0.5, duration: 3,"
      " changes: [{time: 1.01, priority: 3}, {time: 2.5, assetOffset: 100}]}]");
  Signal played(24000);
  played.insert(played.end(), file.begin() + 5, file.begin() + 120005);
  played.insert(played.end(), file.begin() + 100, file.begin() + 24100);
  ok("mdaenc scene.mda --frame-size 999 -o reframed.mda; mdadec scene.mda --to scene -o out");
  for (const std::string input : {"scene.mda", "reframed.mda", "out/scene.yaml"}) {
    INFO(input);
    const std::string arguments = input + " --assets . --layout mono --strict";
    CHECK((render(arguments).channels[0] == played));
    CHECK(largest_difference(render(arguments + range_options), in_range(Sound{{played}})) == 0);
  }
  ok("mdaenc scene.mda -o cut.mda" + range_options);
  CHECK(largest_difference(render("cut.mda --assets . --layout mono"), in_range(Sound{{played}})) ==
        0);
}

}  // namespace
}  // namespace mda::test
