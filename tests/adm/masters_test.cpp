#include <doctest/doctest.h>

#include "formats/audio/riff.hpp"
#include "formats/audio/wav_writer.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  REQUIRE_MESSAGE(contains(text, from), from);
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

std::string riff_chunk(const std::string& id, const std::string& contents) {
  return chunk_header(id, contents.size()) + contents + std::string(contents.size() % 2, '\0');
}

const std::string azimuth_30 = R"(<position coordinate="azimuth">30</position>)";
const std::string uid_ref = "<audioTrackUIDRef>ATU_00000001</audioTrackUIDRef>";
const std::string plain_xml = R"(<ituADM><audioFormatExtended>
<audioProgramme audioProgrammeID="APR_1001"><audioContentIDRef>ACO_1001</audioContentIDRef></audioProgramme>
<audioContent audioContentID="ACO_1001"><audioObjectIDRef>AO_100a</audioObjectIDRef></audioContent>
<audioObject audioObjectID="AO_100A" audioObjectName="Cafe"><audioPackFormatIDRef>AP_00031001</audioPackFormatIDRef>)" +
                              uid_ref + R"(</audioObject>
<audioPackFormat audioPackFormatID="AP_00031001"><audioChannelFormatIDRef>AC_00031001</audioChannelFormatIDRef></audioPackFormat>
<audioChannelFormat audioChannelFormatID="AC_00031001">
<audioBlockFormat audioBlockFormatID="AB_1">)" +
                              azimuth_30 + R"(</audioBlockFormat>
</audioChannelFormat></audioFormatExtended></ituADM>)";

std::string chna_for(char track, const std::string& formats = "AC_00031001_00AP_00031001") {
  const std::string spare_slot(40, '\0');
  return riff_chunk(
      "chna", std::string{2, 0, 1, 0, track, 0} + "ATU_00000001" + formats + '\0' + spare_slot);
}

/// Two tracks. The object is on the second.
struct Masters : Shell {
  Masters() { write("in.wav", Sound{{noise(4800, 1), signal}}); }

  void make(const std::string& xml, const std::string& chna = chna_for(2)) const {
    write("m.wav", text("in.wav") + (xml.empty() ? "" : riff_chunk("axml", xml)) + chna);
  }
  /// With the EAR, and through MDA, where 30° lies between two wire codes as it does from a scene.
  void expect_on_left(const Signal& wanted) {
    if (from_scene.channels.empty()) {
      write("wanted.wav", Sound{{wanted}});
      encode("entities: [{audio: wanted.wav, azimuth: -30}]");
      from_scene = render("scene.mda");
    }
    CHECK(largest_difference(render("m.wav"), Sound{{wanted, Signal(4800)}}) < 1e-7);
    CHECK(largest_difference(render("m.wav --renderer vbap"), from_scene) < 1e-7);
  }

  Sound from_scene;
  Signal signal = noise(4800, 2);
};

TEST_CASE_FIXTURE(Masters, "the ways in which real files differ all read alike") {
  std::string utf16 = "\xFF\xFE";
  for (const char c : plain_xml) utf16 += std::string{c, 0};
  for (const std::string& xml :
       {plain_xml, utf16, "\xEF\xBB\xBF" + plain_xml, replaced(plain_xml, "\n", "\r\n"),
        replaced(plain_xml, "Cafe", "Caf\xE9"), replaced(plain_xml, "APR_", "APG_"),
        replaced(plain_xml, "ituADM", "ebu:ebuCoreMain"),
        replaced(plain_xml, "\"AB_1\"", R"("AB_1" duration="00:00:00.4800S48000")"),
        replaced(plain_xml, azimuth_30, azimuth_30 + R"(<gain gainUnit="dB">0</gain>)"),
        replaced(plain_xml, uid_ref, uid_ref + "<audioTrackUIDRef>ATU_00000000</audioTrackUIDRef>"),
        replaced(plain_xml, azimuth_30,
                 R"(<cartesian>1</cartesian><position coordinate="X">-1</position>)"
                 R"(<position coordinate="Y">1</position>)")}) {
    INFO(xml);
    make(xml);
    expect_on_left(signal);
  }
  write("a.xml", plain_xml);
  const std::string packed = ok("gzip < a.xml").out;
  make("", riff_chunk("bxml", std::string{1, 0} + packed) + chna_for(2));
  write("m.wav", "BW64" + text("m.wav").substr(4));
  expect_on_left(signal);
  make("", chna_for(2, "AT_00010003_01AP_00010001"));
  CHECK(largest_difference(render("m.wav --layout 5.1").channels[2], signal) == 0);
}

