// What other programs see of our ADM.
#include "adm/masters.hpp"

namespace mda::test {
namespace {

struct Exported : Masters {
  /// The value of an XPath expression, by libxml2. Names are without their namespace.
  std::string xpath(const std::string& expression) const {
    const std::string file = text("adm.wav");
    const std::size_t begin = file.find("<?xml");
    write("adm.xml", replaced(file.substr(begin), " xmlns=", " ns="));
    const std::string value = ok("xmllint --xpath '" + expression + "' adm.xml").out;
    return value.substr(0, value.find('\n'));
  }

  void export_scene(const std::string& scene) const {
    encode(scene);
    ok("mdadec scene.mda --to adm -fo adm.wav");
  }
};

TEST_CASE_FIXTURE(Exported, "elements come in the order of EBU Core, and it has every attribute") {
  write("four.wav", noises(4, length));
  export_scene(R"(entities:
- {audio: in.wav, channel: 1, coherent: false, gain: -3, aperture: 20, divergence: 40}
- {audio: in.wav, channel: 2, radius: 0.2}
- {type: lfe, audio: four.wav, channel: 1}
- {type: hoa, audio: four.wav, normalization: SN3D}
)");
  CHECK(xpath("name(//diffuse/preceding-sibling::*[1])") == "gain");
  CHECK(xpath("name(//diffuse/following-sibling::*[1])") == "width");
  CHECK(xpath("count(//audioChannelFormat/*) - count(//audioBlockFormat)") == "0");
  CHECK(xpath("string(//speakerLabel)") == "LFE1");
  CHECK(xpath("count(//degree/following-sibling::order)") == "4");
  CHECK(xpath("count(//audioBlockFormat/@*) div count(//audioBlockFormat)") == "3");
}

TEST_CASE_FIXTURE(Exported, "an export of version 0.1 opens whole, with its extent attributes") {
  ok("mdaenc --strict '" + source_path("tests/samples/adm-v0.1.wav") + "' -o m.mda");
  Sound wanted{std::vector(6, Signal(48))};
  wanted.channels[2].assign(48, 0.25);
  wanted.channels[3].assign(48, 0.125);
  CHECK(largest_difference(render("m.mda --layout 5.1"), wanted) < 1e-6);
}

TEST_CASE_FIXTURE(Exported, "a bed's channels stand at their nominal angles") {
  export_scene("entities: [{type: bed, audio: in.wav, layout: stereo, gain: -3}]");
  CHECK(xpath("string(//position[1])") == "30.00000");
}

TEST_CASE_FIXTURE(Exported, "a partly diffuse object comes back on one track, with its sound") {
  make(adm_of(adm_object(1, plays(1)) +
              formats(1, adm_block(azimuth_30 + "<diffuse>0.5</diffuse>"))));
  ok("mdaenc m.wav -o m.mda; mdadec m.mda --to adm -o adm.wav");
  CHECK(largest_difference(sound("adm.wav"), Sound{{signal}}) == 0);
  CHECK(residue(render("adm.wav"), render("m.wav")) < -40);
}

TEST_CASE_FIXTURE(Exported, "fragments that part ways do not share a track") {
  export_scene(R"(entities:
- {audio: in.wav, channel: 1, azimuth: -60, duration: 0.05}
- {audio: in.wav, channel: 1, azimuth: 60}
)");
  CHECK(sound("adm.wav").channels.size() == 2);
  CHECK(residue(render("adm.wav"), render("scene.mda --renderer ear")) < -100);
}

TEST_CASE_FIXTURE(Exported, "a programme and its contents keep their names") {
  std::string xml = replaced(plain_xml, R"(ID="APR_1001")",
                             R"(ID="APR_1001" audioProgrammeName="Épisode 1 &amp; 2")");
  make(replaced(xml, R"(ID="ACO_1001")", R"(ID="ACO_1001" audioContentName="Street")"));
  ok("mdaenc m.wav -o m.mda; mdadec m.mda --to adm -o adm.wav --strict");
  CHECK(xpath("string(//@audioProgrammeName)") == "Épisode 1 & 2");
  CHECK(xpath("string(//@audioContentName)") == "Street");
}

}  // namespace
}  // namespace mda::test
