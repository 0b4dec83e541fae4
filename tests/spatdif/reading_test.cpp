#include <doctest/doctest.h>

#include <cmath>

#include "spatdif/stage.hpp"

namespace mda::test {
namespace {

TEST_CASE_FIXTURE(Stage, "the four syntaxes and both orderings give the same bytes") {
  for (const std::string suffix : {"xml", "yaml", "json", "osc"}) {
    write("scene", read_text(source_path("tests/samples/spatdif." + suffix)));
    ok("cat scene | mdaenc - --strict --program-uri urn:x:y -o " + suffix + ".mda");
    CHECK_MESSAGE(text(suffix + ".mda") == text("xml.mda"), suffix);
  }
  const auto all = trails("xml.mda");
  check_motion(all.at("Flûte").at(1920), {90, 26.565F, 1.118F});
  CHECK(all.at("Flûte").rbegin()->first == 2400);
  check_motion(all.at("no").begin()->second, {.azimuth = 135, .radius = 0.7071F, .gain = -6});
  CHECK(all.at("no").rbegin()->first == 960 + 1440 + 960);
}

TEST_CASE_FIXTURE(Stage, "positions are read in all three systems, and jump on their sample") {
  const std::string messages = play(R"(.media/location ones.wav
    time 0.01
    .position -1 0 1
    time 20 ms
    .position 200 -10 0.5 aed
    time 0.0005 min
    .position 0 1 1 openGL
    time 0.0000125 h
    .position 0 120 7 aed)");
  const Trail trail = trails().at("a");
  check_motion(trail.at(479), {.radius = 0});
  check_motion(trail.at(480), {-90, 45, 1.4142F});
  check_motion(trail.at(959), {-90, 45, 1.4142F});
  check_motion(trail.at(960), {-160, -10, 0.5});
  check_motion(trail.at(1440), {180, 45, 1.4142F});
  check_motion(trail.at(2160), {180, 60, 2});
  CHECK(contains(messages, "a distance beyond 2 was stored as radius 2 (1 time)"));
}

TEST_CASE_FIXTURE(Stage, "interpolation is linear in the unit of its target") {
  const auto halfway = [this](const std::string& from, const std::string& to) {
    play(".media/location ones.wav\n.interpolation/type 1\n" + from + "\ntime 0.08\n" + to);
    return trails().at("a").at(1920);
  };
  check_motion(halfway(".position 0 1 0", ".position 1 0 0"), {.azimuth = 45, .radius = 0.7071F});
  check_motion(halfway(".position 0 1 0", ".position 90 0 1 aed"), {.azimuth = 45});
  check_motion(halfway(".position 170 0 1 aed", ".position -170 0 1 aed"), {.azimuth = 0});
  check_motion(halfway(".position 170 0 1 aed", ".position 190 0 1 aed"), {.azimuth = 180});
  check_motion(halfway(".position 0 1 0", ".media/gain 0"), {.gain = -6.02F});
  check_motion(halfway(".position 0 1 0", ".media/gain -40 db"), {.gain = -20});
  // It runs from when it was switched on.
  check_motion(halfway(".position 0 0 1 aed\n.interpolation 0\ntime 0.02\n.interpolation 1",
                       ".position 90 0 1 aed"),
               {.azimuth = 30});
}

TEST_CASE_FIXTURE(Stage, "a source that is removed stops, and comes back with the defaults") {
  play(R"(.media/location ones.wav
    .media/gain -20 db
    .position 1 0 0
    time 0.01
    .present 0
    time 0.02
    .media/location ones.wav
    time 0.03
    .present false
    time 0.04)");
  Signal wanted(1920, 0);
  std::fill_n(wanted.begin(), 480, 0.05);
  std::fill_n(wanted.begin() + 960, 480, 0.5);
  CHECK(largest_difference(heard(), wanted) < 1e-6);
  check_motion(trails().at("a").at(1440), {.radius = 0});
}

TEST_CASE_FIXTURE(Stage, "distance cues set the gain, but only where the scene asks for them") {
  const auto gain_at = [this](const std::string& distance, const std::string& cues) {
    play(cues + "\n.media/location mono.wav\n.position 0 " + distance + " 0");
    return trails().at("a").begin()->second.gain;
  };
  const std::string figure_7 =
      "meta/distance-cues/maximum-distance 10\nmeta/distance-cues/maximum-attenuation -50 db\n";
  CHECK(gain_at("4", "") == 0);
  CHECK(gain_at("4", "meta/extensions distance-cues") == -12);
  CHECK(gain_at("0.5", "meta/extensions distance-cues") == 0);
  CHECK(gain_at("4", ".distance-cues/reference-distance 2") == -6.5);             // (2/4)^1.067
  CHECK(gain_at("4", figure_7) == -30);                                           // (1/4)^2.5
  CHECK(gain_at("4", figure_7 + ".distance-cues/attenuation-model 1") == -40.5);  // 1/106.08
  CHECK(gain_at("4", figure_7 + ".distance-cues/attenuation-model 0") == 0);
  CHECK(gain_at("40", figure_7) == -50);
}

TEST_CASE_FIXTURE(Stage, "absorption is 3 dB down at the standard's cutoff") {
  const double cutoff = 15849 - 785.71 * 30 + 18.919 * 900 - 0.1668 * 27000;
  const std::string far = ".media/location tone.wav\n.position 0 30 0\n.attenuation-model 0\n";
  for (const auto& [hertz, wanted] : {std::pair{cutoff, std::sqrt(0.5)}, {100.0, 1.0}}) {
    write("tone.wav", Sound{{tone(9600, hertz, 0.5)}});
    play(far);
    CHECK(rms(heard(), 4800) == doctest::Approx(wanted * 0.5 * std::sqrt(0.5)).epsilon(0.002));
  }
  play(far + ".absorption-model 0");
  CHECK(heard() == sound("tone.wav").channels[0]);
}

TEST_CASE_FIXTURE(Stage, "direct-to-one plays from one loudspeaker") {
  play(".media/location ones.wav\n.position 20 0 1 aed\n.direct-to-one 1");
  const Sound sound = render("scene.mda --layout 5.1");
  CHECK(sound.channels[1] == Signal(9600, 0.5));
  CHECK(rms(sound.channels[2]) == 0);
}

TEST_CASE_FIXTURE(Stage, "sinks are a layout, and hardware-out picks an output of it") {
  const std::string room = R"(meta/sink/front/position 0 2 0
    meta/sink/left/position -120 0 2 aed
    meta/sink/left/physical-channel 1
    meta/sink/right/position 120 0 2 aed
    meta/sink/right/hardware-out/physical-channel 4
    meta/sink/right/hardware-out/gain 0.5
    meta/sink/me/type listener
    .media/location ones.wav
    .position 120 0 1 aed)";
  CHECK(contains(play(room), "a sink was left out; mdadec --layout takes this file (4 times)"));
  Sound sound = render("scene.mda --layout scene.osc");
  REQUIRE(sound.channels.size() == 4);
  CHECK(rms(sound.channels[3]) == doctest::Approx(0.25).epsilon(0.0001));

