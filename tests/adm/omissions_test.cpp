// What is not played is named, by a render and by a conversion alike.
#include "adm/beds.hpp"

namespace mda::test {
namespace {

/// The object of plain_xml plays the only track.
struct Omissions : Beds {
  Omissions() { make_tracks({"00031001"}, "AP_00031001"); }

  void expect_warning(const std::string& words) const {
    fails("mdadec m.wav -o a.wav --strict", 1, words);
    fails("mdaenc m.wav -o a.mda --strict", 1, words);
  }
  void expect_no_warning(const std::string& options = "") const {
    ok(fmt::format("mdadec m.wav -fo b.wav --strict {0} && mdaenc m.wav -fo b.mda --strict {0}",
                   options));
  }
  void make_with(const std::string& elements) const {
    make(replaced(plain_xml, "</audioFormatExtended>", elements + "</audioFormatExtended>"), chna);
  }
  void make_timed(const std::string& object, const std::string& blocks) const {
    make(adm_of(adm_object(1, plays(1), object) + formats(1, blocks)), chna);
  }
};

TEST_CASE_FIXTURE(Omissions, "other programmes and objects in none are named") {
  make_with("");
  expect_no_warning();
  make_with(adm_object(2, plays(1), R"(audioObjectName="Stray")"));
  expect_warning("in no programme were left out: AO_1002 \"Stray\"");
  expect("0+2+0", routed(2, {0}), 1e-3);
  make_with(adm_object(2, plays(1)) + R"(<audioContent audioContentID="ACO_1002">)" +
            id_ref("ObjectID", "AO_1002") +
            R"(</audioContent><audioProgramme audioProgrammeID="APR_1002" )"
            R"(audioProgrammeName="Late">)" +
            id_ref("ContentID", "ACO_1002") + "</audioProgramme>");
  expect_warning("--programme chooses one: APR_1002 \"Late\"");
  expect_no_warning("--programme Late");
  CHECK(contains(ok("mdaenc m.wav -fo b.mda --programme Late").err, "left out: APR_1001"));
}

TEST_CASE_FIXTURE(Omissions, "languages and labels are named") {
  const auto with_languages = [](const std::string& programme, const std::string& content) {
    return replaced(replaced(plain_xml, "audioProgrammeID",
                             "audioProgrammeLanguage='" + programme + "' audioProgrammeID"),
                    "audioContentID=", "audioContentLanguage='" + content + "' audioContentID=");
  };
  make(with_languages("en", "cy"), chna);
  expect_warning(R"(languages are not kept: "en", "cy")");
  make(with_languages("und", ""), chna);
  expect_no_warning();
  make(replaced(plain_xml, uid_ref, uid_ref + "<audioObjectLabel>Crowd</audioObjectLabel>"), chna);
  expect_warning("labels are not kept: \"Crowd\"");
}

TEST_CASE_FIXTURE(Omissions, "tracks that nothing describes are named") {
  write("in.wav", noises(3, length));
  make(plain_xml, chna_of(chna_entry(1, 2) + chna_entry(2, 3)));
  expect_warning("in no row of the chna chunk were left out: track 1 (");
  expect_warning("in no object were left out: track 3 (");
}

TEST_CASE_FIXTURE(Omissions, "objects and blocks outside their time are named") {
  const std::string tenth = adm_block(azimuth_30, R"(rtime="0" duration="0.1")");
  make_timed(R"(start="01:00:00.0")", tenth);
  expect_warning("cover none of the audio: AO_1001");
  make_timed(R"(duration="0.06")", tenth);
  expect_warning("cut to the time of their object: AO_1001");
  make_timed("", tenth + adm_block(azimuth_30, R"(rtime="0.2" duration="0.1")"));
  expect_warning("start after the audio ends were left out: AO_1001");
  make_timed(R"(duration="0.09999")", tenth);
  expect_no_warning();
  make_timed(R"(start="0.02" duration="0.06")", adm_block(azimuth_30));
  expect_no_warning();
}

TEST_CASE_FIXTURE(Omissions, "a Dolby Atmos master that has lost its ADM is named") {
  const auto dbmd_with_segment = [](char id) {
    return riff_chunk("dbmd", std::string{6, 0, 0, 1, id, 2, 0, 0, 0, '\xFE', 0});
  };
  make("", dbmd_with_segment(9));
  expect_warning("its ADM chunks are missing");
  make("", dbmd_with_segment(7));  // Dolby Digital Plus.
  expect_no_warning();
}

}  // namespace
}  // namespace mda::test
