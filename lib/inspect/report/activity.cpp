#include "inspect/report/activity.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "processing/render_chain.hpp"
#include "render/loudness_meter.hpp"

namespace mda {
namespace {

constexpr double max_bins = 1024;
/// At ten characters each, these keep the page under 5 MB.
constexpr std::size_t max_poses = 380'000;

/// Times that differ only by rounding must fall on the same tick.
std::uint32_t first_tick_from(double seconds, double tick_seconds) {
  return static_cast<std::uint32_t>(std::ceil(seconds / tick_seconds - 1e-6));
}

}  // namespace

struct Activity::StereoMeter {
  explicit StereoMeter(std::uint32_t rate)
      : sample_rate(rate), meter(room.layout, rate, LoudnessMeter::Wants::integrated) {}

  std::uint32_t sample_rate;
  Room room{*built_in_layout("stereo"), {}};
  RenderChain chain{room};
  LoudnessMeter meter;
  std::uint64_t metered = 0;
};

Activity::Activity(const Summary& summary) : summary_(summary) {}

Activity::~Activity() = default;

void Activity::add(Decoder::Step step, const Decoder& decoder) {
  if (step == Decoder::Step::packet) return;
  const double rate = std::max(decoder.sample_rate(), 1U);
  if (step == Decoder::Step::gap) {
    seconds_ += static_cast<double>(decoder.gap()) / rate;
    return;
  }
  const Frame& frame = decoder.frame();
  make_room_until(seconds_ + frame.duration / rate);
  meter(frame);
  assets_.index(frame.assets);
  for (const Slice& slice : frame.slices) {
    add_slice(slice, slice.duration / rate);
    seconds_ += slice.duration / rate;
    while (pose_count_ > max_poses) halve_ticks();
  }
}

void Activity::make_room_until(double seconds) {
  while (seconds / tick_seconds_ >= PoseSeries::max_ticks - 1) halve_ticks();
  for (; seconds / bin_seconds_ >= max_bins; bin_seconds_ *= 2) {
    loudness_.halve();
    for (auto& [entity, track] : tracks_) track.levels.halve();
  }
}

void Activity::halve_ticks() {
  tick_seconds_ *= 2;
  pose_count_ = 0;
  for (auto& [entity, track] : tracks_) {
    track.poses.halve();
    pose_count_ += track.poses.size();
  }
}

void Activity::add_slice(const Slice& slice, double seconds) {
  const std::uint32_t begin = first_tick_from(seconds_, tick_seconds_);
  const std::uint32_t end = first_tick_from(seconds_ + seconds, tick_seconds_);
  for_each_entity(slice.entities, [&](const Entity& entity) {
    const EntitySummary* known = source_of(entity) != nullptr ? summary_.find(entity.id) : nullptr;
    if (known == nullptr || (tracks_.size() == max_tracks && !tracks_.contains(known))) return;
    Track& track = tracks_[known];
    add_level(track.levels, power_of(*source_of(entity), slice.duration), seconds_,
              seconds_ + seconds);
    if (begin == end || !std::holds_alternative<Object>(entity.body)) return;
    pose_count_ -= track.poses.size();
    track.poses.add(begin, end, motion_of(entity));
    pose_count_ += track.poses.size();
  });
}

void Activity::add_level(LevelSeries& series, double power, double begin, double end) const {
  const auto last = static_cast<std::size_t>(end / bin_seconds_);
  for (auto bin = static_cast<std::size_t>(begin / bin_seconds_); bin <= last; ++bin) {
    const double bin_start = static_cast<double>(bin) * bin_seconds_;
    const double overlap = std::min(end, bin_start + bin_seconds_) - std::max(begin, bin_start);
    if (overlap > 1e-7) series.add(bin, power, overlap);
  }
}

double Activity::power_of(const Source& source, std::size_t samples) {
  const Asset* asset = source.external_uri ? nullptr : assets_.find(source.asset);
  if (asset == nullptr || samples == 0 || sample_count(*asset) == 0) return 0;
  std::array<float, 16> sums{};  // Several, so that the loop vectorises.
  samples_.resize((samples / sums.size() + 1) * sums.size());
  read_samples(*asset, source.offset.value_or(0), std::span(samples_).first(samples));
  std::fill(&samples_[samples], samples_.data() + samples_.size(), 0.0F);
  for (std::size_t n = 0; n < samples_.size(); n += sums.size()) {
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += samples_[n + k] * samples_[n + k];
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0) / static_cast<double>(samples) *
         std::pow(10.0, source.gain.value_or(Decibels{}).value / 10);
}

void Activity::meter(const Frame& frame) {
  if (frame.sample_rate != 48000 && frame.sample_rate != 96000) return;
  if (meter_ == nullptr || meter_->sample_rate != frame.sample_rate)
    meter_ = std::make_unique<StereoMeter>(frame.sample_rate);
  const Bus& bus = meter_->chain.render(frame);
  const std::size_t hop = frame.sample_rate / 10;
  for (std::size_t first = 0, count = 0; first < bus.samples(); first += count) {
    count = std::min(bus.samples() - first, hop - meter_->metered % hop);
    meter_->meter.add(bus, first, count);
    meter_->metered += count;
    if (meter_->metered % hop != 0) continue;
    const double now = seconds_ + static_cast<double>(first + count) / frame.sample_rate;
    add_level(loudness_, std::pow(10, meter_->meter.momentary() / 10), std::max(now - 0.1, 0.0),
              now);
  }
}

const Activity::Track* Activity::track_of(const EntitySummary& entity) const {
  const auto found = tracks_.find(&entity);
  return found != tracks_.end() ? &found->second : nullptr;
}

void Activity::write_fields(JsonWriter& json) const {
  json.field("seconds", seconds_);
  json.field("binSeconds", bin_seconds_);
  json.field("tickSeconds", tick_seconds_);
  json.field("isCut", tracks_.size() == max_tracks || !summary_.is_complete);
  if (meter_ != nullptr) json.field("integrated", meter_->meter.integrated());
  json.key("loudness").array(loudness_.decibels(), [&json](float level) {
    json.value(std::round(10 * level) / 10);
  });
}

}  // namespace mda
