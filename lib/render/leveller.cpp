#include "render/leveller.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "model/channels.hpp"
#include "model/drc_curves.hpp"
#include "model/text.hpp"
#include "render/object_gains.hpp"

namespace mda {
namespace {

// The time constants with which the gain of DRC falls and rises.
constexpr double attack_seconds = 0.1;
constexpr double release_seconds = 1;
/// Loudness is read ten times a second, once its window of 400 ms is full.
constexpr std::uint32_t readings_per_second = 10;
constexpr std::uint32_t readings_per_window = 4;
constexpr std::size_t gain_run = 512;
/// A stream has only 62 levels to put points at.
constexpr std::size_t most_points = 256;

/// The curve runs from (-61, -61) through its points, which may come in any order, to (0, 0).
double curve_gain(std::span<const DrcPoint> points, double level) {
  DrcPoint below{{-61}, {-61}};
  DrcPoint above{{0}, {0}};
  if (!(level > below.in.value)) return 0;
  level = std::min(level, 0.0);
  for (const DrcPoint& point : points) {
    if (point.in.value <= level && point.in >= below.in) below = point;
    if (point.in.value >= level && point.in <= above.in) above = point;
  }
  const double span = above.in.value - below.in.value;
  return std::lerp(double{below.out.value}, double{above.out.value},
                   span > 0 ? (level - below.in.value) / span : 0) -
         level;
}

std::optional<float> highest_value(const std::optional<Loudness>& loudness) {
  if (!loudness || loudness->values.empty()) return std::nullopt;
  return *std::max_element(loudness->values.begin(), loudness->values.end());
}

}  // namespace

std::optional<KnownLoudness> declared_loudness(List<Extension> extensions,
                                               const Layout& layout) noexcept {
  const auto* program = find_extension<ProgramExtension>(extensions);
  if (program == nullptr) return std::nullopt;
  const auto lanes = layout.kind != Layout::Kind::loudspeakers
                         ? 2
                         : std::count_if(layout.loudspeakers.begin(), layout.loudspeakers.end(),
                                         [](const Loudspeaker& l) { return l.channel; });
  std::optional<KnownLoudness> best;
  std::ptrdiff_t least_distance = PTRDIFF_MAX;
  for (const LoudnessProfile& profile : program->loudness) {
    const std::string_view name = profile.configuration.value_or("");
    const StandardLayout* standard = layout_with_soundfield(name);
    const bool is_this = standard != nullptr ? standard->answers_to(layout.soundfield)
                                             : !name.empty() && same_uri(name, layout.soundfield);
    const std::ptrdiff_t distance = is_this ? -1
                                    : standard != nullptr
                                        ? std::abs(std::ssize(standard->channels()) - lanes)
                                        : 1000;
    const std::optional<float> integrated = highest_value(profile.integrated);
    if (!integrated || distance >= least_distance) continue;
    least_distance = distance;
    best = {*integrated, highest_value(profile.true_peak), !is_this && !name.empty()};
  }
  return best;
}

std::optional<float> stream_target_loudness(List<Extension> extensions) noexcept {
  const auto* program = find_extension<ProgramExtension>(extensions);
  if (program == nullptr || !program->target_loudness) return std::nullopt;
  const std::string_view units = program->target_loudness->units;
  if (units != uri::lufs && units != uri::lkfs) return std::nullopt;
  // Beyond its range, a target could be deafening.
  const std::optional<float> target = highest_value(program->target_loudness);
  const bool is_in_range = target && *target > -35.05F && *target < -3.95F;
  return is_in_range ? target : std::nullopt;
}

FoundDrcCurve find_drc_curve(List<Extension> extensions, std::string_view name) noexcept {
  const auto* program = find_extension<ProgramExtension>(extensions);
  if (program == nullptr || !program->drc || name.empty()) return {};
  FoundDrcCurve guess;  // A later profile of the same name may have a curve of its own.
  for (const DrcProfile& profile : program->drc->profiles) {
    if (profile.uri != name && !equal_ignoring_case(last_word_of(profile.uri), name)) continue;
    if (profile.curve) return {&*profile.curve};
    const DrcProfile* ours = ready_made_profile_for(profile.uri);
    if (ours == nullptr) continue;
    if (ours->uri == profile.uri) return {&*ours->curve};
    guess = {&*ours->curve, true};
  }
  return guess;
}

Leveller::Leveller(const Room& room, const RenderSettings& settings)
    : layout_(room.layout), findings_(settings.diagnostics), may_allocate_(true) {
  curve_.reserve(most_points);
  if (!settings.limits.preallocate) return;
  for (const std::uint32_t rate : {48000, 96000}) meter_for(rate);
  may_allocate_ = false;
}

LoudnessMeter* Leveller::meter_for(std::uint32_t sample_rate) {
  if (const auto known = meters_.find(sample_rate); known != meters_.end()) return &known->second;
  if (!may_allocate_) return nullptr;
  try {
    if (meters_.size() > 2) meters_.clear();
    return &meters_.try_emplace(sample_rate, layout_, sample_rate, LoudnessMeter::Wants::momentary)
                .first->second;
  } catch (const std::exception&) {
    return nullptr;
  }
}

void Leveller::reset() noexcept {
  metered_ = 0;
  has_played_ = false;
  drc_goal_ = drc_gain_ = 1;
}

std::optional<float> Leveller::target_for(const Frame& frame, const Listener& listener) {
  if (!listener.uses_stream_target_loudness) return listener.target_loudness;
  if (const std::optional<float> own = stream_target_loudness(frame.extensions)) return own;
  if (!listener.target_loudness) findings_.once(rule::target_absent);
  return listener.target_loudness;
}

void Leveller::aim_at_target(const Frame& frame, const Listener& listener) {
  const std::optional<float> target = target_for(frame, listener);
  std::optional<KnownLoudness> known =
      target ? declared_loudness(frame.extensions, layout_) : std::nullopt;
  if (measured) known = measured;
  if (target && !known) findings_.once(rule::loudness_unknown);
  const float decibels = target && known ? *target - known->integrated : 0;
  if (target && known && known->true_peak > -decibels) {
    findings_.once(rule::peak_clips, {}, {}, std::round(10 * (*known->true_peak + decibels)) / 10);
  }
  const std::optional<float> earlier =
      std::exchange(mean_level_, target && known ? std::optional(known->integrated) : std::nullopt);
  // Gliding would start a loud programme at the gain of the quiet one before it.
  const bool is_louder_program =
      continuity_.starts_program_with(frame) && earlier && mean_level_ > earlier;
  target_gain_.set(amplitude_of({decibels}) - 1, !has_played_ || is_louder_program);
  has_played_ = true;
}

/// With a target, the mean level must stay where the steady gain puts it. A pause must not pull
/// the gain down either, since it is slow to rise again.
double Leveller::drc_decibels(double level) const {
  const double gain = curve_gain(curve_, level);
  if (!mean_level_) return gain;
  const double shifted = gain - curve_gain(curve_, *mean_level_);
  return level > *mean_level_ ? shifted : std::max(shifted, 0.0);
}

void Leveller::start(const Frame& frame, const Listener& listener) noexcept {
  sample_rate_ = std::max(frame.sample_rate, 1U);
  const auto [curve, is_guess] = find_drc_curve(frame.extensions, listener.drc_profile());
  meter_ = curve != nullptr ? meter_for(frame.sample_rate) : nullptr;
  if (meter_ != nullptr) {
    if (is_guess) findings_.once(rule::drc_built_in, {}, listener.drc_profile());
    const DrcPoint* points = curve->points.begin();
    curve_.assign(points, points + std::min(curve->points.size(), most_points));
  } else if (!frame.slices.empty()) {
    if (!listener.drc_profile().empty())
      findings_.once(rule::drc_unknown, {}, listener.drc_profile());
    drc_goal_ = 1;
    metered_ = 0;
  }
  if (!frame.slices.empty()) aim_at_target(frame, listener);
  is_active_ = meter_ != nullptr || drc_gain_ != 1 || target_gain_.value() != 0 ||
               target_gain_.target() != 0;
}

void Leveller::process(const Bus& bus, std::size_t first, std::size_t count) noexcept {
  if (!is_active_) return;
  const std::size_t hop = std::max(sample_rate_ / readings_per_second, 1U);
  for (const std::size_t end = first + count; first < end;) {
    const std::size_t run = std::min({end - first, hop - metered_ % hop, gain_run});
    if (meter_ != nullptr) meter_->add(bus, first, run);
    apply(bus, first, run);
    first += run;
    if (meter_ == nullptr) continue;
    metered_ += run;
    if (metered_ % hop == 0 && metered_ >= readings_per_window * hop)
      drc_goal_ = std::pow(10, drc_decibels(meter_->momentary()) / 20);
  }
}

void Leveller::apply(const Bus& bus, std::size_t first, std::size_t count) {
  const auto sample_rate = static_cast<float>(sample_rate_);
  const double step =
      1 / ((drc_goal_ < drc_gain_ ? attack_seconds : release_seconds) * sample_rate + 1);
  std::array<float, gain_run> gains;
  for (std::size_t n = 0; n < count; ++n) {
    drc_gain_ = std::abs(drc_goal_ - drc_gain_) > 1e-7 ? drc_gain_ + (drc_goal_ - drc_gain_) * step
                                                       : drc_goal_;
    target_gain_.advance(1 / sample_rate);
    gains[n] = static_cast<float>(drc_gain_) * (1 + target_gain_.value());
  }
  for (std::size_t lane = 0; lane < bus.lane_count(); ++lane) {
    float* samples = &bus.lane(lane)[first];
    for (std::size_t n = 0; n < count; ++n) samples[n] *= gains[n];
  }
}

}  // namespace mda
