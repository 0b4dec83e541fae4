#include "formats/spatdif/source_animation.hpp"

#include <algorithm>
#include <cmath>

#include "model/channels.hpp"
#include "model/edit.hpp"
#include "support/text/words.hpp"

namespace mda::spatdif {
namespace {

constexpr double loudest_decibels = 25;

}  // namespace

List<ChannelException> routes_to(std::size_t physical_channel, Arena& arena) {
  std::vector<ChannelException> routes;
  const auto add = [&](std::string_view target, std::string_view channel) {
    const std::vector<ChannelGain> gain = {{{channel}, {}}};
    const std::span<ChannelGain> kept = arena.copy_array(gain);
    routes.push_back({{target}, kept});
  };
  add("", arena.copy_text(output_uri(physical_channel)));
  for (const std::string_view name : {"stereo", "5.1", "7.1"}) {
    const StandardLayout& layout = *layout_called(name);
    const ChannelList channels = layout.channels();
    if (physical_channel <= channels.size() && !channels[physical_channel - 1].is_lfe())
      add(layout.soundfields[0], channels[physical_channel - 1].uri);
  }
  const std::span<ChannelException> kept = arena.copy_array(routes);
  return kept;
}

/// Follows a source's state (6) through its moments.
class SourceAnimation::Builder {
 public:
  Builder(SourceAnimation& animation, const Score& score, Arena& arena, Losses& report)
      : animation_(animation), score_(score), arena_(arena), report_(report) {}

  void play(Moment moment, std::uint64_t time) {
    now_ = time;
    if (moment.front().removes_source()) {
      state_.reset();
      return;
    }
    const bool is_new = !state_;
    if (is_new) appear();
    // What is said of interpolation now governs the way to later values, and not to these.
    place_since_ = is_new ? std::nullopt : state_->place_glides_since;
    gain_since_ = is_new ? std::nullopt : state_->gain_glides_since;
    has_new_media_ = std::any_of(moment.begin(), moment.end(),
                                 [](const Change& change) { return change.starts_media(); });
    for (const Change& change : moment) apply(change);
    settle(moment.back().line);
    if (moment.back().removes_source()) state_.reset();
  }

 private:
  struct State {
    Treatment treatment;
    bool has_place = false;
    std::optional<std::uint64_t> place_glides_since;
    std::optional<std::uint64_t> gain_glides_since;
  };

  /// 4.3: a source that comes back starts from the defaults.
  void appear() {
    state_.emplace(State{});
    animation_.place_.add(now_, {});
    animation_.media_gain_.add(now_, {});
    animation_.output_gain_.add(now_, {});
    if (score_.has_distance_cues) state_->treatment.cues = DistanceCues{};
    for (const Change& change : score_.defaults) apply(change);
  }

  void apply(const Change& change) {
    const auto interpolate = [&](std::optional<std::uint64_t>& since) {
      since = change.as<bool>() ? std::optional(since.value_or(now_)) : std::nullopt;
    };
    if (change.key == Key::interpolation || change.key == Key::position_interpolation)
      interpolate(state_->place_glides_since);
    if (change.key == Key::interpolation || change.key == Key::gain_interpolation)
      interpolate(state_->gain_glides_since);

    if (change.key == Key::position) {
      animation_.place_.add(now_, change.as<Coordinates>(), place_since_);
      state_->has_place = true;
      if (change.as<Coordinates>().spherical().numbers[2] > max_radius)
        report_.add("a distance beyond 2 was stored as radius 2");
    } else if (change.key == Key::media_gain || change.key == Key::output_gain) {
      const bool is_media = change.key == Key::media_gain;
      (is_media ? animation_.media_gain_ : animation_.output_gain_)
          .add(now_, change.as<Level>(), is_media && has_new_media_ ? std::nullopt : gain_since_);
      has_new_gain_ = true;
    } else if (change.key == Key::direct_to_one) {
      state_->treatment.snaps = change.as<bool>();
    } else if (change.key == Key::physical_channel) {
      route(change.as<std::size_t>());
    } else if (change.is_distance_cue()) {
      apply_cue(change);
    }
  }

