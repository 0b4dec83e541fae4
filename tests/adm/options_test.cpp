#include <nlohmann/json.hpp>

#include "adm/masters.hpp"
#include "formats/adm/document/master.hpp"
#include "processing/ear/ear_renderer.hpp"

namespace mda::test {
namespace {

/// English is `other`, and French is `signal`. Both are straight ahead.
struct Languages : Masters {
  void make_with(const std::string& in_english, const std::string& more = "") const {
    const std::string ahead = adm_block(at_azimuth(0));
    make(adm_of(adm_object(1, plays(1) + in_english, R"(audioObjectName="English")") +
                adm_object(2, plays(2), R"(audioObjectName="French")") + formats(1, ahead) +
                formats(2, ahead) + more),
         both_tracks);
  }

  std::string both_tracks = chna_of(chna_entry(1, 1) + chna_entry(2, 2));
};

TEST_CASE_FIXTURE(Languages,
                  "--programme takes an ID or a name, and the lowest ID is the default") {
  const auto programme = [](int n, const char* name) {
    return fmt::format(
        R"(<audioProgramme audioProgrammeID="APR_100{0}" audioProgrammeName="{1}">{2})"
        R"(</audioProgramme><audioContent audioContentID="ACO_100{0}">{3}</audioContent>)",
        n, name, id_ref("ContentID", fmt::format("ACO_100{}", n)),
        id_ref("ObjectID", fmt::format("AO_100{}", n)));
  };
  make_with("", programme(2, "Paris") + programme(1, "London"));
  expect_in_centre(other);
  expect_in_centre(signal, "--programme apr_1002");
  ok("mdaenc m.wav -o m.mda --programme paris");
  CHECK(render("m.mda --layout 5.1").channels[2] == signal);
  fails("mdaenc m.wav -o a.mda --programme Rome", 1, R"(APR_1001 "London", APR_1002 "Paris")");
  fails("mdadec m.mda -o a.wav --programme Paris", 2, "--programme applies only to ADM");
}

TEST_CASE_FIXTURE(Languages, "--select takes the same IDs and names with either renderer") {
  make_with(id_ref("ComplementaryObjectID", "AO_1002"));
  expect_in_centre(other);
  expect_in_centre(signal, "--select french");
  expect_in_centre(signal, "--select AO_1002");
  expect_in_centre(other, "--select French --select English");
  for (const std::string renderer : {"ear", "vbap"})
    fails("mdadec m.wav -o a.wav --select Welsh --renderer " + renderer, 1,
          "m.wav: --select \"Welsh\"");
}

TEST_CASE_FIXTURE(Languages, "what is unsupported is refused by name, or left out and reported") {
  make_with(id_ref("PackFormatID", "AP_00021001"),
            R"(<audioPackFormat audioPackFormatID="AP_00021001"/>)");
  fails("mdaenc m.wav -o m.mda --report r.json", 1,
        "AO_1001: \"English\" uses a Matrix that leads");
  fails("mdaenc m.wav -o m.mda --skip-unsupported --strict --report r.json", 1, "was left out");
  ok("mdaenc m.wav -o m.mda --skip-unsupported --report r.json");
  CHECK(render("m.mda --layout 5.1").channels[2] == signal);
  CHECK(nlohmann::json::parse(text("r.json"))["losses"] == R"([{"count": 1,
      "what": "AO_1001 \"English\" was left out: it uses a Matrix that leads to no output pack"}])"_json);
}

