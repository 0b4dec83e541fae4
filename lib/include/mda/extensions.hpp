// What can be attached to a programme or an entity: the broadcast extensions of clause 7, names,
// and extensions that this library does not know. All are views; see model.hpp.
//
// `surplus` is whatever a newer writer put after the fields that we know. It is written back.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <variant>

#include "mda/basics.hpp"

namespace mda {

/// 7.4.3. Values are spread evenly over the time measured, in steps of 0.1: from 0 to 80 for
/// uri::lu, and from -70 to 10 for other units. An encoder writes a lower reading, or the minus
/// infinity of silence, as -70.
struct Loudness {
  List<float> values;
  std::string_view units = uri::lufs;
};

/// 7.4.2
struct LoudnessProfile {
  std::optional<std::string_view> configuration;  ///< The layout on which it was measured.
  std::optional<Loudness> integrated;
  std::optional<Loudness> dialog;
  std::optional<Loudness> non_dialog;
  std::optional<Loudness> short_term;
  std::optional<Loudness> momentary;
  std::optional<Loudness> range;
  std::optional<Loudness> true_peak;
};

/// 7.4.1
struct Complexity {
  std::optional<std::uint8_t> max_objects;          ///< A switch counts as its largest member.
  std::optional<std::uint8_t> min_fragment_length;  ///< Samples; 255 stands for 255 or more.
  std::optional<bool> has_hoa;
};

/// Whole decibels from -61 to 0.
struct DrcPoint {
  Decibels in;
  Decibels out;
};

/// 7.4.4.2.1. The curve runs from (-61, -61) through the points to (0, 0).
struct DrcCurve {
  std::string_view units = uri::lufs;
  List<DrcPoint> points;
};

struct DrcProfile {
  std::string_view uri;
  std::optional<DrcCurve> curve;
};

/// 7.4.4
struct Drc {
  List<DrcProfile> profiles;
  std::optional<Decibels> dialog_gain;  ///< -32 to 31.75.
};

/// 7.3.3. Belongs on the frame, and must be there if anything else of clause 7 is.
struct ProgramExtension {
  std::optional<Complexity> complexity;
  List<LoudnessProfile> loudness;
  std::optional<Loudness> target_loudness;
  std::optional<Drc> drc;
  Bytes surplus;
};

/// 7.4.5
struct BedParameters {
  std::optional<std::string_view> configuration;
};

/// 7.3.3.3. Belongs on a group.
struct GroupExtension {
  std::optional<std::string_view> kind;
  std::optional<BedParameters> bed;  ///< Only if `kind` is uri::bed.
  /// The parameters of any other kind. They start mid-byte: the first byte holds six bits.
  std::optional<Bytes> other_parameters;
  Bytes surplus;
};

/// 7.3.4. Belongs on any entity.
struct EntityExtension {
  std::optional<Loudness> loudness;
  Bytes surplus;
};

/// 7.4.6. How far a listener may move each value, either way. Absent means not at all.
struct Interactivity {
  std::optional<Degrees> azimuth;  ///< Angles are whole degrees, up to 255.
  std::optional<Degrees> elevation;
  std::optional<Degrees> aperture;
  std::optional<Degrees> divergence;
  std::optional<Decibels> gain;  ///< Up to 63.75.
};

/// 7.4.7. It holds for all the members of its entity, at any depth. A renderer mutes them.
struct Lock {
  std::optional<std::string_view> locker;
  std::optional<Bytes> key_id;
};

/// 7.3.5. Belongs on an object. With a lock and nothing else, it can be on any entity.
struct ObjectExtension {
  std::optional<Interactivity> interactivity;
  std::optional<Lock> lock;
  std::optional<std::uint8_t> priority;  ///< 0 is the lowest.
  std::optional<float> snap;             ///< 0 to 1.
  std::optional<float> dialog_fraction;  ///< 0 to 1.
  Bytes surplus;
};

/// `urn:x-mdatools:name`, this toolkit's own. Put it on an entity's first appearance in a frame.
struct NameExtension {
  std::string_view name;  ///< UTF-8.
};

struct UnknownExtension {
  Label name;
  Bytes payload;
};

using Extension = std::variant<UnknownExtension, NameExtension, ProgramExtension, GroupExtension,
                               EntityExtension, ObjectExtension>;

/// The first extension of type T, or null.
template <class T>
[[nodiscard]] const T* find_extension(List<Extension> extensions) noexcept {
  for (const Extension& extension : extensions) {
    if (const T* found = std::get_if<T>(&extension)) return found;
  }
  return nullptr;
}

}  // namespace mda
