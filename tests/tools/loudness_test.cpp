#include <doctest/doctest.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "mda/files.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

struct Burst {
  double dbfs;
  double seconds;
};

Signal bursts(const std::vector<Burst>& parts) {
  Signal all;
  for (const Burst& part : parts) {
    const Signal more = tone(std::lround(part.seconds * 48000), 1000, std::pow(10, part.dbfs / 20));
    all.insert(all.end(), more.begin(), more.end());
  }
  return all;
}

struct Meter : Shell {
  nlohmann::json first_frame(const std::string& name) const {
    return nlohmann::json::parse(ok("mdadump --json --frames 0:1 " + name).out)["frames"][0];
  }

  nlohmann::json stored(const Sound& sound, const std::string& layout = "stereo") const {
    write("in.wav", sound);
    ok("mdaenc in.wav -fo in.mda --loudness --loudness-layouts " + layout);
    return first_frame("in.mda")["extensions"][0]["loudness"][0];
  }

  nlohmann::json stored(const std::vector<Burst>& parts) const {
    return stored(Sound{{bursts(parts), bursts(parts)}});
  }

  double loudness_of_render(const std::string& arguments) const {
    return stored(render(arguments))["integrated"];
  }
};

bool is_near(const nlohmann::json& found, double wanted, double tolerance = 0.1) {
  INFO(found.dump());
  return std::abs(found.get<double>() - wanted) <= tolerance + 1e-6;
}

TEST_CASE_FIXTURE(Meter, "EBU Tech 3341, cases 1 to 6: integrated loudness") {
  CHECK(stored({{-23, 20}})["integrated"] == -23);
  CHECK(stored({{-33, 20}})["integrated"] == -33);
  CHECK(is_near(stored({{-36, 10}, {-23, 60}, {-36, 10}})["integrated"], -23));
  CHECK(
      is_near(stored({{-72, 10}, {-36, 10}, {-23, 60}, {-36, 10}, {-72, 10}})["integrated"], -23));
  CHECK(is_near(stored({{-26, 20}, {-20, 20.1}, {-26, 20}})["integrated"], -23));
  Sound surround;
  // The LFE is loud, and must not count.
  for (const double level : {-28, -28, -24, -6, -30, -30})
    surround.channels.push_back(bursts({{level, 20}}));
  CHECK(is_near(stored(surround, "5.1")["integrated"], -23));
}

TEST_CASE_FIXTURE(Meter,
                  "EBU Tech 3341, cases 15 to 19: true peak, from 0.4 dB below to 0.2 above") {
  const double cases[][4] = {
      {4, 0, 0.5, -6}, {4, 45, 0.5, -6}, {6, 60, 0.5, -6}, {8, 67.5, 0.5, -6}, {4, 45, 1.41, 3}};
  for (const auto& [period, phase, amplitude, wanted] : cases) {
    Signal signal;
    for (double n = 0; signal.size() < 24000; ++n) {
      const double fade = std::min({1.0, n / 480, (23999 - n) / 480});
      signal.push_back(fade * amplitude *
                       std::sin(2 * std::numbers::pi * (n / period + phase / 360)));
    }
    CHECK(is_near(stored(Sound{{signal, signal}})["truePeak"], wanted - 0.1, 0.3));
  }
}

TEST_CASE_FIXTURE(Meter, "EBU Tech 3342, cases 1 to 4: loudness range, to 1 LU") {
  CHECK(is_near(stored({{-20, 20}, {-30, 20}})["range"], 10, 1));
  CHECK(is_near(stored({{-20, 20}, {-15, 20}})["range"], 5, 1));
  CHECK(is_near(stored({{-40, 20}, {-20, 20}})["range"], 20, 1));
  CHECK(is_near(stored({{-50, 20}, {-35, 20}, {-20, 20}, {-35, 20}, {-50, 20}})["range"], 15, 1));
}

