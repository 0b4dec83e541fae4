// What can be said of a source, and the type of each value.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "formats/spatdif/arguments.hpp"

namespace mda::spatdif {

/// The descriptors of a source. Their order makes the ranges that Change asks about.
enum class Key {
  present,
  position,
  orientation,
  type,
  direct_to_one,
  physical_channel,
  output_gain,
  media_id,
  media_type,
  media_location,
  media_channel,
  media_offset,
  media_gain,
  loop_type,
  loop_points,
  loop_wait,
  interpolation,
  position_interpolation,
  gain_interpolation,
  reference_distance,
  maximum_distance,
  maximum_attenuation,
  attenuation_model,
  absorption_model
};

enum class MediaType { file, stream, live, none };

using DescriptorValue = std::variant<bool, std::size_t, double, std::string, MediaType, Coordinates,
                                     Level, Region, Looping>;

/// Real files differ in how much of an extension's name they put in front of its descriptors.
[[nodiscard]] std::optional<Key> key_called(std::string_view descriptor);

/// Refuses a value that does not suit the descriptor.
[[nodiscard]] DescriptorValue value_for(Key key, const Statement& statement,
                                        const Arguments& arguments);

/// Does nothing unless the descriptor is a distance cue.
void set_cue(DistanceCues& cues, Key key, const DescriptorValue& value);

}  // namespace mda::spatdif
