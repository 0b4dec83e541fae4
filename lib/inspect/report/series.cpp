#include "inspect/report/series.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace mda {
namespace {

void append_digits(std::string& text, std::uint32_t value, int count) {
  constexpr char alphabet[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-_";
  while (count-- > 0) text += alphabet[(value >> (6 * count)) & 63];
}

std::uint16_t rounded(float value) {
  return static_cast<std::uint16_t>(std::lround(value));
}

}  // namespace

void LevelSeries::add(std::size_t bin, double power, double seconds) {
  if (bin >= bins_.size()) bins_.resize(bin + 1);
  bins_[bin].energy += static_cast<float>(power * seconds);
  bins_[bin].seconds += static_cast<float>(seconds);
}

void LevelSeries::halve() {
  const std::vector<Bin> fine = std::exchange(bins_, std::vector<Bin>((bins_.size() + 1) / 2));
  for (std::size_t i = 0; i < fine.size(); ++i) {
    bins_[i / 2].energy += fine[i].energy;
    bins_[i / 2].seconds += fine[i].seconds;
  }
}

std::vector<float> LevelSeries::decibels() const {
  std::vector<float> levels;
  levels.reserve(bins_.size());
  for (const Bin& bin : bins_)
    levels.push_back(bin.energy > 0 ? 10 * std::log10(bin.energy / bin.seconds) : silent.value);
  return levels;
}

std::string LevelSeries::digits() const {
  const std::vector<float> levels = decibels();
  std::string text;
  for (std::size_t i = 0; i < bins_.size(); ++i) {
    append_digits(
        text, bins_[i].seconds > 0 ? rounded(std::clamp(63 + levels[i] / 1.5F, 1.0F, 63.0F)) : 0,
        1);
  }
  return text;
}

void PoseSeries::set(std::uint32_t tick, Pose pose) {
  while (!keys_.empty() && keys_.back().tick >= tick) keys_.pop_back();
  if (pose != (keys_.empty() ? Pose{} : keys_.back().pose)) keys_.push_back({tick, pose});
}

void PoseSeries::add(std::uint32_t begin, std::uint32_t end, const Motion& motion) {
  set(begin,
      {rounded(10 * (std::remainder(motion.azimuth, 360.0F) + 180)),
       rounded(10 * (std::clamp(motion.elevation, -90.0F, 90.0F) + 90)),
       static_cast<std::uint16_t>(256 * rounded(motion.aperture) + rounded(motion.divergence))});
  set(end, {});
}

void PoseSeries::halve() {
  std::vector<Key> fine;
  fine.swap(keys_);
  for (const Key& key : fine) set((key.tick + 1) / 2, key.pose);
}

std::string PoseSeries::digits() const {
  std::string text;
  for (const Key& key : keys_) {
    append_digits(text, key.tick, 3);
    append_digits(text, key.pose.azimuth, 2);
    append_digits(text, key.pose.elevation, 2);
    append_digits(text, key.pose.extent, 3);
  }
  return text;
}

}  // namespace mda
