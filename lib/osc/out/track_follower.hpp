// Gives each object that sounds a track, and works out that track's state in each slice.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "flow/exporter.hpp"
#include "model/channels.hpp"
#include "osc/out/vocabulary.hpp"

namespace mda::osc {

struct TrackLimits {
  std::size_t unshared = 0;  ///< Beyond this many, an object takes the track of one that has left.
  std::size_t most = 0;
};

/// A loss is a warning as soon as it is met, since the end may be hours away.
class TrackFollower : public Exporter {
 protected:
  /// One slice of a track. Its state glides from one to the other.
  struct TrackSlice {
    std::size_t track;  ///< From 0.
    Interval time;
    const TrackState& from;
    const TrackState& to;
    std::span<const std::int32_t> samples;
  };

  /// `name` is the input's, for messages.
  TrackFollower(const std::string& name, Vocabulary vocabulary, TrackLimits limits, Log& log);

  /// An object has been given a track. `line` says so, for the user.
  virtual void start_track(std::size_t track, const TrackState& state, const std::string& line) = 0;
  virtual void take(const TrackSlice& /*slice*/) {}
  /// Nothing more will come before this sample.
  virtual void reach(std::uint64_t /*time*/) {}

 private:
  struct Track {
    std::size_t history = 0;
    std::uint64_t end = 0;  ///< Of its latest slice.
    TrackState state;
  };

  /// Which tracks are free is known only at the end of the slice, so a new object waits for that.
  struct Newcomer {
    const EntityHistory* history;
    TrackState state;
    std::vector<std::int32_t> samples;
  };

  /// What is known of a history.
  struct Followed {
    std::optional<std::size_t> track;
    bool has_two_lfes = false;
    std::size_t lfes = 0;
    const Channel* lfe = nullptr;
  };

  void follow(EntityHistory& history, const Entity& entity, Interval slice,
              std::span<const std::int32_t> samples) final;
  void end_frame() final;

  void start_following(const EntityHistory& history, const Entity& entity);
  [[nodiscard]] bool can_sound(const Entity& entity, bool is_locked);
  [[nodiscard]] TrackState state_of(const EntityHistory& history, const Entity& entity);
  void warn_of_listening_data(const Entity& entity);
  void continue_track(std::size_t index, TrackState state, std::span<const std::int32_t> samples);
  void end_slice();
  [[nodiscard]] std::optional<std::size_t> free_track();
  /// `what` must be a literal.
  void warn_if(bool is_lost, std::string_view what);

  Vocabulary vocabulary_;
  TrackLimits limits_;
  Log& warnings_;
  std::set<const char*> warned_;
  std::vector<Followed> followed_;  ///< By history.
  std::vector<Track> tracks_;
  std::vector<Newcomer> newcomers_;
  Interval slice_;
};

}  // namespace mda::osc
