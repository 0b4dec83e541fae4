#include <doctest/doctest.h>

#include <map>

#include "ear/ear_cases.hpp"
#include "render/ear/conversion.hpp"
#include "render/ear/decorrelation.hpp"
#include "render/ear/gain_calculator.hpp"
#include "support/simd.hpp"

namespace mda::test {
namespace {

using nlohmann::json;

ear::Place place_of(const json& position) {
  if (position.contains("X")) return Vec3{position["X"], position["Y"], position["Z"]};
  return ear::Polar{position["azimuth"], position["elevation"], position["distance"]};
}

std::optional<ear::ScreenEdges> screen_of(const json& item, const char* key) {
  if (!item.contains(key)) return ear::default_screen();
  const json& screen = item[key];
  if (screen.is_null()) return std::nullopt;
  const auto edges = ear::edges_of({place_of(screen["centrePosition"]),
                                    screen[screen.contains("widthX") ? "widthX" : "widthAzimuth"],
                                    screen["aspectRatio"]});
  REQUIRE(edges.has_value());
  return edges;
}

ear::EdgeLock edge_lock_of(const json& item) {
  const std::map<std::string, std::int8_t> edges = {
      {"", 0}, {"left", 1}, {"right", -1}, {"top", 1}, {"bottom", -1}};
  const json lock = item.value("screenEdgeLock", json::object());
  return {edges.at(lock.value("horizontal", "")), edges.at(lock.value("vertical", ""))};
}

ear::Size size_of(const json& item) {
  return {item.value("width", 0.0), item.value("height", 0.0), item.value("depth", 0.0)};
}

ear::GainCalculator& calculator_for(const json& item) {
  static std::map<std::string, ear::GainCalculator> made;
  return made
      .try_emplace(item["layout"].dump() + item.value("reproductionScreen", json(0)).dump(),
                   layout_of_case(item), screen_of(item, "reproductionScreen"))
      .first->second;
}

void check_gains(const json& item, const ear::Gains& gains, const char* key) {
  INFO(item.dump());
  const std::size_t count = calculator_for(item).speakers().size();
  CHECK(worst_gain_error(std::span(gains).first(count), item[key]) <= 1e-6);
}

void check_object(const json& item) {
  std::vector<ear::Zone> zones;
  for (const json& z : item.value("zoneExclusion", json::array())) {
    zones.push_back(
        z.contains("minX")
            ? ear::Zone{true, {z["minX"], z["minY"], z["minZ"]}, {z["maxX"], z["maxY"], z["maxZ"]}}
            : ear::Zone{false,
                        {z["minAzimuth"], z["minElevation"]},
                        {z["maxAzimuth"], z["maxElevation"]}});
  }
  const json divergence = item.value("objectDivergence", json::object());
  ear::ObjectParameters object{
      .place = place_of(item["position"]),
      .size = size_of(item),
      .gain = item.value("gain", 1.0),
      .diffuse = item.value("diffuse", 0.0),
      .divergence = {divergence.value("value", 0.0), divergence.value("azimuthRange", 45.0),
                     divergence.value("positionRange", 0.0)},
      .screen_ref = item.value("screenRef", false),
      .edge_lock = edge_lock_of(item),
      .zones = zones};
  if (item.contains("channelLock"))
    object.lock_distance = item["channelLock"].value("maxDistance", double{INFINITY});
  // The reference takes height for y and depth for z, against ADM and its own conversion.
  if (item.contains("cartesian")) std::swap(object.size.height, object.size.depth);
  const ear::SplitGains gains =
      calculator_for(item).object(object, screen_of(item, "referenceScreen").value());
  check_gains(item, gains.direct, "direct_gains");
  check_gains(item, gains.diffuse, "diffuse_gains");
}

}  // namespace

TEST_CASE("polar objects have the EAR's gains, on every SIMD target") {
  const std::vector<json> cases = read_cases("ear/objects-polar.jsonl");
  REQUIRE(cases.size() == 408);
  on_every_simd_target([&] {
    for (const json& item : cases) check_object(item);
  });
}

TEST_CASE("Cartesian objects have the EAR's gains") {
  const std::vector<json> cases = read_cases("ear/objects-cartesian.jsonl");
  REQUIRE(cases.size() == 208);
  for (const json& item : cases) check_object(item);
}

TEST_CASE("DirectSpeakers channels have the EAR's gains") {
  const json definitions = read_ear_file("common-definitions.json");
  const std::vector<json> cases = read_cases("ear/direct-speakers.jsonl");
  REQUIRE(cases.size() == 66);
  for (const json& item : cases) {
    const std::vector<std::string> labels = item.value("speakerLabels", json::array());
    std::string input_layout;
    for (const json& pack : definitions["direct_speakers_packs"]) {
      if (pack["id"] == item.value("audioPackFormatID", ""))
        input_layout = pack.value("mapping_input_layout", "");
    }
    const json frequency = item.value("frequency", json::object());
    const json& position = item["position"];
    ear::SpeakerParameters channel{
        .labels = labels,
        .place = place_of(position),
        .edge_lock = edge_lock_of(item),
        .is_low_passed = frequency.value("lowPass", 1e9) <= 200 && !frequency.contains("highPass"),
        .gain = item.value("gain", 1.0),
        .input_layout = input_layout};
    const std::string axes[] = {"azimuth", "elevation", "distance", "X", "Y", "Z"};
    for (std::size_t i = 0; i < 6; ++i) {
      if (position.contains(axes[i] + "Min")) channel.min[i % 3] = position[axes[i] + "Min"];
      if (position.contains(axes[i] + "Max")) channel.max[i % 3] = position[axes[i] + "Max"];
    }
    check_gains(item, calculator_for(item).direct_speaker(channel), "gains");
  }
}

TEST_CASE("positions and sizes convert between polar and Cartesian as in the EAR") {
  const std::vector<json> cases = read_cases("ear/conversion.jsonl");
  REQUIRE(cases.size() == 280);
  for (const json& item : cases) {
    INFO(item.dump());
    const ear::Place in = place_of(item["input"]);
    const ear::Place out = place_of(item["output"]);
    ear::Size size = size_of(item["input"]);
    double size_tolerance = 1e-6;
    if (const auto* polar = std::get_if<ear::Polar>(&in)) {
      const Vec3 error = ear::to_room(*polar) - std::get<Vec3>(out);
      CHECK(std::max({std::abs(error.x), std::abs(error.y), std::abs(error.z)}) <= 1e-6);
      size = ear::size_to_room(size, *polar);
    } else {
      const ear::Polar got = ear::from_room(std::get<Vec3>(in));
      const ear::Polar wanted = std::get<ear::Polar>(out);
      CHECK(std::abs(std::remainder(got.azimuth - wanted.azimuth, 360)) <= 1e-4);
      CHECK(std::abs(got.elevation - wanted.elevation) <= 1e-4);
      CHECK(std::abs(got.distance - wanted.distance) <= 1e-6);
      size = ear::size_from_room(size, got);
      size_tolerance = 1e-4;
    }
    const ear::Size wanted = size_of(item["output"]);
    CHECK(std::abs(size.width - wanted.width) <= size_tolerance);
    CHECK(std::abs(size.height - wanted.height) <= size_tolerance);
    CHECK(std::abs(size.depth - wanted.depth) <= 1e-6);
  }
}

TEST_CASE("loudspeakers have the EAR's places in the room") {
  const json file = read_ear_file("layouts.json");
  for (const json& layout : file["layouts"]) {
    const auto speakers = ear::speakers_of(*built_in_layout(layout["name"].get<std::string>()));
    for (std::size_t i = 0; i < speakers.size(); ++i) {
      const Vec3 place = ear::place_in_room(speakers[i]);
      CHECK(worst_gain_error(std::array{place.x, place.y, place.z},
                             layout["channels"][i]["allocentric_xyz"]) <= 1e-9);
    }
  }
}

TEST_CASE("the decorrelation filters are the EAR's") {
  const json file = read_ear_file("decorrelators.json");
  const auto speakers = ear::speakers_of(layout_of_case(file));
  CHECK(file["direct_path_delay_samples"] == ear::decorrelation_delay);
  REQUIRE(file["filters"].size() == speakers.size());
  for (std::size_t i = 0; i < speakers.size(); ++i) {
    const std::vector<double> taps = ear::decorrelation_filter(speakers, i);
    CHECK(worst_gain_error(std::span(taps).first(16), file["filters"][i]["taps_0_to_15"]) <= 1e-7);
    CHECK(worst_gain_error(std::span(taps).subspan(248, 16),
                           file["filters"][i]["taps_248_to_263"]) <= 1e-7);
  }
}

}  // namespace mda::test
