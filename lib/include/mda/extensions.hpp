/// @file
/// What can be attached to a programme or an entity: the broadcast extensions of clause 7, names,
/// and extensions that this library does not know. All are views, under the rules of model.hpp.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <variant>

#include "mda/basics.hpp"

namespace mda {

/// One reading of a meter, or a series of them (7.4.3).
struct Loudness {
  /// The readings, spread evenly over the time measured. They go in steps of 0.1, from 0 to 80 for
  /// uri::lu and from -70 to 10 for other units. An encoder writes a lower level, or the minus
  /// infinity of silence, as -70.
  List<float> values;
  /// uri::lufs or uri::lkfs for a loudness. A range needs uri::lu, and a true peak uri::dbtp.
  std::string_view units = uri::lufs;
};

/// The programme as measured on one layout (7.4.2).
struct LoudnessProfile {
  std::optional<std::string_view> configuration;  ///< The layout, by its Layout::soundfield.
  std::optional<Loudness> integrated;  ///< The loudness of the whole, which a renderer levels by.
  std::optional<Loudness> dialog;      ///< The integrated loudness of the dialogue alone.
  std::optional<Loudness> non_dialog;  ///< The integrated loudness of all but the dialogue.
  std::optional<Loudness> short_term;  ///< The loudness over windows of 3 s.
  std::optional<Loudness> momentary;   ///< The loudness over windows of 400 ms.
  std::optional<Loudness> range;       ///< The loudness range, in uri::lu.
  std::optional<Loudness> true_peak;   ///< The true peak, in uri::dbtp.
};

/// The most that the programme asks of a player (7.4.1). An Encoder refuses a frame that asks more.
struct Complexity {
  /// The most objects that sound at once, counted as for a Profile.
  std::optional<std::uint8_t> max_objects;
  /// The shortest slice that has entities, in samples. 255 stands for 255 or more.
  std::optional<std::uint8_t> min_fragment_length;
  std::optional<bool> has_hoa;  ///< Whether there is any HoaObject.
};

/// A point of a compression curve, in whole decibels from -61 to 0.
struct DrcPoint {
  Decibels in;   ///< A loudness before compression.
  Decibels out;  ///< What that loudness becomes.
};

/// A compression curve (7.4.4.2.1). It runs from (-61, -61) through the points to (0, 0).
struct DrcCurve {
  std::string_view units = uri::lufs;  ///< uri::lufs or uri::lkfs.
  List<DrcPoint> points;               ///< In rising order of DrcPoint::in.
};

/// One way to compress the programme, which a listener can ask for.
struct DrcProfile {
  std::string_view uri;           ///< Its name, for Renderer::set_drc_profile().
  std::optional<DrcCurve> curve;  ///< Without one, a player has to know the curve by its name.
};

/// Dynamic range control (7.4.4). None of it applies unless the listener asks.
struct Drc {
  List<DrcProfile> profiles;  ///< The listener chooses at most one.
  /// The gain for dialogue, from -32 to 31.75. It comes with any profile, or on request.
  std::optional<Decibels> dialog_gain;
};

/// What a frame says of the whole programme (7.3.3). It belongs on the frame, and must be there if
/// anything else of clause 7 is.
struct ProgramExtension {
  std::optional<Complexity> complexity;     ///< What a player must be able to do.
  List<LoudnessProfile> loudness;           ///< One for each layout on which it was measured.
  std::optional<Loudness> target_loudness;  ///< How loud it is meant to play, from -35 to -4.
  std::optional<Drc> drc;                   ///< Its compression curves and its dialogue gain.
  Bytes surplus;  ///< What a newer writer put after the known fields. It is written back.
};

/// What a bed says of itself (7.4.5).
struct BedParameters {
  /// Its layout, by its Layout::soundfield. The members must match a standard layout's channels.
  std::optional<std::string_view> configuration;
};

/// What a group is for (7.3.3.3). It belongs on a Group.
struct GroupExtension {
  std::optional<std::string_view> kind;  ///< uri::bed, or a URI of your own.
  std::optional<BedParameters> bed;      ///< Only for a `kind` of uri::bed.
  /// The parameters of any other kind. They start mid-byte: the first byte holds six bits.
  std::optional<Bytes> other_parameters;
  Bytes surplus;  ///< What a newer writer put after the known fields. It is written back.
};

/// The loudness of one entity (7.3.4). It belongs on any entity.
struct EntityExtension {
  std::optional<Loudness> loudness;  ///< In uri::lufs or uri::lkfs.
  Bytes surplus;  ///< What a newer writer put after the known fields. It is written back.
};

/// How far a listener may move each value of an object, either way (7.4.6). A value with no bound
/// cannot be moved.
struct Interactivity {
  std::optional<Degrees> azimuth;     ///< In whole degrees, up to 255.
  std::optional<Degrees> elevation;   ///< In whole degrees, up to 255.
  std::optional<Degrees> aperture;    ///< In whole degrees, up to 255.
  std::optional<Degrees> divergence;  ///< In whole degrees, up to 255.
  std::optional<Decibels> gain;       ///< In steps of 0.25, up to 63.75.
};

/// Says that the audio is scrambled (7.4.7). It holds for all the members of its entity, at any
/// depth. A renderer has no keys, and mutes them.
struct Lock {
  std::optional<std::string_view> locker;  ///< The URI of the method of scrambling.
  std::optional<Bytes> key_id;             ///< That method's name for the key.
};

/// How a player may treat an object (7.3.5). It belongs on an Object, but with a lock and nothing
/// else it can be on any entity.
struct ObjectExtension {
  /// What Renderer::adjust() may change. An object that has exceptions cannot have this.
  std::optional<Interactivity> interactivity;
  std::optional<Lock> lock;  ///< Present if the audio is scrambled.
  /// Which objects to keep when a profile has too little room. 0 is the lowest.
  std::optional<std::uint8_t> priority;
  /// From 0 to 1. If panning gives a loudspeaker a greater gain, the loudest plays it alone.
  std::optional<float> snap;
  /// How much of it is dialogue, from 0 to 1. The default is 1 for uri::dialog, and otherwise 0.
  std::optional<float> dialog_fraction;
  Bytes surplus;  ///< What a newer writer put after the known fields. It is written back.
};

/// A name for people, in this toolkit's own extension `urn:x-mdatools:name`. Put it on an entity's
/// first appearance in a frame, or on the frame to name the programme.
struct NameExtension {
  std::string_view name;  ///< In UTF-8.
};

/// An extension that this library carries but does not read, such as one of your own.
struct UnknownExtension {
  Label name;     ///< To be encoded, it must be a URI that no known extension has.
  Bytes payload;  ///< What follows the extension's name and length.
};

/// Any extension. A frame or an entity may have many unknown ones, and one of each other type.
using Extension = std::variant<UnknownExtension, NameExtension, ProgramExtension, GroupExtension,
                               EntityExtension, ObjectExtension>;

/// The first extension of type T, or null. It points into the list's items.
template <class T>
[[nodiscard]] const T* find_extension(List<Extension> extensions) noexcept {
  for (const Extension& extension : extensions) {
    if (const T* found = std::get_if<T>(&extension)) return found;
  }
  return nullptr;
}

}  // namespace mda
