// One input channel, like a strip of a console: what messages have set, and what they will set.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "flow/clock.hpp"
#include "formats/spatdif/descriptors.hpp"
#include "osc/in/message.hpp"
#include "render/ear/parameters.hpp"

namespace mda::osc {

/// In ADM-OSC's own units, so azimuth is positive to the left.
enum class AdmParameter : std::uint8_t { azim, elev, dist, x, y, z, w, gain, mute, dref, dmax };

struct AdmValue {
  AdmParameter parameter = AdmParameter::azim;
  double value = 0;
};

struct NewName {
  std::string name;
};

struct Description {
  spatdif::Key key = spatdif::Key::present;
  spatdif::DescriptorValue value;
};

using Command = std::variant<AdmValue, NewName, Description>;

/// When a command is to act.
struct Due {
  std::uint64_t sample = 0;
  /// Its time tag, or when it came. Without one it has a time of the programme instead.
  std::optional<WallTime> time;
};

struct Settings {
  /// In the terms in which it was last given. At first it is where the scene put it.
  std::variant<std::monostate, ear::Polar, Vec3, spatdif::Coordinates> place;
  std::optional<double> width;  ///< 0 to 1.
  spatdif::Level gain;
  spatdif::Level output_gain;
  bool is_muted = false;
  bool is_present = true;
  std::optional<bool> snaps;
  std::optional<std::size_t> physical_channel;
  std::optional<spatdif::DistanceCues> cues;
  bool place_glides = false;
  bool gain_glides = false;
  double dref = 1;
  std::optional<double> dmax;
};

class Strip {
 public:
  /// `entity` is a fragment, whose views must outlast the strip.
  Strip(const Entity& entity, bool is_member, std::size_t most_waiting);

  [[nodiscard]] const Entity& initial() const { return initial_; }
  [[nodiscard]] bool is_member() const { return is_member_; }
  /// A bed's channels, LFEs and Ambisonics have a gain and a name, but stay where they are.
  [[nodiscard]] bool can_move() const;
  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  /// Nothing if it has no value yet.
  [[nodiscard]] std::optional<double> value_of(AdmParameter parameter) const;
  /// In SpatDIF's terms: azimuth to the right, elevation and distance.
  [[nodiscard]] spatdif::Coordinates spherical() const;

  /// Acts now if it is due by the sample `now`, and after any that are earlier on the wall clock.
  /// False if too many were waiting, so that the latest of them was dropped.
  bool take(const Command& command, const Due& due, std::uint64_t now);
  /// Acts now, and a SpatDIF source that comes back starts with it too.
  void apply_by_default(const Description& description);
  /// From now on, and whenever it comes back.
  void use_distance_cues();
  /// Applies what is due by the start of the step. True if a value glides through it.
  bool advance(Interval step);

  bool has_changed = false;
  std::vector<std::string> group_names;  ///< Of the groups that it is in.

 private:
  struct Waiting {
    std::uint64_t sample = 0;
    Command command;
  };
  using Queue = std::multimap<std::int64_t, Waiting>;

  void apply(const Command& command);
  [[nodiscard]] ear::Polar polar() const;
  [[nodiscard]] Vec3 cartesian() const;
  void set(const AdmValue& given);
  void describe(const Description& description);
  template <class Value>
  bool glide(spatdif::Key key, const Value& from, Value& to, Interval step);

  Entity initial_;
  bool is_member_;
  std::size_t most_waiting_;
  Settings defaults_;
  Settings settings_;
  std::string name_;
  /// In the order of their time tags, which holds however unevenly the audio comes.
  Queue tagged_;
  Queue timed_;  ///< In the order of their samples.
};

}  // namespace mda::osc