  void route(std::size_t channel) {
    state_->treatment.physical_channel = channel;
    if (!animation_.routes_.contains(channel))
      animation_.routes_[channel] = routes_to(channel, arena_);
    // On other layouts it is panned, and its loudspeaker's position is the best guess.
    const auto sink =
        std::find_if(score_.sinks.begin(), score_.sinks.end(),
                     [&](const Sink& other) { return other.physical_channel == channel; });
    if (!state_->has_place && sink != score_.sinks.end()) animation_.place_.add(now_, sink->place);
  }

  void apply_cue(const Change& change) {
    DistanceCues cues = state_->treatment.cues.value_or(DistanceCues{});
    set_cue(cues, change.key, change.value);
    state_->treatment.cues = cues;
    cue_line_ = change.line;
  }

  void settle(int line) {
    Treatment treatment = state_->treatment;
    if (treatment.cues && treatment.cues->maximum <= treatment.cues->reference) {
      refuse(score_.place(cue_line_.value_or(line)),
             "maximum-distance must be greater than reference-distance");
    }
    if (treatment.physical_channel) treatment.cues.reset();  // 5.6.1: it is not rendered at all.
    if (treatment != animation_.treatment_.latest()) animation_.treatment_.add(now_, treatment);
    if (treatment.cues && treatment.cues->absorbs) animation_.ever_absorbs_ = true;
    const double amplitude =
        animation_.media_gain_.latest().amplitude() * animation_.output_gain_.latest().amplitude();
    if (has_new_gain_ && 20 * std::log10(amplitude) > loudest_decibels + 0.01)
      report_.add("a gain above +25 dB was lowered to that");
    has_new_gain_ = false;
  }

  SourceAnimation& animation_;
  const Score& score_;
  Arena& arena_;
  Losses& report_;
  std::optional<State> state_;  ///< Nothing while the source is absent.
  std::uint64_t now_ = 0;
  std::optional<std::uint64_t> place_since_;
  std::optional<std::uint64_t> gain_since_;
  std::optional<int> cue_line_;
  bool has_new_media_ = false;
  bool has_new_gain_ = false;
};

SourceAnimation::SourceAnimation(const SourceScore& source, const Score& score,
                                 std::uint32_t sample_rate, Arena& arena, Losses& report) {
  Builder builder(*this, score, arena, report);
  for (const Moment moment : source.moments())
    builder.play(moment, to_samples(moment[0].time, sample_rate));
}

void SourceAnimation::add_cuts(Interval frame, Cuts& cuts) const {
  place_.add_cuts(frame, cuts);
  media_gain_.add_cuts(frame, cuts);
  output_gain_.add_cuts(frame, cuts);
  treatment_.add_cuts(frame, cuts);
}

bool SourceAnimation::apply(Interval slice, SliceDetail /*detail*/, Entity& entity,
                            Arena& arena) const {
  const auto [azimuth, elevation, distance] = place_.at(slice.end).spherical().numbers;
  const Treatment& treatment = treatment_.held_at(slice.end);
  const double amplitude = media_gain_.at(slice.end).amplitude() *
                           output_gain_.at(slice.end).amplitude() *
                           (treatment.cues ? treatment.cues->amplitude(distance) : 1);
  set_motion(entity,
             {.azimuth = static_cast<float>(azimuth),
              .elevation = static_cast<float>(elevation),
              .radius = static_cast<float>(std::min(distance, max_radius)),
              .gain = static_cast<float>(std::min(20 * std::log10(amplitude), loudest_decibels))});
  if (treatment.physical_channel)
    std::get<Object>(entity.body).channel_exceptions = routes_.at(*treatment.physical_channel);
  // Any loudest loudspeaker is above a threshold of 0 (7.3.5.2.4 of MDA).
  if (treatment.snaps)
    entity.extensions = with_extension(entity.extensions, ObjectExtension{.snap = 0.0F}, arena);
  return true;
}

std::optional<double> SourceAnimation::cutoff_at(std::uint64_t time) const {
  const std::optional<DistanceCues>& cues = treatment_.held_at(time).cues;
  if (!cues || !cues->absorbs) return std::nullopt;
  return absorption_cutoff(place_.at(time).spherical().numbers[2]);
}

}  // namespace mda::spatdif
