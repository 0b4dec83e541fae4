#include "formats/spatdif/descriptors.hpp"

#include <cmath>
#include <map>

namespace mda::spatdif {
namespace {

/// Figure 7 writes an attenuation in decibels as positive, and equation 4 as negative.
double amplitude_at_maximum(const Arguments& arguments) {
  const Level level = arguments.level();
  const double amplitude =
      level.is_decibels ? Level{-std::abs(level.number), true}.amplitude() : level.number;
  if (amplitude < 1e-60 || amplitude > 1) arguments.refuse("it must be above 0, and at most 1");
  return amplitude;
}

}  // namespace

std::optional<Key> key_called(std::string_view descriptor) {
  static const std::map<std::string_view, Key> keys = {
      {"present", Key::present},
      {"position", Key::position},
      {"orientation", Key::orientation},
      {"type", Key::type},
      {"direct-to-one", Key::direct_to_one},
      {"direct-to-one/direct-to-one", Key::direct_to_one},
      {"physical-channel", Key::physical_channel},
      {"hardware-out/physical-channel", Key::physical_channel},
      {"gain", Key::output_gain},
      {"hardware-out/gain", Key::output_gain},
      {"media", Key::media_id},
      {"media/id", Key::media_id},
      {"media/type", Key::media_type},
      {"media/location", Key::media_location},
      {"media/channel", Key::media_channel},
      {"media/time-offset", Key::media_offset},
      {"media/gain", Key::media_gain},
      {"loop", Key::loop_type},
      {"loop/type", Key::loop_type},
      {"loop/points", Key::loop_points},
      {"loop/wait-time", Key::loop_wait},
      {"interpolation", Key::interpolation},
      {"interpolation/type", Key::interpolation},
      {"position/interpolation", Key::position_interpolation},
      {"position/interpolation/type", Key::position_interpolation},
      {"media/interpolation", Key::gain_interpolation},
      {"media/interpolation/type", Key::gain_interpolation},
      {"reference-distance", Key::reference_distance},
      {"maximum-distance", Key::maximum_distance},
      {"maximum-attenuation", Key::maximum_attenuation},
      {"attenuation-model", Key::attenuation_model},
      {"absorption-model", Key::absorption_model}};
  const bool is_cue = descriptor.starts_with("distance-cues/");
  if (is_cue || descriptor.starts_with("media/loop"))
    descriptor.remove_prefix(descriptor.find('/') + 1);
  const auto found = keys.find(descriptor);
  if (found == keys.end() || (is_cue && found->second < Key::reference_distance))
    return std::nullopt;
  return found->second;
}

DescriptorValue value_for(Key key, const Statement& statement, const Arguments& arguments) {
  switch (key) {
    case Key::position:
      return arguments.place();
    case Key::orientation:
    case Key::type:
    case Key::media_id:
    case Key::media_location:
      return statement.value;
    case Key::media_type:
      return static_cast<MediaType>(arguments.choice({"file", "stream", "live", "none"}));
    case Key::physical_channel:
      return arguments.whole(1, Limits{}.loudspeakers);
    case Key::media_channel:
      return arguments.whole(1, UINT16_MAX);
    case Key::attenuation_model:
      return arguments.whole(0, 2);
    case Key::output_gain:
    case Key::media_gain:
      return arguments.level();
    case Key::media_offset:
    case Key::loop_wait:
      return arguments.seconds();
    case Key::loop_type:
      return arguments.looping();
    case Key::loop_points:
      return arguments.region();
    case Key::reference_distance:
    case Key::maximum_distance:
      return arguments.metres();
    case Key::maximum_attenuation:
      return amplitude_at_maximum(arguments);
    default:
      return arguments.flag();
  }
}

void set_cue(DistanceCues& cues, Key key, const DescriptorValue& value) {
  if (key == Key::reference_distance) cues.reference = std::get<double>(value);
  if (key == Key::maximum_distance) cues.maximum = std::get<double>(value);
  if (key == Key::maximum_attenuation) cues.amplitude_at_maximum = std::get<double>(value);
  if (key == Key::attenuation_model)
    cues.attenuation_model = static_cast<int>(std::get<std::size_t>(value));
  if (key == Key::absorption_model) cues.absorbs = std::get<bool>(value);
}

}  // namespace mda::spatdif
