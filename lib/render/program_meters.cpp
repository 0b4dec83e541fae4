#include "render/program_meters.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "render/loudness_meter.hpp"

namespace mda {
namespace {

/// BS.1770-4, equation 2: the loudness of a power of 1.
constexpr double lufs_at_unit_power = -0.691;

std::uint32_t measurable_rate(std::uint32_t sample_rate) {
  if (sample_rate < 8000 || sample_rate > 384000)
    throw std::invalid_argument("loudness can be measured at 8 to 384 kHz");
  return sample_rate;
}

double mean_power(const std::vector<double>& powers) {
  if (powers.empty()) return 0;
  return std::accumulate(powers.begin(), powers.end(), 0.0) / static_cast<double>(powers.size());
}

/// Without those below -70 LUFS, and then without those below this share of the rest's mean.
std::vector<double> gated(std::vector<double> powers, double relative_gate) {
  const auto drop_below = [&powers](double gate) {
    std::erase_if(powers, [gate](double power) { return power < gate || std::isnan(power); });
  };
  drop_below(std::pow(10, (-70 - lufs_at_unit_power) / 10));
  drop_below(relative_gate * mean_power(powers));
  return powers;
}

}  // namespace

LoudnessWeighting::LoudnessWeighting(const Layout& layout, std::uint32_t sample_rate)
    : filter(measurable_rate(sample_rate)),
      lane_weights(loudness_weights(layout)),
      step((sample_rate + 5) / 10) {}

GatedMeter::GatedMeter(const LoudnessWeighting& weighting)
    : weighting_(weighting), states_(weighting.lane_weights.size()) {}

void GatedMeter::add(const Bus& bus, std::size_t first, std::size_t count) {
  if (filled_ == weighting_.step) end_step();  // It was paused.
  for (const std::size_t end = first + count; first < end;) {
    const std::size_t run = std::min(end - first, weighting_.step - filled_);
    for (std::size_t lane = 0; lane < states_.size(); ++lane)
      weigh(lane, bus.lane(lane).subspan(first, run));
    first += run;
    filled_ += run;
    if (filled_ == weighting_.step) end_step();
  }
}

void GatedMeter::pause() {
  static constexpr std::array<float, 256> silence{};
  while (filled_ != 0 && filled_ < weighting_.step) {
    const std::size_t run = std::min(silence.size(), weighting_.step - filled_);
    for (std::size_t lane = 0; lane < states_.size(); ++lane) weigh(lane, {silence.data(), run});
    filled_ += run;
  }
  std::fill(states_.begin(), states_.end(), kernels::KWeighting::State{});
}

void GatedMeter::weigh(std::size_t lane, std::span<const float> samples) {
  const double weight = weighting_.lane_weights[lane];
  if (weight == 0) return;
  energy_ += weight * kernels::k_weighted_energy(weighting_.filter, states_[lane], samples);
}

void GatedMeter::end_step() {
  powers_.push_back(static_cast<float>(energy_ / static_cast<double>(weighting_.step)));
  energy_ = 0;
  filled_ = 0;
}

std::vector<double> GatedMeter::windows(std::size_t length, std::size_t hop) const {
  std::vector<double> means;
  for (std::size_t first = 0; first + length <= powers_.size(); first += hop) {
    const std::span<const float> steps = std::span(powers_).subspan(first, length);
    means.push_back(std::accumulate(steps.begin(), steps.end(), 0.0) / static_cast<double>(length));
  }
  return means;
}

/// BS.1770-4: blocks of 400 ms, and a gate 10 LU down.
double GatedMeter::integrated() const {
  return lufs_at_unit_power + 10 * std::log10(mean_power(gated(windows(4, 1), 0.1)));
}

/// Tech 3342: windows of 3 s, a gate 20 LU down, and from the 10th percentile to the 95th.
double GatedMeter::range() const {
  std::vector<double> powers = gated(windows(30, 10), 0.01);
  if (powers.empty()) return 0;
  std::sort(powers.begin(), powers.end());
  const auto percentile = [&powers](double share) {
    return powers[std::lround(share * static_cast<double>(powers.size() - 1))];
  };
  return 10 * std::log10(percentile(0.95) / percentile(0.1));
}

TruePeakMeter::TruePeakMeter(std::size_t lanes, std::uint32_t sample_rate)
    : filter_(sample_rate), histories_(lanes) {}

void TruePeakMeter::add(const Bus& bus, std::size_t first, std::size_t count) {
  for (std::size_t lane = 0; lane < histories_.size(); ++lane) {
    History& history = histories_[lane];
    const std::span<const float> samples = bus.lane(lane).subspan(first, count);
    signal_.assign(history.begin(), history.end());
    signal_.insert(signal_.end(), samples.begin(), samples.end());
    peak_ = std::max(peak_, kernels::true_peak(filter_, signal_));
    std::copy_n(&signal_[count], history.size(), history.begin());
  }
}

double TruePeakMeter::decibels() const {
  return 20 * std::log10(double{peak_});
}

}  // namespace mda
