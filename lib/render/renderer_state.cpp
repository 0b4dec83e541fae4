#include "render/renderer_state.hpp"

#include <algorithm>
#include <cmath>

namespace mda {
namespace {

/// A player's block: about what a sound card at its lowest latency takes at once.
constexpr std::size_t small_block = 64;
constexpr std::size_t most_expected = 128;

bool holds_id(List<Entity> entities, std::uint32_t id, bool needs_switch,
              std::uint32_t depth_left) {
  return std::any_of(entities.begin(), entities.end(), [&](const Entity& entity) {
    if (entity.id == id && !needs_switch) return true;
    const bool is_switch = std::holds_alternative<Switch>(entity.body);
    return depth_left != 0 &&
           holds_id(members_of(entity), id, needs_switch && !is_switch, depth_left - 1);
  });
}

/// Takes one from `budget` for each entity. False if that runs out.
bool fits_budget(List<Entity> entities, std::uint32_t depth_left, std::uint64_t& budget) {
  if (entities.size() > budget) return false;
  budget -= entities.size();
  return depth_left == 0 ||
         std::all_of(entities.begin(), entities.end(), [&](const Entity& entity) {
           return fits_budget(members_of(entity), depth_left - 1, budget);
         });
}

}  // namespace

Renderer::State::State(const Layout& layout, const RenderSettings& settings, Pace pace)
    : pace_(pace),
      sink_(std::make_shared<SinkGuard>(settings.diagnostics)),
      settings_(sink_->guarded(settings)),
      room_(layout, settings_),
      mixer_(room_, settings_),
      mix_(room_.routing.lane_count(), settings.limits.preallocate),
      fader_(room_.routing.lane_count()),
      output_(room_, settings_,
              pace == Pace::small_blocks ? small_block : Convolver::longest_block),
      findings_(settings_.diagnostics) {
  expected_.reserve(most_expected);
  if (settings.diagnostics != nullptr) check_ = std::make_unique<FrameCheck>(settings_);
}

void Renderer::State::start_frame(const Frame& frame) noexcept {
  report_missing_ids(frame);
  mixer_.mix(frame, mix_);
  sample_rate_ = frame.sample_rate;
  if (frame.duration != 0) is_broken_off_ = false;
  start_output(frame, false);
  listener().is_playing = true;
}

void Renderer::State::start_gap(std::size_t samples) noexcept {
  // After a gap at the very start, the sound begins as it would with no gap.
  if (listener().is_playing) break_off();
  mix_.start(samples);
  start_output({.sample_rate = sample_rate_}, true);
}

void Renderer::State::start_output(const Frame& frame, bool is_gap) {
  fader_.start(mix_, is_gap);
  output_.start(mix_, frame, listener());
  processed_ = taken_ = 0;
}

void Renderer::State::break_off() noexcept {
  forget_gains();
  if (!is_broken_off_) fader_.break_off(sample_rate_);
  is_broken_off_ = true;
}

void Renderer::State::take(PlanarOutput out, std::size_t first, std::size_t count) noexcept {
  for (const std::size_t end = first + count; first < end;) {
    if (taken_ == processed_) {
      const std::size_t block =
          pace_ == Pace::whole_frames ? left() : std::min(left(), output_.rest_of_block());
      fader_.process(mix_, processed_, block);
      result_ = &output_.advance(mix_, processed_, block);
      processed_ += block;
    }
    const std::size_t run = std::min(end - first, processed_ - taken_);
    for (std::size_t channel = 0; channel < channel_count(); ++channel) {
      if (channel < out.size() && out[channel] != nullptr) {
        std::copy_n(&result_->lane(channel)[taken_], run, out[channel] + first);
      } else {
        findings_.once(rule::output_missing, {}, {}, static_cast<double>(channel));
      }
    }
    taken_ += run;
    first += run;
  }
}

void Renderer::State::reset() noexcept {
  forget_gains();
  fader_.reset();
  output_.reset();
  mix_.start(0);
  processed_ = taken_ = 0;
  listener().is_playing = false;
  is_broken_off_ = false;
  was_reset_ = true;
}

bool Renderer::State::was_reset() noexcept {
  const bool result = was_reset_;
  was_reset_ = false;
  return result;
}

bool Renderer::State::is_walkable(const Frame& frame) const noexcept {
  // A slice that is merely over the limit still plays in part.
  constexpr std::uint64_t spare_entities = 1 << 16;
  return std::all_of(frame.slices.begin(), frame.slices.end(), [this](const Slice& slice) {
    std::uint64_t budget = settings_.limits.entities_per_slice + spare_entities;
    return fits_budget(slice.entities, settings_.limits.nesting, budget);
  });
}

void Renderer::State::check(const Frame& frame) noexcept {
  if (check_) check_->check(frame);
}

void Renderer::State::expect(std::uint32_t id, bool in_switch) noexcept {
  if (expected_.size() < most_expected) expected_.push_back({id, in_switch});
}

void Renderer::State::report_missing_ids(const Frame& frame) {
  for (const Expected& expected : expected_) {
    const bool is_found =
        std::any_of(frame.slices.begin(), frame.slices.end(), [&](const Slice& slice) {
          return holds_id(slice.entities, expected.id, expected.in_switch,
                          settings_.limits.nesting);
        });
    if (is_found) continue;
    findings_.once(expected.in_switch ? rule::selection_unknown : rule::adjustment_unknown,
                   expected.id);
  }
  expected_.clear();
}

bool Renderer::State::is_number(float value, std::string_view what) noexcept {
  if (std::isnan(value)) findings_.report(rule::choice_not_a_number, {}, what);
  return !std::isnan(value);
}

float Renderer::State::held_level(float decibels, std::string_view what) noexcept {
  // With the stream's own levels this stays below 200 dB, which amplitude_of() would mute.
  constexpr float highest = 100;
  if (decibels > highest) findings_.report(rule::choice_held, {}, what, highest);
  return std::min(decibels, highest);
}

}  // namespace mda