  play(room + "\n.hardware-out/physical-channel 2\n.hardware-out/gain -20 db");
  for (const std::string layout : {"scene.osc", "stereo", "5.1"}) {
    sound = render("scene.mda --layout " + layout);
    for (std::size_t channel = 0; channel < sound.channels.size(); ++channel)
      CHECK(std::abs(rms(sound.channels[channel]) - (channel == 1 ? 0.05 : 0)) < 1e-6);
  }
  for (const auto& [lines, message] :
       {std::pair{"sink/x/position 0 1 0\ntime 1\nsink/x/position 1 1 0", ":3: sink \"x\" changes"},
        {"sink/x/physical-channel 1\nsink/y/physical-channel 1", "both on physical-channel 1"},
        {"sink/x/type loudspeaker", ":1: sink \"x\" needs a position"},
        {".present 1", "no loudspeaker sinks"}}) {
    write_osc(lines);
    fails("mdadec scene.mda --layout scene.osc -o x.wav", 1, message);
  }
}

TEST_CASE_FIXTURE(Stage, "what cannot be carried is named once, with a count") {
  const std::string messages = play(R"(.media/location mono.wav
    .orientation 0 1 2
    .orientation 0 0 0 1 quaternion
    .private/ours/size 3
    .colour red
    .media/gain 30 db
    source/mute/position 0 1 0)");
  for (const char* part :
       {"an orientation was ignored (2 times)", "a private descriptor was ignored (1 time)",
        "\"colour\" is not known here, and was ignored (1 time)", "above +25 dB was lowered",
        "a source with no audio was left out"}) {
    CHECK_MESSAGE(contains(messages, part), part);
  }
  fails("mdaenc scene.osc --strict -o x.mda", 1, "orientation");
}

TEST_CASE_FIXTURE(Stage, "a bad statement gets its line and its cause") {
  const std::pair<const char*, const char*> cases[] = {
      {".position 0 1.0. 0", "scene.osc:2: position: \"1.0.\" is not a number"},
      {".position 0 1", "position: expected 3 values, not \"0 1\""},
      {".position 0,5, 1, 0", "write decimals with a point"},
      {".position 0 1,000 0", "\"1,000\" is ambiguous"},
      {".position 0 1 0 ead", "\"ead\" is not known; did you mean \"aed\"?"},
      {"time -1", "time: \"-1\" is not a time"},
      {".media/gain -6", "for decibels, give the unit dB"},
      {".present maybe", "present: \"maybe\" is not known"},
      {".media/channel 2", "plays channel 2, but mono.wav has 1 channel"},
      {".media/time-offset 1", "mono.wav ends before the time-offset"},
      {".media/location \"open", ":2: a quotation mark is not closed"},
      {"source/b/media/id lost", ":2: no media has the id \"lost\""},
      {".loop/points 2 1", "the end must be later than the start"},
      {".loop/type repeat\n.loop/points 1 2", "the loop's points hold none of mono.wav"},
      {".maximum-distance 0.5", ":2: maximum-distance must be greater"},
      {"source/a", "lacks a descriptor"}};
  for (const auto& [lines, message] : cases) {
    write_osc(std::string(".media/location mono.wav\n") + lines);
    fails("mdaenc scene.osc -o x.mda", 1, message);
  }
  const std::pair<const char*, const char*> trees[] = {
      {"<spatdif>\n<source><position>0 1 0</position></source></spatdif>",
       "bad:2: this source has no \"name\""},
      {"<spatdif><source><name>a</name>\n<gain>1</gain>\n<gain>2</gain></source></spatdif>",
       "bad:3: gain: this is given twice, with another value on line 2"},
      {"<spatdif>\n<source>", "bad:2: the XML is cut off"},
      {"spatdif:\n  source: {name: a, position: [0,5, 1, 0]}", "bad:2: \"0,5\" is ambiguous"},
      {"{\"spatdif\": {}}", "has no sources"}};
  for (const auto& [scene, message] : trees) {
    write("bad", scene);
    fails("mdaenc bad -o x.mda", 1, message);
  }
}

}  // namespace
}  // namespace mda::test