TEST_CASE_FIXTURE(Masters, "--report counts each loss, and places the largest difference") {
  const std::string zone = R"(<zoneExclusion><zone minAzimuth="-1" maxAzimuth="1" )"
                           R"(minElevation="-1" maxElevation="1"/></zoneExclusion>)";
  const auto block = [](const std::string& inside) {
    return adm_block(at_azimuth(0) + "<jumpPosition>1</jumpPosition>" + inside,
                     R"(duration="00:00:00.02")");
  };
  make(adm_of(adm_object(1, plays(1)) + formats(1, block("") + block(zone) + block(zone))));
  ok("mdaenc m.wav -o m.mda --match 4+7+0 --report r.json");
  const auto report = nlohmann::json::parse(text("r.json"));
  const auto& losses = report["losses"];
  CHECK(std::count_if(losses.begin(), losses.end(), [](const nlohmann::json& loss) {
          return contains(loss["what"], "zoneExclusion") && loss["count"] == 2;
        }) == 1);
  const auto& differences = report["gainDifferences"];
  CHECK(differences[0]["matched"] == true);
  CHECK(differences[0]["worst"].get<double>() <= 0.02);
  // The EAR empties the centre loudspeaker, and MDA plays from nowhere else.
  CHECK(differences[2] == R"({"layout": "0+5+0", "matched": false, "worst": 1,
                              "channel": "AC_00031001", "time": 0.02})"_json);
  fails("mdaenc m.wav -o a.mda --report ./a.mda", 2, "name the same file");
}

TEST_CASE_FIXTURE(Masters, "what is less important than a threshold is not heard") {
  make(adm_of(
      adm_object(1, plays(1), R"(importance="3")") +
      formats(1, adm_block(azimuth_30 + "<importance>7</importance>"), R"(importance="5")")));
  const adm::Master master = adm::read_master(InputFile(path("m.wav")));
  const auto left_gain = [&master](int object, int pack, int block) {
    Losses report;
    const adm::EarSettings settings{
        .object_importance = object, .pack_importance = pack, .block_importance = block};
    adm::EarRenderer renderer(*master.document, adm::select_contents(*master.document, {}, report),
                              48000, built_in_layout("0+2+0").value_or(Layout{}), settings, report);
    float gain = -1;
    renderer.render(
        {0, 1},
        [](std::uint64_t, const Lanes<float>& tracks) {
          tracks.channels[1][0] = 1;
          tracks.sounds[1] = 1;
        },
        [&gain](std::uint64_t, Mix& mix) { gain = mix.direct.lane(0)[0]; });
    return gain;
  };
  CHECK(left_gain(3, 5, 7) == 1);
  CHECK(left_gain(4, 5, 7) == 0);
  CHECK(left_gain(3, 6, 7) == 0);
  CHECK(left_gain(3, 5, 8) == 0);
}

TEST_CASE_FIXTURE(Masters, "the screen of a speakers file moves what is locked to its edge") {
  make(replaced(plain_xml, R"("azimuth">30)", R"("azimuth" screenEdgeLock="right">30)"));
  const auto with_screen = [this](const std::string& screen) {
    write("room.yaml", "screen: " + screen + R"(
speakers: [{channel: 0, names: M+030}, {channel: 1, names: M-030}])");
    return render("m.wav --layout 0+2+0 --speakers room.yaml");
  };
  CHECK(largest_difference(with_screen("{type: polar, aspectRatio: 1.78, widthAzimuth: 60, "
                                       "centrePosition: {az: 0, el: 0, r: 1}}"),
                           Sound{{Signal(length), signal}}) < 1e-7);
  CHECK(largest_difference(with_screen("null"), Sound{{signal, Signal(length)}}) < 1e-7);
  write("room.yaml", replaced(text("room.yaml"), "null", "{type: round}"));
  fails("mdadec m.wav -o a.wav --layout 0+2+0 --speakers room.yaml", 1, "room.yaml:1");
}

TEST_CASE_FIXTURE(Masters, "mdadump shows the programmes of a master") {
  make(plain_xml);
  CHECK(ok("mdadump m.wav").out ==
        "ADM: 2 tracks, 0:00.100 at 48000 Hz, 24 bits\n"
        "Programme APR_1001 \"\"\n"
        "  AO_100A \"Cafe\": Objects, 1 channel, 1 block, track 2\n");
  CHECK(
      contains(ok("mdadump --json m.wav").out, R"("type": "Objects", "blocks": 1, "tracks": [2])"));
  fails("mdadump --check m.wav", 1, "can only be summarised");
}

