// The vector meters against libebur128, and against the signals of EBU Tech 3341.
#include <doctest/doctest.h>
#include <ebur128.h>

#include <cmath>
#include <numbers>

#include "render/program_meters.hpp"
#include "support/audio.hpp"
#include "support/simd.hpp"

namespace mda::test {
namespace {

struct MeterReadings {
  double integrated = 0;
  double range = 0;
  double true_peak = 0;
};

using FloatLanes = std::vector<std::vector<float>>;

std::vector<float> as_floats(const Signal& signal) {
  return {signal.begin(), signal.end()};
}

/// The signal is given in pieces of awkward lengths.
MeterReadings our_readings(const FloatLanes& lanes, std::uint32_t rate, const char* layout) {
  const LoudnessWeighting weighting(*built_in_layout(layout), rate);
  GatedMeter meter(weighting);
  TruePeakMeter peak(lanes.size(), rate);
  Bus bus(lanes.size(), false);
  constexpr std::size_t lengths[] = {1, 7, 0, 2048, 23, 20001};
  for (std::size_t first = 0, turn = 0; first < lanes[0].size(); ++turn) {
    const std::size_t count = std::min(lengths[turn % std::size(lengths)], lanes[0].size() - first);
    bus.start(count + 3);
    for (std::size_t lane = 0; lane < lanes.size(); ++lane)
      std::copy_n(&lanes[lane][first], count, bus.lane(lane).data() + 3);
    meter.add(bus, 3, count);
    peak.add(bus, 3, count);
    first += count;
  }
  return {meter.integrated(), meter.range(), peak.decibels()};
}

/// Its default order of channels is that of 5.1.
MeterReadings libebur128_readings(const FloatLanes& lanes, std::uint32_t rate) {
  const auto count = static_cast<unsigned>(lanes.size());
  ebur128_state* state =
      ebur128_init(count, rate, EBUR128_MODE_I | EBUR128_MODE_LRA | EBUR128_MODE_TRUE_PEAK);
  std::vector<float> interleaved(count * lanes[0].size());
  for (std::size_t n = 0; n < interleaved.size(); ++n) interleaved[n] = lanes[n % count][n / count];
  ebur128_add_frames_float(state, interleaved.data(), lanes[0].size());
  MeterReadings readings;
  ebur128_loudness_global(state, &readings.integrated);
  ebur128_loudness_range(state, &readings.range);
  double highest = 0;
  for (unsigned lane = 0; lane < count; ++lane) {
    double peak = 0;
    ebur128_true_peak(state, lane, &peak);
    highest = std::max(highest, peak);
  }
  readings.true_peak = 20 * std::log10(highest);
  ebur128_destroy(&state);
  return readings;
}

void check_against_libebur128(const FloatLanes& lanes, std::uint32_t rate, const char* layout) {
  CAPTURE(rate);
  const MeterReadings wanted = libebur128_readings(lanes, rate);
  REQUIRE(std::isfinite(wanted.integrated));
  on_every_simd_target([&] {
    const MeterReadings found = our_readings(lanes, rate, layout);
    CHECK(std::abs(found.integrated - wanted.integrated) < 0.002);
    CHECK(std::abs(found.range - wanted.range) < 0.002);
    CHECK(std::abs(found.true_peak - wanted.true_peak) < 0.002);
  });
}

TEST_CASE("the meters agree with libebur128 on 5.1 that swells, pauses and falls under the gates") {
  constexpr std::uint32_t rate = 16000;
  constexpr double levels[] = {0.1, 1, 0.5, 0, 0, 1e-4, 0.02, 0.01, 0.03, 0.3, 0.02, 0.05, 0.8};
  FloatLanes lanes;
  for (unsigned lane = 0; lane < 6; ++lane) {
    Signal signal = noise(std::size(levels) * rate, lane + 1, 24, lane == 3 ? 0.9 : 0.05 * lane);
    for (std::size_t n = 0; n < signal.size(); ++n) signal[n] *= levels[n / rate];
    lanes.push_back(as_floats(signal));
  }
  CHECK(libebur128_readings(lanes, rate).range > 10);
  check_against_libebur128(lanes, rate, "5.1");
}

TEST_CASE("the meters agree with libebur128 from the deepest bass to the top, at any rate") {
  for (const int rate : {8000, 11025, 44100, 48000, 96000, 192000, 384000}) {
    for (const double hertz : {10.0, 40.0, 1700.0, 0.41 * rate}) {
      CAPTURE(hertz);
      check_against_libebur128({as_floats(tone(rate / 2, hertz, 0.9, rate))}, rate, "mono");
    }
  }
}

TEST_CASE("a large offset does not hide a quiet tone from the meter") {
  Signal signal = tone(96000, 1000, 0.001);
  for (std::size_t n = 0; n < signal.size(); ++n)
    signal[n] += 0.9 * std::min(static_cast<double>(n) / 48000, 1.0);
  check_against_libebur128({as_floats(signal)}, 48000, "mono");
}

TEST_CASE("the meters read the tones of EBU Tech 3341, cases 1 and 16, on every processor") {
  const std::vector<float> steady = as_floats(tone(48000, 1000, std::pow(10, -23.0 / 20)));
  std::vector<float> between(4800);
  for (std::size_t i = 0; i < between.size(); ++i) {
    const auto n = static_cast<double>(i);
    between[i] = static_cast<float>(std::min(1.0, n / 480) * 0.5 *
                                    std::sin(std::numbers::pi * (n / 2 + 0.25)));
  }
  on_every_simd_target([&] {
    CHECK(std::abs(our_readings({steady, steady}, 48000, "stereo").integrated + 23) < 0.1);
    const double peak = our_readings({between, between}, 48000, "stereo").true_peak;
    CHECK(peak > -6.4);
    CHECK(peak < -5.8);
  });
}

TEST_CASE("silence has no loudness and no peak") {
  const MeterReadings found = our_readings({std::vector<float>(48000)}, 48000, "mono");
  CHECK(found.integrated == -HUGE_VAL);
  CHECK(found.range == 0);
  CHECK(found.true_peak == -HUGE_VAL);
}

}  // namespace
}  // namespace mda::test
