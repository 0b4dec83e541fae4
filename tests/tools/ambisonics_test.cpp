#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "tools/shell.hpp"

namespace mda::test {
namespace {

struct Field : Shell {
  /// A steady signal of 0.25 times each gain.
  void write_gains(const Signal& gains) const {
    Sound sound;
    for (const double gain : gains) sound.channels.emplace_back(64, 0.25 * gain);
    write("in.wav", sound);
  }

  Signal gains_on(const std::string& layout) const {
    Signal gains;
    for (const Signal& channel : render("scene.mda --layout " + layout).channels)
      gains.push_back(4 * channel.back());
    return gains;
  }

  std::ptrdiff_t loudest_on(const std::string& layout) const {
    const Signal gains = gains_on(layout);
    return std::max_element(gains.begin(), gains.end()) - gains.begin();
  }

  const double r3 = std::sqrt(3.0);
  /// The textbook SN3D harmonics for the direction x = 1/3 (front), y = 2/3 (left), z = 2/3.
  const Signal sn3d = {1,          2 / 3.0, 2 / 3.0,    1 / 3.0, r3 * 2 / 9,
                       r3 * 4 / 9, 1 / 6.0, r3 * 2 / 9, -r3 / 6};
};

TEST_CASE_FIXTURE(Field, "a plane wave from the left comes out on the left, in any room") {
  write("room.cfg", "s R 0 90 0\ns F 1 0 0\ns L 2 -90 0\ns B 3 180 0\ns T 4 0 90\ns D 5 0 -90\n");
  write_gains({1, 1, 0, 0});
  ok("mdaenc in.wav --hoa ambix -o scene.mda; mdadump --check --strict scene.mda");
  CHECK(loudest_on("stereo") == 0);
  CHECK(loudest_on("7.1.4") == 6);
  CHECK(loudest_on("room.cfg") == 2);
  write_gains({std::sqrt(0.5), 0, -1, 0});
  ok("mdaenc in.wav --hoa fuma -fo scene.mda");
  CHECK(loudest_on("7.1.4") == 7);
  CHECK(loudest_on("room.cfg") == 0);
}

TEST_CASE_FIXTURE(
    Field, "an object is encoded to the textbook harmonics, and an extent is less directional") {
  write_gains({1});
  encode("entities: [{audio: in.wav, azimuth: -63.435, elevation: 41.81}]");
  CHECK(largest_difference(gains_on("ambix2"), sn3d) < 0.002);  // One step of the wire's angles.
  CHECK(gains_on("ambix7").size() == 64);
  encode("entities: [{audio: in.wav, aperture: 90}]");
  CHECK(largest_difference(gains_on("ambix1"), {1, 0, 0, 0.5}) < 0.02);
}

TEST_CASE_FIXTURE(Field, "the five normalisations of one field give one result") {
  const double r5 = std::sqrt(5.0);
  const double fuma2 = 2 / r3;
  // Each order's factor from SN3D. In two dimensions the sectoral harmonics peak at 1, or at √2.
  const std::pair<std::string, Signal> factors[] = {
      {"SN3D", {1, 1, 1}},
      {"N3D", {1, r3, r5}},
      {"SN2D", {1, 1, fuma2}},
      {"N2D", {1, std::sqrt(2.0), std::sqrt(2.0) * fuma2}},
      {"FuMa", {std::sqrt(0.5), 1, fuma2}}};
  for (const auto& factor : factors) {
    INFO(factor.first);
    const auto& [name, of_order] = factor;
    Signal gains = sn3d;
    for (std::size_t acn = 0; acn < 9; ++acn)
      gains[acn] *= name == "FuMa" && acn == 6 ? 1 : of_order[acn == 0 ? 0 : acn < 4 ? 1 : 2];
    write_gains(gains);
    encode(
        "entities: [{type: hoa, audio: in.wav, channels: [0, 1, 2, 3, 4, 5, 6, 7, 8], "
        "normalization: " +
        name + "}]");
    CHECK(largest_difference(gains_on("ambix2"), sn3d) < 1e-5);
  }
}

TEST_CASE_FIXTURE(Field,
                  "mixed orders and adaptor matrices fill in the components that they name") {
  write_gains({1, 0.5, -0.25});
  encode("entities: [{type: hoa, audio: in.wav, channels: [0, 3, 8]}]");
  CHECK(gains_on("ambix2") == Signal{1, 0, 0, 0.5, 0, 0, 0, 0, -0.25});
  encode(
      "entities: [{type: hoa, audio: in.wav, matrix: [[1, 1, 0], [0, 0, 2], [0, 0, 0], [0, -1, "
      "0]]}]");
  CHECK(largest_difference(gains_on("ambix1"), {1.5, -0.5 / r3, 0, -0.5 / r3}) < 1e-5);
}

TEST_CASE_FIXTURE(Field, "AmbiX comes back bit-exact, and the highest order plays") {
  write("in.wav", noises(256, 500));
  ok("mdaenc in.wav --hoa ambix -o scene.mda");
  Sound seventh = sound("in.wav");
  seventh.channels.resize(64);
  CHECK(largest_difference(render("scene.mda --layout ambix7"), seventh) == 0);
  CHECK(rms(render("scene.mda --layout 5.1").channels[0]) > 0.01);
}

}  // namespace
}  // namespace mda::test