TEST_CASE_FIXTURE(Meter, "dialogue, the rest and each entity are measured, on stereo and on 5.1") {
  write("tone.wav", Sound{{bursts({{-20, 2}})}});
  encode(
      "entities:\n- {audio: tone.wav, content: dialog}\n- {audio: tone.wav, azimuth: 110, gain: "
      "-10}",
      "--loudness");
  const nlohmann::json frame = first_frame("scene.mda");
  REQUIRE(frame["extensions"][0]["loudness"].size() == 2);
  CHECK(frame["extensions"][0]["loudness"][0]["dialog"] == -23);
  CHECK(frame["extensions"][0]["loudness"][1]["dialog"] == -23);
  CHECK(frame["extensions"][0]["loudness"][1]["nonDialog"] ==
        -31.5);  // A surround channel weighs 1.5 dB more.
  CHECK(frame["slices"][0]["entities"][0]["extensions"][0]["loudness"] == -23);
  CHECK(frame["extensions"][0]["complexity"]["maxNumberObjects"] == 2);
  CHECK(contains(ok("mdadump --loudness --strict scene.mda").out, "(as declared)"));
  fails("cat tone.wav | mdaenc - -o x.mda --loudness", 2, "reads its input twice");
}

TEST_CASE_FIXTURE(Meter, "the whole is as loud as its render, however dialogue is shared out") {
  write("tone.wav", Sound{{bursts({{-20, 2}})}});
  write("cue.wav", Sound{{bursts({{-20, 1}})}});
  // The objects are in phase, so a part that was missed or counted twice would show.
  for (const std::string cue : {"content: dialog", "dialogFraction: 0.5",
                                "changes: [{time: 0.5, content: dialog, gain: -6}]"}) {
    CAPTURE(cue);
    encode(
        "entities:\n- {audio: tone.wav}\n- {audio: tone.wav, coherent: false, content: dialog}\n"
        "- {audio: cue.wav, start: 0.5, " +
            cue + "}",
        "--loudness");
    const nlohmann::json declared = first_frame("scene.mda")["extensions"][0]["loudness"][0];
    const nlohmann::json heard = stored(render("scene.mda"));
    CHECK(declared["integrated"] == heard["integrated"]);
    CHECK(declared["truePeak"] == heard["truePeak"]);
  }
}

TEST_CASE_FIXTURE(Meter, "each entity has its own loudness, on any number of threads") {
  constexpr int objects = 20;
  write("tone.wav", Sound{{bursts({{-20, 1}})}});
  std::string scene = "entities:\n";
  for (int i = 0; i < objects; ++i) {
    scene += "- {audio: tone.wav, gain: " + std::to_string(-i) +
             (i % 3 == 0 ? ", content: dialog" : "") +
             ", path: [{time: 0, azimuth: -30}, {time: 1, azimuth: 20}]}\n";
  }
  encode(scene + "- {audio: tone.wav, start: 1.3, coherent: false}");
  ok("cat scene.mda scene.mda > twice.mda");
  const auto measured = [this](const std::string& input, unsigned threads) {
    FileReader reader(path(input), {});
    WriteSettings settings;
    settings.may_replace = true;
    settings.measures_loudness = true;
    settings.threads = threads;
    FileWriter writer(path("out.mda"), settings);
    writer.write(reader);
    static_cast<void>(writer.finish());
    return text("out.mda");
  };
  const std::string alone = measured("twice.mda", 1);
  for (const unsigned threads : {2, 3, 32}) CHECK((measured("twice.mda", threads) == alone));
  const nlohmann::json entities = first_frame("out.mda")["slices"][0]["entities"];
  for (int i = 0; i < objects; ++i) CHECK(entities.at(i)["extensions"][0]["loudness"] == -23 - i);
}

TEST_CASE_FIXTURE(Meter,
                  "a wrong declaration is found out, and is what a target is reckoned from") {
  write("tone.wav", Sound{{bursts({{-20, 2}})}});
  encode("loudness: [{layout: stereo, integrated: -30}]\nentities: [{audio: tone.wav}]");
  CHECK(contains(ok("mdadump --loudness scene.mda").err, "integrated is -23.0, not -30.0"));
  CHECK(loudness_of_render("scene.mda --target-loudness -27") == -20);
  const std::string render = "mdadec scene.mda -fo out.wav --target-loudness -27";
  CHECK_FALSE(contains(ok(render).err, "default mix"));
  CHECK(contains(ok(render + " --dialog-gain 6").err, "default mix"));
}

