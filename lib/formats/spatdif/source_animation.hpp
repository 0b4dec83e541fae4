// Where a source is and how loud, from the start of the scene to its end. Times are in samples.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "flow/timeline/path.hpp"
#include "formats/spatdif/score.hpp"

namespace mda::spatdif {

/// A value that holds between its points, or glides to those that say so.
template <class Value>
class Curve {
 public:
  /// In order of time. It glides from `glides_since` or from the point before, whichever is later.
  void add(std::uint64_t time, const Value& value, std::optional<std::uint64_t> glides_since = {}) {
    if (glides_since && *glides_since > points_.back().time)
      points_.push_back({*glides_since, points_.back().value});
    points_.push_back({time, value, glides_since && time > points_.back().time});
  }

  [[nodiscard]] const Value& latest() const { return points_.back().value; }

  [[nodiscard]] const Value& held_at(std::uint64_t time) const {
    return first_after(points_, time)[-1].value;
  }

  [[nodiscard]] Value at(std::uint64_t time) const {
    const auto to = first_after(points_, time);
    const Point& from = to[-1];
    if (to == points_.end() || !to->glides) return from.value;
    return between(
        from.value, to->value,
        static_cast<double>(time - from.time) / static_cast<double>(to->time - from.time));
  }

  void add_cuts(Interval frame, Cuts& cuts) const {
    for (auto to = first_after(points_, frame.begin); to != points_.end(); ++to) {
      const Point& from = to[-1];
      if (from.time > frame.end) break;
      if (from.value == to->value) continue;
      if (to->glides) {
        cuts.times.insert(cuts.times.end(), {from.time, to->time});
        cuts.movements.push_back({from.time, to->time});
      } else {
        cuts.jump_at(to->time);
      }
    }
  }

 private:
  struct Point {
    std::uint64_t time = 0;
    Value value;
    bool glides = false;
  };

  std::vector<Point> points_{1};
};

/// To that output of a layout made from sinks, and of the layouts that everyone numbers alike.
[[nodiscard]] List<ChannelException> routes_to(std::size_t physical_channel, Arena& arena);

class SourceAnimation : public Animation {
 public:
  /// `arena` must last as long as this does.
  SourceAnimation(const SourceScore& source, const Score& score, std::uint32_t sample_rate,
                  Arena& arena, Losses& report);

  void add_cuts(Interval frame, Cuts& cuts) const override;
  bool apply(Interval slice, SliceDetail detail, Entity& entity, Arena& arena) const override;

  [[nodiscard]] bool ever_absorbs() const { return ever_absorbs_; }
  /// Of the low-pass filter, in hertz. Nothing while there is none.
  [[nodiscard]] std::optional<double> cutoff_at(std::uint64_t time) const;

 private:
  class Builder;

  /// What never glides.
  struct Treatment {
    std::optional<DistanceCues> cues;
    bool snaps = false;
    std::optional<std::size_t> physical_channel;

    bool operator==(const Treatment&) const = default;
  };

  Curve<Coordinates> place_;
  Curve<Level> media_gain_;
  Curve<Level> output_gain_;
  Curve<Treatment> treatment_;
  std::map<std::size_t, List<ChannelException>> routes_;  ///< By physical channel.
  bool ever_absorbs_ = false;
};

}  // namespace mda::spatdif
