// Long programmes within small limits. tests/bench times the same loads.
#include <doctest/doctest.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "tools/shell.hpp"

namespace mda::test {
namespace {

/// AddressSanitizer reserves terabytes of addresses, so it cannot run under such a limit.
#ifdef MDA_IS_SANITIZED
const std::string little_memory;
#else
const std::string little_memory = "ulimit -v 400000; ";
#endif

TEST_CASE_FIXTURE(Shell,
                  "a scene of more files than can be open is encoded, exported and read back") {
  constexpr std::size_t cues = 600;
  const Signal click = noise(48, 1);
  write("0.wav", Sound{{click}});
  ok("for i in $(seq 599); do ln 0.wav $i.wav; done");
  std::string scene = "entities:\n";
  Signal wanted;
  for (std::size_t i = 0; i < cues; ++i) {
    scene += "- {audio: " + std::to_string(i) + ".wav, start: " + std::to_string(i) + "e-3}\n";
    wanted.insert(wanted.end(), click.begin(), click.end());
  }
  write("in.yaml", scene);
  const std::string limited = "ulimit -n 200; ";
  ok(limited +
     "mdaenc in.yaml -o a.mda; mdadec a.mda --to scene -o scene;"
     "mdadec a.mda --to spatdif -o spatdif; mdadec a.mda --to adm -o adm.wav");
  for (const std::string input : {"a.mda", "scene/scene.yaml", "spatdif/scene.xml", "adm.wav"}) {
    INFO(input);
    ok(limited + "mdadec --layout 5.1 -fo out.wav " += input);
    CHECK((sound("out.wav").channels[2] == wanted));
  }
  // Each frame's header says which entities the ADM content has, and must not list them all.
  ok("mdaenc adm.wav -o b.mda; mdadec b.mda --to adm -o again.wav");
  const nlohmann::json first = nlohmann::json::parse(ok("mdadump --json b.mda").out)["frames"][0];
  CHECK(first.at("extensions").dump().size() < 1000);
  const std::string contents = "grep -ao 'audioContentName=\"[^\"]*' ";
  CHECK(ok(contents + "again.wav").out == ok(contents + "adm.wav").out);
}

TEST_CASE_FIXTURE(Shell, "each of many cues has its loudness measured, in little memory") {
  write("tone.wav", Sound{{tone(19200, 1000, 0.1)}});
  std::string scene = "entities:\n";
  for (int i = 0; i < 1100; ++i) {
    scene += "- {audio: tone.wav, azimuth: -30, start: " + std::to_string(i * 4) + "e-2, gain: -" +
             std::to_string(i % 10) + "}\n";
  }
  write("in.yaml", scene);
  ok(little_memory + "mdaenc in.yaml --loudness --loudness-layouts stereo -o a.mda");
  const auto dump = nlohmann::json::parse(ok("mdadump a.mda --json --frames 1099:1100").out);
  const auto& entities = dump["frames"][0]["slices"][0]["entities"];
  REQUIRE(entities.size() == 10);
  for (const auto& entity : entities) {
    // A tone of 1 kHz from one loudspeaker reads as its mean power.
    const double stored = entity["extensions"][0]["loudness"];
    CHECK(std::abs(stored - (-23 + entity.value("gain", 0.0))) < 0.11);
  }
}

TEST_CASE_FIXTURE(Shell, "a clip from a resampled reel is that part of the whole reel") {
  for (const int rate : {44100, 32000, 88200, 22050}) {
    CAPTURE(rate);
    write("reel.wav", Sound{{noise(2 * static_cast<std::size_t>(rate), 4)}, rate});
    const Sound whole = render("reel.wav --layout mono");
    write("in.yaml", "entities: [{audio: reel.wav, offset: 1.75}]");
    const std::size_t length = static_cast<std::size_t>(whole.sample_rate) / 4;
    CHECK(largest_difference(render("in.yaml --layout mono").channels[0],
                             part_of(whole.channels[0], 7 * length, length)) <= 0x1p-23);
  }
}

}  // namespace
}  // namespace mda::test
