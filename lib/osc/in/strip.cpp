#include "osc/in/strip.hpp"

#include <utility>

#include "formats/adm/document/mapping.hpp"
#include "render/ear/conversion.hpp"

namespace mda::osc {
namespace {

using spatdif::Key;

void store(Settings& settings, const Description& description) {
  const auto& [key, value] = description;
  if (key == Key::position) settings.place = std::get<spatdif::Coordinates>(value);
  if (key == Key::media_gain) settings.gain = std::get<spatdif::Level>(value);
  if (key == Key::output_gain) settings.output_gain = std::get<spatdif::Level>(value);
  if (key == Key::direct_to_one) settings.snaps = std::get<bool>(value);
  if (key == Key::physical_channel) settings.physical_channel = std::get<std::size_t>(value);
  if (key == Key::interpolation || key == Key::position_interpolation)
    settings.place_glides = std::get<bool>(value);
  if (key == Key::interpolation || key == Key::gain_interpolation)
    settings.gain_glides = std::get<bool>(value);
  if (key >= Key::reference_distance) {
    if (!settings.cues) settings.cues = spatdif::DistanceCues{};
    spatdif::set_cue(*settings.cues, key, value);
  }
}

}  // namespace

Strip::Strip(const Entity& entity, bool is_member, std::size_t most_waiting)
    : initial_(entity),
      is_member_(is_member),
      most_waiting_(most_waiting),
      defaults_{.gain = {adm::linear(Decibels{motion_of(entity).gain})}},
      settings_(defaults_),
      name_(name_of(entity)) {}

bool Strip::can_move() const {
  return std::holds_alternative<Object>(initial_.body) && !adm::is_loudspeaker(initial_);
}

spatdif::Coordinates Strip::spherical() const {
  if (const auto* given = std::get_if<spatdif::Coordinates>(&settings_.place))
    return given->spherical();
  if (std::holds_alternative<std::monostate>(settings_.place)) {
    const Motion motion = motion_of(initial_);
    return {{within_half_turn(motion.azimuth), motion.elevation, motion.radius}, true};
  }
  const auto* in_room = std::get_if<Vec3>(&settings_.place);
  const ear::Polar place =
      in_room != nullptr ? ear::from_room(*in_room) : std::get<ear::Polar>(settings_.place);
  return {{0 - place.azimuth, place.elevation, place.distance}, true};
}

ear::Polar Strip::polar() const {
  const auto [azimuth, elevation, distance] = spherical().numbers;
  return {0 - azimuth, elevation, std::min(distance, 1.0)};
}

Vec3 Strip::cartesian() const {
  const auto* given = std::get_if<Vec3>(&settings_.place);
  return given != nullptr ? *given : ear::within_room(ear::to_room(polar()));
}

std::optional<double> Strip::value_of(AdmParameter parameter) const {
  switch (parameter) {
    case AdmParameter::azim:
      return polar().azimuth;
    case AdmParameter::elev:
      return polar().elevation;
    case AdmParameter::dist:
      return polar().distance;
    case AdmParameter::x:
      return cartesian().x;
    case AdmParameter::y:
      return cartesian().y;
    case AdmParameter::z:
      return cartesian().z;
    case AdmParameter::w:
      return settings_.width.value_or(motion_of(initial_).aperture / 180);
    case AdmParameter::gain:
      return settings_.gain.amplitude();
    case AdmParameter::mute:
      return settings_.is_muted || !settings_.is_present ? 1 : 0;
    case AdmParameter::dref:
      return settings_.dref;
    case AdmParameter::dmax:
      break;
  }
  return settings_.dmax;
}

void Strip::set(const AdmValue& given) {
  const auto [parameter, value] = given;
  if (parameter <= AdmParameter::dist) {
    ear::Polar place = polar();
    if (parameter == AdmParameter::azim) place.azimuth = value;
    if (parameter == AdmParameter::elev) place.elevation = value;
    if (parameter == AdmParameter::dist) place.distance = value;
    settings_.place = place;
  } else if (parameter <= AdmParameter::z) {
    Vec3 place = cartesian();
    if (parameter == AdmParameter::x) place.x = value;
    if (parameter == AdmParameter::y) place.y = value;
    if (parameter == AdmParameter::z) place.z = value;
    settings_.place = place;
  }
  if (parameter == AdmParameter::w) settings_.width = value;
  if (parameter == AdmParameter::gain) settings_.gain = {value};
  if (parameter == AdmParameter::mute) settings_.is_muted = value != 0;
  if (parameter == AdmParameter::mute && value == 0) settings_.is_present = true;
  if (parameter == AdmParameter::dref) settings_.dref = value;
  if (parameter == AdmParameter::dmax) settings_.dmax = value;
}

void Strip::describe(const Description& description) {
  const bool stays = description.key != Key::present || std::get<bool>(description.value);
  // 4.3: any descriptor brings a source back, and it starts from the defaults. A mute holds.
  if (stays && !settings_.is_present)
    settings_.is_muted = std::exchange(settings_, defaults_).is_muted;
  settings_.is_present = stays;
  store(settings_, description);
}

void Strip::apply(const Command& command) {
  if (const auto* value = std::get_if<AdmValue>(&command)) set(*value);
  if (const auto* name = std::get_if<NewName>(&command)) name_ = name->name;
  if (const auto* description = std::get_if<Description>(&command)) describe(*description);
  has_changed = true;
}

void Strip::apply_by_default(const Description& description) {
  store(defaults_, description);
  store(settings_, description);
  has_changed = true;
}

void Strip::use_distance_cues() {
  defaults_.cues = defaults_.cues.value_or(spatdif::DistanceCues{});
  settings_.cues = settings_.cues.value_or(spatdif::DistanceCues{});
  has_changed = true;
}

bool Strip::take(const Command& command, const Due& due, std::uint64_t now) {
  Queue& queue = due.time ? tagged_ : timed_;
  const std::int64_t order =
      due.time ? due.time->time_since_epoch().count() : static_cast<std::int64_t>(due.sample);
  if (due.sample <= now) {
    while (!queue.empty() && queue.begin()->first <= order)
      apply(queue.extract(queue.begin()).mapped().command);
    apply(command);
    return true;
  }
  queue.emplace(order, Waiting{due.sample, command});
  if (tagged_.size() + timed_.size() <= most_waiting_) return true;
  Queue& longer = tagged_.size() > timed_.size() ? tagged_ : timed_;
  longer.erase(std::prev(longer.end()));
  return false;
}

/// 4.6: a value can glide only to a statement that has come ahead of its time.
template <class Value>
bool Strip::glide(Key key, const Value& from, Value& to, Interval step) {
  constexpr int most_examined = 64;
  const Key own = key == Key::position ? Key::position_interpolation : Key::gain_interpolation;
  const Queue& queue = timed_.empty() ? tagged_ : timed_;
  std::optional<std::uint64_t> ends_at;
  auto next = queue.begin();
  for (int i = 0; i < most_examined && next != queue.end(); ++i, ++next) {
    const auto& [sample, command] = next->second;
    const auto* description = std::get_if<Description>(&command);
    if (description == nullptr) continue;
    const Key said = description->key;
    if (ends_at && sample > *ends_at) break;
    if (said == Key::present && !std::get<bool>(description->value)) break;
    // Switching it off governs only the way to later values.
    if ((said == Key::interpolation || said == own) && !std::get<bool>(description->value))
      ends_at = sample;
    if (said != key) continue;
    const double share = static_cast<double>(step.length()) /
                         static_cast<double>(std::max(sample, step.end) - step.begin);
    to = spatdif::between(from, std::get<Value>(description->value), share);
    return true;
  }
  return false;
}

bool Strip::advance(Interval step) {
  for (Queue* queue : {&timed_, &tagged_}) {
    while (!queue->empty() && queue->begin()->second.sample <= step.begin)
      apply(queue->extract(queue->begin()).mapped().command);
  }
  if (!settings_.is_present) return false;
  bool glides = false;
  if (settings_.place_glides) {
    const auto* given = std::get_if<spatdif::Coordinates>(&settings_.place);
    spatdif::Coordinates place;
    glides = glide(Key::position, given != nullptr ? *given : spherical(), place, step);
    if (glides) settings_.place = place;
  }
  if (settings_.gain_glides) {
    glides = glide(Key::media_gain, settings_.gain, settings_.gain, step) || glides;
    glides = glide(Key::output_gain, settings_.output_gain, settings_.output_gain, step) || glides;
  }
  has_changed = has_changed || glides;
  return glides;
}

}  // namespace mda::osc