TEST_CASE_FIXTURE(Meter, "with no loudness declared, a target is reached by measuring") {
  write("tone.wav", Sound{{bursts({{-20, 2}})}});
  encode("entities: [{audio: tone.wav}]");
  CHECK(loudness_of_render("scene.mda --target-loudness -16") == -16);
  CHECK(loudness_of_render("scene.mda --target-loudness -16 --layout binaural") == -16);
  CHECK(contains(ok("mdadec scene.mda -o loud.wav --layout mono --target-loudness -1").err,
                 "true peak will clip"));
  fails("cat scene.mda | mdadec - -o x.wav --target-loudness -23", 1, "declares no loudness");
}

TEST_CASE_FIXTURE(Meter,
                  "a target is reached on a layout with no declared loudness, and with DRC") {
  write("tone.wav", Sound{{bursts({{-9, 2}}), bursts({{-9, 2}})}});
  encode("drc: {profiles: [night]}\nentities: [{type: bed, audio: tone.wav}]", "--loudness");
  const std::string aimed = " --target-loudness -23";
  CHECK(loudness_of_render("scene.mda --layout mono" + aimed) == -23);
  CHECK(loudness_of_render("scene.mda --layout binaural" + aimed) == -23);
  CHECK(loudness_of_render("scene.mda --drc night" + aimed) == -23);
  CHECK(contains(ok("cat scene.mda | mdadec - -o out.wav --layout mono" + aimed).err,
                 "for another layout"));

  // DRC still narrows the range, here from 10 dB to 2.3, and the whole stays near the target.
  write("tone.wav", Sound{{bursts({{-19, 10}, {-9, 10}})}});
  encode("drc: {profiles: [night]}\nentities: [{audio: tone.wav}]");
  const Sound narrowed = render("scene.mda --drc night" + aimed);
  const Signal& left = narrowed.channels[0];
  CHECK(is_near(20 * std::log10(rms(left, 864000, 960000) / rms(left, 384000, 480000)), 2.3));
  CHECK(is_near(stored(narrowed)["integrated"], -23, 0.5));

  write("tone.wav", Sound{{bursts({{-43, 2}, {-200, 1}, {-43, 2}, {-200, 1}, {-43, 2}})}});
  encode("drc: {profiles: [night]}\nentities: [{audio: tone.wav}]");
  CHECK(is_near(loudness_of_render("scene.mda --drc night" + aimed), -23, 1));
}

TEST_CASE_FIXTURE(Meter, "a target is reached with a language that is not the default") {
  write("tone.wav", Sound{{bursts({{-20, 1}})}});
  encode(
      "entities: [{type: switch, members: [{audio: tone.wav}, {audio: tone.wav, name: Fr, gain: "
      "-9}]}]",
      "--loudness");
  CHECK(loudness_of_render("scene.mda --select Fr --target-loudness -18") == -18);
}

TEST_CASE_FIXTURE(Meter, "headphones are about as loud as stereo, and as long") {
  write("noise.wav", noises(5, 96000));
  ok("mdaenc noise.wav --layout L,R,C,Ls,Rs -o bed.mda");
  CHECK(std::abs(loudness_of_render("bed.mda --layout binaural") - loudness_of_render("bed.mda")) <
        2);
  CHECK(render("bed.mda --layout binaural").length() == 96000);
  fails("mdadec bed.mda -o x.wav --layout binaural --sofa noise.wav", 1, "not a SOFA file");
  fails("mdadec bed.mda -o x.wav --layout binaural --sofa - < noise.wav", 1, "standard input");
}

