// Common definitions, and the values that a programme chooses for its objects.
#include "adm/beds.hpp"

namespace mda::test {
namespace {

std::vector<std::string> common_channels(const std::vector<int>& indices) {
  std::vector<std::string> channels;
  channels.reserve(indices.size());
  for (const int index : indices) channels.push_back(fmt::format("0001{:04x}", index));
  return channels;
}

TEST_CASE_FIXTURE(Beds, "tracks 5 and 6 of the 7.1.2 pack are at the sides") {
  make_tracks(common_channels({1, 2, 3, 4, 0xa, 0xb, 0x1c, 0x1d, 0x13, 0x14}), "AP_00010016");
  const Sound wanted = routed(10, {0, 1, 2, 3, 6, 7, 4, 5, 8, 9});
  make_object("AP_00010016");
  expect("7.1.2", wanted);
  make("", chna);
  expect("7.1.2", wanted);
  make_tracks(common_channels({1, 2, 3, 4, 0xb, 0xc, 0x1c, 0x1d, 0x13, 0x14}), "AP_00010016");
  make_object("AP_00010016");
  expect("7.1.2", wanted);
  CHECK(contains(ok("mdadec m.wav -o a.wav").err, "were taken for its left and right sides"));
}

TEST_CASE_FIXTURE(Beds, "the Cartesian common packs play unchanged on their own layouts") {
  struct Case {
    std::string pack;
    std::string layout;
    std::vector<int> channels;
  };
  const Case cases[] = {
      {"AP_00010802", "0+2+0", {0x801, 0x802}},
      {"AP_00010805",
       "4+5+0",
       {0x801, 0x802, 0x803, 0x804, 0x805, 0x806, 0x80d, 0x80f, 0x810, 0x812}},
      {"AP_00010817",
       "4+7+0",
       {0x801, 0x802, 0x803, 0x804, 0x80a, 0x80b, 0x805, 0x806, 0x80d, 0x80f, 0x810, 0x812}}};
  for (const Case& each : cases) {
    make_tracks(common_channels(each.channels), each.pack);
    make_object(each.pack);
    expect(each.layout, tracks);
  }
  make_tracks(common_channels({0x821, 0x818}), "AP_00010802");
  make("", chna);
  expect("9+10+3", routed(24, {9, 0}));
}

TEST_CASE_FIXTURE(Beds, "horizontal HOA has the EAR's level through MDA") {
  make_tracks({"00040101", "00040102", "00040104", "00040105", "00040109"}, "AP_00040112");
  make_object("AP_00040112");
  for (const std::string layout : {"0+2+0", "0+5+0", "4+7+0", "9+10+3"})
    expect(layout, render("m.wav --layout " + layout), 1e-4);
}

TEST_CASE_FIXTURE(Beds, "an alternativeValueSet replaces only the values that it has") {
  make_tracks({"00031001"}, "AP_00031001");
  const std::string sets = R"(<gain>0.1</gain>
<alternativeValueSet alternativeValueSetID="AVS_100A_0001"><gain>1</gain></alternativeValueSet>
<alternativeValueSet alternativeValueSetID="AVS_100A_0002"><mute>1</mute></alternativeValueSet>
<alternativeValueSet alternativeValueSetID="AVS_100A_0003">
<positionOffset coordinate="azimuth">-30</positionOffset></alternativeValueSet>)";
  const auto choose = [&](const std::string& end_tag, int set) {
    const std::string ref =
        fmt::format("<alternativeValueSetIDRef>AVS_100a_000{}</alternativeValueSetIDRef>", set);
    make(replaced(replaced(plain_xml, uid_ref, uid_ref + sets), end_tag, ref + end_tag), chna);
  };
  const auto at_a_tenth = [this](std::size_t output) {
    Sound wanted = routed(6, {output});
    wanted.channels[output] = scaled(wanted.channels[output], 0.1);
    return wanted;
  };
  // In MDA, 30 degrees lies between two wire codes.
  choose("</audioProgramme>", 1);
  expect("0+5+0", routed(6, {0}), 1e-3);
  choose("</audioContent>", 2);
  expect("0+5+0", routed(6, {}));
  choose("</audioContent>", 3);
  expect("0+5+0", at_a_tenth(2));
  choose("</audioProgramme>", 4);
  expect("0+5+0", at_a_tenth(0), 1e-4);
  fails("mdadec m.wav -o a.wav --strict", 1, "\"AVS_100a_0004\" is not defined");
}

}  // namespace
}  // namespace mda::test
