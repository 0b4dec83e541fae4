#include <doctest/doctest.h>

#include <map>
#include <numbers>
#include <numeric>

#include "ear/ear_cases.hpp"
#include "render/ear/hoa_decoder.hpp"
#include "render/ear/point_panner.hpp"

namespace mda::test {

TEST_CASE("the built-in layouts have the EAR's channels and nominal positions") {
  const nlohmann::json file = read_ear_file("layouts.json");
  REQUIRE(file["layouts"].size() == 10);
  for (const nlohmann::json& layout : file["layouts"]) {
    const auto speakers = ear::speakers_of(*built_in_layout(layout["name"].get<std::string>()));
    REQUIRE(speakers.size() == layout["channels"].size());
    for (std::size_t i = 0; i < speakers.size(); ++i) {
      const nlohmann::json& channel = layout["channels"][i];
      CHECK(speakers[i].name == channel["name"].get<std::string>());
      CHECK(std::remainder(speakers[i].nominal.azimuth - channel["azimuth"].get<double>(), 360) ==
            0);
      CHECK(speakers[i].nominal.elevation == channel["elevation"].get<double>());
    }
  }
}

TEST_CASE("point sources have the EAR's gains, on nominal and on moved loudspeakers") {
  std::map<std::string, ear::PointPanner> panners;
  std::size_t count = 0;
  for (const char* file : {"ear/point.jsonl", "ear/point-moved.jsonl"}) {
    for (const nlohmann::json& item : read_cases(file)) {
      const std::string room =
          item["layout"].dump() + item.value("real_positions", nlohmann::json()).dump();
      const ear::PointPanner& panner =
          panners.try_emplace(room, layout_of_case(item)).first->second;
      std::vector<double> gains(panner.size());
      panner.pan(ear::vector_of({item["azimuth"], item["elevation"]}), gains);
      INFO(item["id"].get<std::string>());
      CHECK(worst_gain_error(gains, item["gains"]) <= 1e-6);
      ++count;
    }
  }
  CHECK(count == 668);
}

TEST_CASE("a source moves without a jump on every built-in layout") {
  for (const std::string& name : built_in_layout_names()) {
    if (built_in_layout(name)->kind != Layout::Kind::loudspeakers) continue;
    const ear::PointPanner panner(*built_in_layout(name));
    std::vector<double> gains(panner.size());
    std::vector<double> before;
    double worst_step = 0;
    double least_power = 1;
    for (int step = 0; step <= 7200; ++step) {
      panner.pan(direction(step * 0.5, step / 40.0 - 90), gains);
      for (std::size_t i = 0; i < before.size(); ++i)
        worst_step = std::max(worst_step, std::abs(gains[i] - before[i]));
      least_power =
          std::min(least_power, std::inner_product(gains.begin(), gains.end(), gains.begin(), 0.0));
      before = gains;
    }
    INFO(name);
    CHECK(worst_step < 0.08);
    CHECK(least_power > (panner.size() == 2 ? 0.4999 : 0.9999));
  }
}

TEST_CASE("the EAR refuses loudspeakers that BS.2051 lacks") {
  Layout layout = *built_in_layout("5.1");
  layout.loudspeakers[0].name = "Wall";
  CHECK_THROWS_AS(ear::PointPanner{layout}, std::invalid_argument);
}

TEST_CASE("HOA decoders are the EAR's") {
  const std::map<std::string, std::string_view> uris = {
      {"SN3D", uri::sn3d}, {"N3D", uri::n3d}, {"FuMa", uri::fuma}};
  const nlohmann::json file = read_ear_file("hoa.json");
  REQUIRE(file["decoders"].size() == 12);
  for (const nlohmann::json& item : file["decoders"]) {
    const ear::PointPanner panner(layout_of_case(item));
    std::vector<int> acns(item["column_orders"].size());
    std::iota(acns.begin(), acns.end(), 0);
    const std::vector<double> matrix = ear::design_hoa_decoder(
        [&](Vec3 v, std::span<double> gains) { panner.pan(v, gains); }, panner.size(), acns);
    for (std::size_t output = 0; output < panner.size(); ++output) {
      std::vector<double> row;
      row.reserve(acns.size());
      for (const int acn : acns) {
        row.push_back(matrix[acn * panner.size() + output] *
                      ear::to_n3d(uris.at(item["normalization"]), acn));
      }
      CHECK(worst_gain_error(row, item["matrix_fibonacci_5200"][output]) <= 1e-6);
      CHECK(worst_gain_error(row, item["matrix"][output]) <= 2e-4);
    }
  }
}

TEST_CASE("harmonics and normalisations have their defining properties") {
  std::vector<double> values(256);
  ear::spherical_harmonics(direction(37, 21), 15, values);
  for (int n = 0; n <= 15; ++n) {
    const double* first = &values[n * n];
    CHECK(std::inner_product(first, first + 2 * n + 1, first, 0.0) == doctest::Approx(2 * n + 1));
  }
  ear::spherical_harmonics({0, 1, 0}, 15, values);
  for (int n = 1; n <= 15; ++n) {
    const int acn = n * n + 2 * n;
    CHECK(values[acn] / ear::to_n3d(uri::sn2d, acn) == doctest::Approx(1));
    CHECK(values[acn] / ear::to_n3d(uri::n2d, acn) == doctest::Approx(std::numbers::sqrt2));
  }
  // FuMa's channels, other than W, peak at 1.
  std::vector<double> peaks(16);
  for (int azimuth = 0; azimuth <= 90; azimuth += 15) {
    for (int tenths = 0; tenths <= 900; ++tenths) {
      ear::spherical_harmonics(direction(azimuth, tenths / 10.0), 3, values);
      for (int acn = 1; acn < 16; ++acn)
        peaks[acn] = std::max(peaks[acn], std::abs(values[acn]) / ear::to_n3d(uri::fuma, acn));
    }
  }
  for (int acn = 1; acn < 16; ++acn) CHECK(peaks[acn] == doctest::Approx(1));
  CHECK(ear::to_n3d(uri::fuma, 16) == 0);
}

}  // namespace mda::test