TEST_CASE_FIXTURE(Masters, "an object starts on its exact sample") {
  make(replaced(plain_xml, "\"Cafe\"", R"("Cafe" startTime="00:00:00.01001")"));
  std::fill_n(signal.begin(), 481, 0);
  expect_on_left(signal);
}

TEST_CASE_FIXTURE(Masters, "with --match, MDA has the EAR's gains through a ramp to the rear") {
  write("in.wav", Sound{{Signal(4800), Signal(4800, 0.5)}});
  make(replaced(
      plain_xml, "\"AB_1\">" + azimuth_30,
      R"("AB_1" rtime="00:00:00.0" duration="00:00:00.02001">)" + azimuth_30 +
          R"(</audioBlockFormat><audioBlockFormat rtime="00:00:00.02" duration="00:00:00.08">)"
          R"(<jumpPosition interpolationLength="0.05">1</jumpPosition><width>50</width>)"
          R"(<position coordinate="azimuth">-140</position>)"));
  ok("mdaenc m.wav -o plain.mda; mdaenc m.wav -o m.mda --match 0+2+0,4+7+0 --report r.json;"
     "mdadump --check --strict m.mda");
  CHECK(contains(text("r.json"), "gainDifferences"));
  for (const std::string layout : {" --layout 0+2+0", " --layout 4+7+0"}) {
    const Sound wanted = render("m.wav" + layout);
    CHECK(largest_difference(render("m.mda" + layout), wanted) <= 0.5 * 0.02);
    CHECK(largest_difference(render("plain.mda" + layout), wanted) > 0.5 * 0.02);
  }
}

TEST_CASE_FIXTURE(Masters, "bad ADM is refused with its line and its ID") {
  const auto refused = [this](const std::string& message) {
    fails("mdaenc m.wav -o m.mda", 1, message);
    fails("mdadec m.wav -o out.wav", 1, message);
  };
  make(replaced(plain_xml, ">AO_100a<", ">AO_2000<"));
  refused(":3: ACO_1001: it refers to \"AO_2000\"");
  make(replaced(plain_xml, uid_ref, uid_ref + "<audioObjectIDRef>AO_100A</audioObjectIDRef>"));
  refused(":4: AO_100A: its reference to \"AO_100A\" makes a loop");
  make(plain_xml, "");
  refused(":4: AO_100A: there is no chna");
  make(plain_xml, chna_for(3));
  refused("ATU_00000001: the chna chunk puts it on track 3");
  make(plain_xml.substr(0, plain_xml.find("</audioBlockFormat>")));
  refused("(in AB_1)");
  make(replaced(plain_xml, ">30<", ">left<"));
  refused(":7: AB_1: position is \"left\"");
  make(replaced(plain_xml, "ID=\"AP_00031001\"", R"(ID="AP_00031001" typeDefinition="Matrix")"));
  refused("uses the Matrix type");
  make("<!DOCTYPE a [<!ENTITY b \"c\">]>" + plain_xml);
  refused("entities are not accepted");
}

TEST_CASE_FIXTURE(Masters, "MDA to ADM and back plays the same, and keeps names and switches") {
  write("six.wav", noises(6, 4800));
  encode(
      "entities:\n- {type: bed, name: 'M & <E>', audio: six.wav, layout: '5.1'}\n"
      "- type: switch\n  members:\n  - {name: English, audio: in.wav, channel: 1, gain: -6}\n"
      "  - {name: French, audio: in.wav, channel: 2, azimuth: 40, aperture: 20, divergence: 120}\n"
      "- audio: in.wav\n  channel: 1\n  start: 0.0123125\n  radius: 0.5\n"
      "  path: [{time: 0, azimuth: -30}, {time: 0.05, azimuth: 110, elevation: 30}]");
  ok("mdadec scene.mda --to adm -o - | mdaenc - -o back.mda; mdadump --check --strict back.mda");
  CHECK(contains(ok("mdadump back.mda").out, "M & <E>"));
  for (const std::string options : {" --layout 7.1.4", " --layout 5.1 --select French"})
    CHECK(largest_difference(render("back.mda" + options), render("scene.mda" + options)) == 0);
  ok("mdaenc six.wav -o six.mda");
  CHECK(largest_difference(render("six.mda --renderer ear --layout 5.1"), sound("six.wav")) == 0);
}

}  // namespace
}  // namespace mda::test
