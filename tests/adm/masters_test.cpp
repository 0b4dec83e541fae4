#include "adm/masters.hpp"

namespace mda::test {
namespace {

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
  ok("mdaenc m.wav -o plain.mda; mdaenc m.wav -o m.mda --match 0+2+0,4+7+0;"
     "mdadump --check --strict m.mda");
  fails("mdaenc m.wav -o a.mda --match ambix1", 2, "is not a built-in layout of loudspeakers");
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
  make(plain_xml, chna_of(chna_entry(1, 3)));
  refused("ATU_00000001: the chna chunk puts it on track 3");
  make(plain_xml.substr(0, plain_xml.find("</audioBlockFormat>")));
  refused("(in AB_1)");
  make(replaced(plain_xml, ">30<", ">left<"));
  refused(":7: AB_1: position is \"left\"");
  make(replaced(plain_xml, "ID=\"AP_00031001\"", R"(ID="AP_00031001" typeDefinition="Matrix")"));
  refused("uses a Matrix that leads to no output pack");
  make("<!DOCTYPE a [<!ENTITY b \"c\">]>" + plain_xml);
  refused("entities are not accepted");
}

TEST_CASE_FIXTURE(Masters, "a WAV whose chunks describe no ADM is plain audio") {
  const std::string isrc = "<ebuCoreMain><identifier>ISRC:XX0000000000</identifier></ebuCoreMain>";
  write("a.xml", isrc);
  for (const std::string& chunks :
       {riff_chunk("axml", isrc), chna_of(""), riff_chunk("iXML", plain_xml),
        riff_chunk("bxml", std::string{1, 0} + ok("gzip < a.xml").out)}) {
    INFO(chunks.substr(0, 4));
    make("", chunks);
    ok("cat m.wav | mdaenc - -fo m.mda --strict");
    CHECK(largest_difference(render("m.mda"), sound("in.wav")) == 0);
  }
  make("");
  CHECK(contains(ok("mdaenc m.wav -fo m.mda").err, "refers to ADM XML that the file lacks"));
  CHECK(largest_difference(render("m.mda"), sound("in.wav")) == 0);
}

TEST_CASE_FIXTURE(Masters, "a plain WAV in a pipe is encoded before it ends") {
  write("long.wav", noises(2, 96000));
  // The rest is sent only once there is output.
  ok("{ head -c 500000 long.wav; for i in $(seq 600); do [ -s a.mda ] && break; sleep 0.1; done;"
     "  [ -s a.mda ] && tail -c +500001 long.wav; } | mdaenc - -o - > a.mda");
  CHECK(largest_difference(render("a.mda"), sound("long.wav")) == 0);
}

}  // namespace
}  // namespace mda::test