TEST_CASE_FIXTURE(Meter, "the listening options of mdadec") {
  write("tone.wav", Sound{{bursts({{-7, 4}})}});
  encode(R"(drc: {profiles: [night]}
entities:
- {name: Voice, id: 4, audio: tone.wav, dialogFraction: 0.4, interactivity: {gain: 6}}
- {name: Secret, audio: tone.wav, lock: {locker: "urn:example:locker"}})");
  CHECK(contains(ok("mdadec scene.mda -o plain.wav").err, "Secret"));
  CHECK(loudness_of_render("scene.mda") == -10);
  CHECK(loudness_of_render("scene.mda --dialog-gain -10") == -14);
  CHECK(loudness_of_render("scene.mda --adjust Voice:gain=-3") == -13);
  CHECK(loudness_of_render("scene.mda --adjust 4:gain=-30") == -16);
  CHECK(loudness_of_render("scene.mda --adjust Voice:gain=-3 --adjust 4:gain=-1") == -14);
  CHECK(contains(ok("mdadec tone.wav -o - --dialog-gain 6").err, "nothing is marked as dialogue"));
  CHECK_FALSE(contains(ok("mdadec scene.mda -o - --dialog-gain 6").err, "nothing is marked"));
  CHECK(is_near(loudness_of_render("scene.mda --drc night --start 2"), -20));
  CHECK(largest_difference(render("scene.mda --drc night --threads 3"),
                           render("scene.mda --drc night")) == 0);
  fails("mdadec scene.mda -o x.wav --drc day", 1, "it has \"night\"");
  write("bed.yaml",
        "entities: [{type: bed, audio: tone.wav, layout: mono, interactivity: {gain: 6}}]");
  fails("mdaenc bed.yaml -o bed.mda", 1, "a bed cannot be interactive");
  fails("mdadec scene.mda -o x.wav --adjust 9:gain=1", 1, "--adjust");
  fails("mdadec scene.mda -o x.wav --adjust 4:gian=1", 2, "gain");
}

TEST_CASE_FIXTURE(Meter, "mdadec applies the stream's own levels on request") {
  write("tone.wav", Sound{{bursts({{-20, 2}})}});
  const std::string voice = "\nentities: [{audio: tone.wav, dialogFraction: 0.5}]";
  encode("targetLoudness: -18\ndrc: {dialogGain: 6}" + voice);
  CHECK(loudness_of_render("scene.mda") == -23);
  CHECK(loudness_of_render("scene.mda --dialog-gain stream") == -20);
  CHECK(loudness_of_render("scene.mda --target-loudness stream") == -18);
  CHECK(loudness_of_render("scene.mda --target-loudness stream --dialog-gain stream") == -18);
  for (const std::string option : {"--dialog-gain", "--target-loudness"}) {
    const std::string asked = "scene.mda " + option + " stream";
    CHECK(largest_difference(render(asked + " --threads 3"), render(asked + " --threads 1")) == 0);
    fails("mdadec -o x.wav --renderer ear " + asked, 2, option);
    fails("mdadec -o x.wav scene.mda " + option + " steam", 2, "the word stream");
  }

  // Each programme has its own target, and one that has none is left as it is.
  ok("mv scene.mda first.mda");
  encode("targetLoudness: -24\nloudness: [{integrated: -30}]" + voice);
  ok("mdaenc tone.wav -o bare.mda; cat first.mda scene.mda bare.mda > all.mda");
  const Signal plain = render("all.mda").channels[0];
  const Signal aimed = render("all.mda --target-loudness stream").channels[0];
  const double gains[] = {5, 6, 0};
  for (std::size_t i = 0; i < std::size(gains); ++i) {
    const std::size_t first = 96000 * i + 4800;
    const std::size_t end = 96000 * (i + 1);
    CHECK(is_near(20 * std::log10(rms(aimed, first, end) / rms(plain, first, end)), gains[i]));
  }
  fails("mdadec bare.mda -o x.wav --strict --target-loudness stream", 1, "no valid target");
  fails("mdadec bare.mda -o x.wav --strict --dialog-gain stream", 1, "no dialogue gain");
}

TEST_CASE_FIXTURE(Meter, "mdadec uses its own curve for a profile that has only a name") {
  write("tone.wav", Sound{{bursts({{-7, 4}})}});
  write("named.yaml", R"(drc: {profiles: [{uri: "urn:example:night"}, {uri: "urn:example:day"}]}
entities: [{audio: tone.wav}])");
  ok("mdaenc named.yaml -o named.mda");
  CHECK(contains(ok("mdadec named.mda -o a.wav --strict --drc night").err, "built-in curve"));
  CHECK(is_near(loudness_of_render("named.mda --drc night --start 2"), -20));
  fails("mdadec named.mda -o x.wav --drc day", 1, "\"day\" (only a name");
}

}  // namespace
}  // namespace mda::test