TEST_CASE_FIXTURE(Masters, "part of a render is the same as that part of the whole") {
  make(adm_of(adm_object(1, plays(1)) +
              formats(1, adm_block(azimuth_30, R"(rtime="0.0" duration="0.01")") +
                             adm_block(at_azimuth(-100) + "<diffuse>0.5</diffuse>",
                                       R"(rtime="0.01" duration="0.09")"))));
  ok("mdaenc m.wav -o m.mda");
  for (const std::string input : {"m.wav", "m.wav --renderer vbap", "m.mda --renderer ear"}) {
    INFO(input);
    Sound wanted = render(input);
    for (Signal& channel : wanted.channels) channel = part_of(channel, 3003, 1200);
    CHECK(largest_difference(render(input + " --start 0.0625625 --duration 0.025"), wanted) == 0);
    fails("mdadec -o a.wav --start 1 " + input, 1, "leave nothing");
  }
}

TEST_CASE_FIXTURE(Masters, "the EAR finds a range late in a stream, and in one of its programmes") {
  encode(
      "entities: [{audio: in.wav, channel: 1, start: 1.9, coherent: false,"
      " path: [{time: 0, azimuth: 0}, {time: 0.1, azimuth: 90}]}]");
  const Sound whole = render("scene.mda --renderer ear");
  ok("mdaenc in.wav -o a.mda; cat a.mda scene.mda a.mda > three.mda");
  const Sound part = render("scene.mda --renderer ear --start 1.95 --duration 0.01");
  CHECK(part.channels[1] == part_of(whole.channels[1], 93600, 480));
  CHECK(largest_difference(render("three.mda --renderer ear --start 0.1 --duration 2"), whole) ==
        0);
  const Signal all = render("three.mda --renderer ear").channels[1];
  CHECK(part_of(all, 4800, 96000) == whole.channels[1]);
  CHECK(render("three.mda --renderer ear --start 2.1").channels[1] == part_of(all, 100800, 4800));
}

TEST_CASE_FIXTURE(Masters, "--renderer ear plays MDA with the EAR's gains") {
  encode(
      "entities: [{type: switch, members: [{audio: in.wav, channel: 1},"
      " {id: 77, name: Rear, audio: in.wav, channel: 2, azimuth: 180}]}]");
  // In stereo the EAR turns the rear down by 3 dB.
  const Sound wanted{{scaled(signal, 0.5), scaled(signal, 0.5)}};
  for (const std::string word : {"77", "rear"})
    CHECK(largest_difference(render("<(cat scene.mda) --renderer ear --select " + word), wanted) <
          1e-7);
  fails("mdadec scene.mda -o a.wav --renderer ear --select 78", 1, "scene.mda: --select \"78\"");
}

TEST_CASE_FIXTURE(Masters, "what the EAR cannot do goes to the MDA renderer, with a note") {
  make(replaced(plain_xml, "\"Cafe\"", R"("Cafe" dialogue="1")"));
  ok("mdaenc m.wav -o m.mda");
  write("room.cfg", read_text(vector_path("vbap/room.cfg")));
  for (const std::string options : {"--layout ambix1", "--layout room.cfg", "--dialog-gain -6"}) {
    INFO(options);
    const Outcome outcome = ok("cat m.wav | mdadec - -fo out.wav --format f32 " + options);
    CHECK(contains(outcome.err, "standard input: the EAR does not work with --"));
    CHECK(rms(sound("out.wav").channels[0]) > 0.01);
    CHECK(largest_difference(sound("out.wav"), render("m.mda " + options)) == 0);
    fails("mdadec m.wav -o a.wav --renderer ear " + options, 2,
          "--renderer ear does not work with");
  }
  fails("mdadec m.wav -o a.wav --adjust Nobody:gain=1", 1, "m.wav: --adjust");
}

TEST_CASE_FIXTURE(Masters, "a bad layout or output is refused before a master is converted") {
  make(replaced(plain_xml, ">30<", ">left<"));
  fails("mdadec m.wav -o a.wav --layout 5.2", 2, "unknown layout");
  fails("mdadec m.wav -o in.wav --layout ambix1", 2, "in.wav");
}

}  // namespace
}  // namespace mda::test
