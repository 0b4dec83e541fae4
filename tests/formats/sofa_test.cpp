// SOFA files of a made-up head, written by netCDF's own ncgen (the package netcdf-bin).
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "tools/shell.hpp"

namespace mda::test {
namespace {

struct MadeUpHead {
  int last_azimuth = 330;  ///< SOFA's, which runs to the left.
  int lowest = -30;
  int highest = 60;
  int facing = 0;
  bool is_right_first = false;
  std::string ears = "0, 0.09, 0, 0, -0.09, 0";
  std::string ear_type = "cartesian";
  std::string source_type = "spherical";
  std::string convention = "SimpleFreeFieldHRIR";
  std::string number_type = "double";
  std::string storage;
};

/// A click at each ear. From the side, the nearer has four times the amplitude of the other.
std::string cdl_of(const MadeUpHead& head) {
  constexpr double radians = std::numbers::pi / 180;
  std::string positions;
  std::string taps;
  int count = 0;
  for (int elevation = head.lowest; elevation <= head.highest; elevation += 30) {
    for (int azimuth = 0; azimuth <= head.last_azimuth; azimuth += 30) {
      const double leftwards = std::sin(azimuth * radians) * std::cos(elevation * radians);
      const double first = 0.5 + (head.is_right_first ? -0.3 : 0.3) * leftwards;
      positions += fmt::format(", {}, {}, 1.5", azimuth + head.facing, elevation);
      taps += fmt::format(", 0, {:.6f}, 0, 0, 0, {:.6f}, 0, 0", first, 1 - first);
      ++count;
    }
  }
  return fmt::format(
      R"(netcdf head {{
dimensions: I = 1; C = 3; R = 2; E = 1; N = 4; M = {};
variables:
  double ListenerPosition(I, C); ListenerPosition:Type = "cartesian";
  double ReceiverPosition(R, C, I); ReceiverPosition:Type = "{}";
  double SourcePosition(M, C); SourcePosition:Type = "{}";
  double EmitterPosition(E, C, I); EmitterPosition:Type = "cartesian";
  double ListenerView(I, C); ListenerView:Type = "spherical";
  {} Data.IR(M, R, N); {}
  double Data.SamplingRate(I);
  double Data.Delay(I, R);
  :Conventions = "SOFA"; :SOFAConventions = "{}"; :DataType = "FIR"; :RoomType = "free field";
  :Version = "2.1"; :SOFAConventionsVersion = "1.0"; :APIName = "ncgen"; :APIVersion = "1.0";
  :Title = "A made-up head"; :License = "None";
data:
  ListenerPosition = 0, 0, 0; EmitterPosition = 0, 0, 0; ListenerView = {}, 0, 1;
  ReceiverPosition = {}; SourcePosition = {};
  Data.IR = {}; Data.SamplingRate = 48000; Data.Delay = 0, 0;
}})",
      count, head.ear_type, head.source_type, head.number_type, head.storage, head.convention,
      head.facing, head.ears, positions.substr(1), taps.substr(1));
}

const std::string through_head = "scene.mda --layout binaural --sofa head.sofa";

struct Booth : Shell {
  Booth() {
    write("noise.wav", noises(1, 2400));
    encode("entities: [{audio: noise.wav, azimuth: 90}]");
  }

  void make(const MadeUpHead& head) const {
    write("head.cdl", cdl_of(head));
    ok("ncgen -k nc4 -o head.sofa head.cdl");
  }

  void check_is_heard_on_the_right(const std::string& options) const {
    const Sound ears = render(through_head + options);
    CHECK(rms(ears.channels[1]) / rms(ears.channels[0]) == doctest::Approx(4).epsilon(0.001));
  }

  void says(const std::string& part) const {
    const std::string said = ok("mdadec -o - " + through_head).err;
    CHECK_MESSAGE(contains(said, part), said);
  }

  void is_refused(const std::string& cause) const {
    fails("mdadec -o x.wav " + through_head, 1, cause);
  }
};

TEST_CASE_FIXTURE(Booth, "a source on the right is heard there, however the head is described") {
  const std::string right_first = "0, -0.09, 0, 0, 0.09, 0";
  for (const MadeUpHead& head :
       {MadeUpHead{},
        {.ears = "90, 0, 0.09, 270, 0, 0.09", .ear_type = "spherical"},
        {.is_right_first = true, .ears = "270, 0, 0.09, 90, 0, 0.09", .ear_type = "spherical"},
        {.is_right_first = true, .ears = right_first},
        {.ears = "0.01, 0.08, 0, 0, -0.07, 0.01"},
        {.source_type = "Spherical"},
        {.facing = 90},
        {.ears = right_first}}) {
    make(head);
    check_is_heard_on_the_right(" --strict");
  }
  says("ReceiverPosition puts the right ear first");

  make({.is_right_first = true});
  check_is_heard_on_the_right("");
  says("warning: head.sofa: sources on the left are louder at the right ear");
}

TEST_CASE_FIXTURE(Booth, "a head that was measured from part of the sphere warns") {
  for (const MadeUpHead& head : {MadeUpHead{.last_azimuth = 180}, {.lowest = 0}, {.highest = 0}}) {
    make(head);
    says("warning: head.sofa: its measurements cover only part of the sphere");
    CHECK(run("mdadec --strict -o x.wav " + through_head).status != 0);
  }
  ok("mdadec --strict -o x.wav scene.mda --layout binaural");
}

TEST_CASE_FIXTURE(Booth, "a SOFA file that cannot be used is refused for its true cause") {
  make({.convention = "GeneralTF"});
  is_refused("its SOFAConventions is \"GeneralTF\"");
  make({.number_type = "float"});
  is_refused("Data.IR is missing, or is not of type double");
  make({.storage = "Data.IR:_Endianness = \"big\";"});
  is_refused("big-endian");
  make({});
  ok("truncate -s 4000 head.sofa");
  is_refused("cut short: it has 4000 of its");
}

TEST_CASE_FIXTURE(Booth, "the advice for storage that libmysofa cannot read works") {
  for (const auto& [storage, cause] :
       {std::pair{"Data.IR:_DeflateLevel = 4;", "without HDF5's shuffle filter"},
        {"Data.IR:_ChunkSizes = 48, 2, 4;", "uncompressed chunks"}}) {
    make({.storage = storage});
    is_refused(cause);
    is_refused("nccopy -k nc4 -u -d 4 -s IN.sofa OUT.sofa");
    ok("mv head.sofa old.sofa && nccopy -k nc4 -u -d 4 -s old.sofa head.sofa");
    check_is_heard_on_the_right(" --strict");
  }
}

}  // namespace
}  // namespace mda::test
