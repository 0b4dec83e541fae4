#include "formats/spatdif/quantities.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mda/diagnostics.hpp"
#include "support/text/words.hpp"

namespace mda::spatdif {
namespace {

constexpr double radians_per_degree = std::numbers::pi / 180;
constexpr std::string_view output_uri_prefix = "urn:x-mdatools:output:";

}  // namespace

Coordinates Coordinates::cartesian() const {
  if (!is_spherical) return *this;
  const double azimuth = numbers[0] * radians_per_degree;
  const double elevation = numbers[1] * radians_per_degree;
  const double across = numbers[2] * std::cos(elevation);
  return {
      {across * std::sin(azimuth), across * std::cos(azimuth), numbers[2] * std::sin(elevation)}};
}

Coordinates Coordinates::spherical() const {
  if (is_spherical && std::abs(numbers[1]) <= 90 && numbers[2] >= 0)
    return {{std::remainder(numbers[0], 360), numbers[1], numbers[2]}, true};
  const auto [x, y, z] = cartesian().numbers;
  const double across = std::hypot(x, y);
  // With no direction, atan2 would go by the signs of zeros.
  return {{across == 0 ? 0 : std::atan2(x, y) / radians_per_degree,
           std::atan2(z, across) / radians_per_degree, std::hypot(across, z)},
          true};
}

double Level::amplitude() const {
  return is_decibels ? std::pow(10, number / 20) : number;
}

Coordinates between(const Coordinates& from, const Coordinates& to, double fraction) {
  Coordinates result = from;
  if (from.is_spherical != to.is_spherical)
    result = to.is_spherical ? from.spherical() : from.cartesian();
  for (std::size_t i = 0; i < 3; ++i)
    result.numbers[i] = std::lerp(result.numbers[i], to.numbers[i], fraction);
  return result;
}

Level between(const Level& from, const Level& to, double fraction) {
  constexpr double faintest = 1e-6;  // Silent in MDA, and still a finite number of decibels.
  const double start =
      to.is_decibels ? 20 * std::log10(std::max(from.amplitude(), faintest)) : from.amplitude();
  return {std::lerp(start, to.number, fraction), to.is_decibels};
}

double DistanceCues::amplitude(double distance) const {
  if (attenuation_model == 0 || distance <= reference) return 1;
  if (distance >= maximum) return amplitude_at_maximum;
  if (attenuation_model == 1) {
    const double roll_off = reference * (1 / amplitude_at_maximum - 1) / (maximum - reference);
    return reference / (reference + roll_off * (distance - reference));
  }
  return std::pow(reference / distance,
                  std::log(amplitude_at_maximum) / std::log(reference / maximum));
}

double absorption_cutoff(double distance) {
  constexpr double lowest = 100;  // The standard's cubic turns negative near 62 m.
  return std::max(15849 + distance * (-785.71 + distance * (18.919 - 0.1668 * distance)), lowest);
}

std::string output_uri(std::size_t physical_channel) {
  return std::string(output_uri_prefix) + std::to_string(physical_channel);
}

std::optional<std::size_t> physical_channel_of(std::string_view uri) {
  if (!uri.starts_with(output_uri_prefix)) return std::nullopt;
  const std::uint64_t number = parse_unsigned(uri.substr(output_uri_prefix.size())).value_or(0);
  return number >= 1 && number <= Limits{}.loudspeakers ? std::optional(number) : std::nullopt;
}

}  // namespace mda::spatdif
