// Writes ramps into the stream, so that their lengths do not depend on where slices fall.
//
// A renderer ramps across one slice, however short (5.1). But frames and other entities cut slices
// anywhere. So each fragment's ramp is kept here, and every slice gets the value that the ramp has
// reached by the slice's end.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "live/change.hpp"
#include "mda/diagnostics.hpp"
#include "mda/live.hpp"
#include "model/id_table.hpp"

namespace mda {

/// The samples that a change takes, unless its call gives a length.
[[nodiscard]] inline std::uint32_t usual_ramp(const LiveSettings& settings) {
  constexpr std::uint32_t ramps_per_second = 50;
  return settings.ramp.value_or(settings.sample_rate / ramps_per_second);
}

class Ramps {
 public:
  /// A change of loudspeakers has no values in between, so it needs a slice this long to itself.
  static constexpr std::uint64_t long_slice = 128;

  Ramps(const Limits& limits, std::uint32_t usual_length);

  // For each slice, in this order: request(), begin_slice(), aim() and then apply().

  /// The change has gone on air, and covers the fragments of this entity.
  void request(const Change& change, const Entity& entity) noexcept;
  void begin_slice(std::uint64_t time) noexcept;
  /// For each top-level entity on air. Returns when its ramps want the slice to end.
  [[nodiscard]] std::uint64_t aim(const Entity& entity,
                                  std::optional<std::uint64_t> leaves_at) noexcept;
  /// Gives a fragment the values that are due at the end of the slice.
  void apply(Entity& entity, std::uint64_t slice_end) noexcept;

  /// Whether the change alters the exceptions of a fragment that is on air.
  [[nodiscard]] bool reroutes(const Change& change) noexcept;

 private:
  struct Pose {
    float azimuth = 0;
    float elevation = 0;
    float radius = 1;
    float aperture = 0;
    float divergence = 0;
    friend bool operator==(const Pose&, const Pose&) = default;
  };

  struct Pace {
    std::uint32_t length = 1;
    bool is_chosen = false;  ///< By the caller, who then wants a new fragment to fade in.
    bool is_fader = false;   ///< The call names only this value, so it can hurry a ramp to it.
  };

  /// What all the changes that land on one slice ask of a fragment.
  struct Request {
    std::optional<Pace> amplitude;
    std::optional<Pace> pose;
    // Where a new fragment starts, if it was put on air with no ramp before one was asked for.
    std::optional<float> first_amplitude;
    std::optional<Pose> first_pose;
  };

  template <class Value>
  struct Ramp {
    void settle(const Value& value);
    void aim(const Value& target, const Pace& pace, std::uint64_t now);
    [[nodiscard]] float progress_at(std::uint64_t time) const;
    [[nodiscard]] bool is_quick() const { return end - start < long_slice; }

    Value from{};
    Value to{};
    Value written{};  ///< In the last slice.
    std::uint64_t start = 0;
    std::uint64_t end = 0;
    std::uint64_t moved_at = 0;
    bool is_chosen = false;
  };

  /// Level and place ramp apart, so that a pan does not cut a long fade short.
  struct Fragment {
    Ramp<float> amplitude;
    Ramp<Pose> pose;
    std::uint64_t routing = 0;
    bool is_entering = false;
    bool is_leaving = false;
  };

  static Pose pose_of(const Entity& fragment);
  static void merge(Request& request, const Change& change, const Pace& pace,
                    const Entity& fragment, bool is_new);
  static Fragment entering(const Entity& entity, const Request& request);
  void aim_amplitude(Ramp<float>& ramp, const Entity& entity, const Pace& pace,
                     std::optional<std::uint64_t> leaves_at) const;
  std::uint64_t aim_fragment(const Entity& entity, std::optional<std::uint64_t> leaves_at);
  void advance_amplitude(Fragment& fragment, std::uint64_t slice_end) const;
  void advance_pose(Ramp<Pose>& ramp, const Entity& entity, std::uint64_t slice_end) const;

  std::uint32_t usual_length_;
  std::uint64_t now_ = 0;
  /// Of this slice and the last. A fragment that misses a slice is forgotten, as a renderer does.
  std::array<IdTable<Fragment>, 2> fragments_;
  std::size_t current_ = 0;
  /// Those for the slice in hand, and those for the next.
  std::array<IdTable<Request>, 2> requests_;
};

}  // namespace mda
