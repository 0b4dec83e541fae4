// An LFE goes to the LFE. On 9+10+3, LFE1 is channel 3 from 0, and LFE2 is channel 9.
#include "adm/beds.hpp"

namespace mda::test {
namespace {

const std::string low_pass_120 = R"(<frequency typeDefinition="lowPass">120</frequency>)";

struct Lfes : Beds {
  void make_bed(const std::vector<std::string>& insides) {
    std::vector<std::string> channels;
    std::string elements;
    for (const std::string& inside : insides) {
      channels.push_back(fmt::format("0001100{}", channels.size() + 1));
      elements += adm_channel(channels.back(), inside);
    }
    make_tracks(channels, "AP_00011001");
    make_object("AP_00011001", elements + adm_pack("AP_00011001", channels));
  }

  void make_low_object(const std::string& block, const std::string& frequency = low_pass_120) {
    make_tracks({"00031001"}, "AP_00031001");
    make_object("AP_00031001", formats(1, adm_block(block) + frequency));
  }

  static std::string labelled(const std::string& label) {
    return adm_block("<speakerLabel>" + label + "</speakerLabel>");
  }
};

TEST_CASE_FIXTURE(Lfes, "Dolby's label alone marks an LFE") {
  make_bed({adm_block(R"(<speakerLabel>RC_LFE</speakerLabel><position coordinate="X">-1</position>)"
                      R"(<position coordinate="Y">1</position>)"
                      R"(<position coordinate="Z">-1</position>)")});
  expect("0+5+0", routed(6, {3}));
  expect("9+10+3", routed(24, {3}));
  expect("0+2+0", routed(2, {}));
}

TEST_CASE_FIXTURE(Lfes, "the second LFE stays the second, in any company") {
  make_bed({labelled("LFE2")});
  expect("9+10+3", routed(24, {9}));
  expect("0+5+0", routed(6, {3}));
  make_bed({labelled("LFER"), labelled("M+000"), labelled("LFE2"), labelled("LFEL")});
  expect("9+10+3", routed(24, {9, 2, 9, 3}));
  ok("mdadec m.mda --to adm -o back.wav");
  for (const std::string input : {"back.wav", "m.mda --renderer ear"})
    CHECK(largest_difference(render(input + " --layout 9+10+3"), routed(24, {9, 2, 9, 3})) < 1e-7);
  make_bed({adm_block(at_azimuth(-45) + R"(<position coordinate="elevation">-30</position>)") +
            low_pass_120});
  expect("9+10+3", routed(24, {9}));
}

TEST_CASE_FIXTURE(Lfes, "plain audio keeps two LFEs apart in a bed of no standard layout") {
  make_tracks({"", "", ""}, "");
  ok("mdaenc in.wav --layout 'LFE2 C LFE1' -o m.mda");
  CHECK(largest_difference(render("m.mda --layout 9+10+3"), routed(24, {9, 2, 3})) == 0);
}

TEST_CASE_FIXTURE(Lfes, "an object with a low-pass goes to the LFE, with a note") {
  make_low_object(at_azimuth(30) + "<diffuse>1</diffuse><width>90</width>");
  expect("0+5+0", routed(6, {3}));
  for (const std::string command : {"mdadec m.wav -fo a.wav", "mdaenc m.wav -fo a.mda"})
    CHECK(contains(ok(command + " --strict").err, "low-pass of 200 Hz or less goes to the LFE"));
  make_low_object(at_azimuth(-90));
  expect("9+10+3", routed(24, {9}));
  make_low_object(at_azimuth(0), replaced(low_pass_120, "120", "201"));
  expect("0+5+0", routed(6, {2}));
}

TEST_CASE_FIXTURE(Lfes, "two LFEs share a low-pass object by where it is") {
  // Tech 3388, 7.5: M+030 is at x = -0.5, and the LFEs at x = ±0.612372.
  make_low_object(at_azimuth(30));
  const Sound heard = render("m.wav --layout 9+10+3");
  CHECK(largest_difference(heard.channels[3], scaled(tracks.channels[0], 0.908248)) < 1e-6);
  CHECK(largest_difference(heard.channels[9], scaled(tracks.channels[0], 0.091752)) < 1e-6);
}

}  // namespace
}  // namespace mda::test
