#include "render/ambisonics.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <numeric>

#include "model/channels.hpp"
#include "render/ear/hoa_decoder.hpp"
#include "render/ear/point_panner.hpp"
#include "render/kernels.hpp"
#include "render/room.hpp"

namespace mda {
namespace {

std::vector<double> sn3d_factors(std::size_t count) {
  std::vector<double> factors(count);
  for (std::size_t acn = 0; acn < count; ++acn)
    factors[acn] = 1 / ear::to_n3d(uri::sn3d, static_cast<int>(acn));
  return factors;
}

/// The EAR's panner on the layouts that it knows, and MDA's on any other room.
std::vector<double> all_rad(const Room& room, std::span<const int> components) {
  const std::size_t lanes = room.routing.lane_count();
  if (layout_called(room.layout.name) != nullptr) {
    try {
      const ear::PointPanner panner(room.layout);
      return ear::design_hoa_decoder(
          [&](Vec3 source, std::span<double> gains) { panner.pan(source, gains); }, lanes,
          components);
    } catch (const std::invalid_argument&) {  // NOLINT(bugprone-empty-catch)
      // It has a standard name, but not the standard loudspeakers, so it is like any other room.
    }
  }
  std::vector<float> padded(padded_size(lanes));
  const auto pan = [&](Vec3 source, std::span<double> gains) {
    std::fill(padded.begin(), padded.end(), 0.0F);
    room.panner->pan({azimuth_of(source), elevation_of(source)}, padded);
    std::copy_n(padded.begin(), lanes, gains.begin());
  };
  return ear::design_hoa_decoder(pan, lanes, components);
}

/// The power of a component's row of gains. The components are orthogonal, so over plane waves
/// from all directions these powers add.
double power_of_row(std::span<const float> row, const HeadLoudness* head) {
  if (head != nullptr) return head->power(row, false);
  return std::inner_product(row.begin(), row.end(), row.begin(), 0.0);
}

/// A low order spreads a plane wave over many lanes, which add in phase at the ears.
void keep_loudness_at_ears(const HeadLoudness& head, std::span<float> rows, std::size_t width) {
  float apart = 0;
  float together = 0;
  for (std::size_t first = 0; first < rows.size(); first += width) {
    apart += head.power_apart(rows.subspan(first, width));
    together += head.power(rows.subspan(first, width), false);
  }
  const float factor = gain_to_match(apart, together);
  for (float& gain : rows) gain *= factor;
}

/// Tech 3388 scales its decoder for the components that are there, so a horizontal or mixed-order
/// field is as loud as a full one.
double gain_for_missing_components(const HoaObject& hoa, std::span<const double> powers) {
  const std::size_t components = powers.size();
  if (hoa.members.size() >= components) return 1;
  std::bitset<256> is_present;
  for (const Entity& member : hoa.members) {
    const auto* channel = std::get_if<HoaChannel>(&member.body);
    const int acn = channel != nullptr ? channel->number.value_or(-1) : -1;
    if (acn >= 0 && static_cast<std::size_t>(acn) < components) is_present[acn] = true;
  }
  double of_all = 0;
  double of_present = 0;
  for (std::size_t acn = 0; acn < components; ++acn) {
    of_all += powers[acn];
    if (is_present[acn]) of_present += powers[acn];
  }
  // A room that cannot play these components at all has only rounding noise in their rows.
  return of_present > 1e-6 * of_all ? std::sqrt(of_all / of_present) : 1;
}

}  // namespace

AmbisonicPanner::AmbisonicPanner(std::size_t lanes)
    : to_sn3d_(sn3d_factors(lanes)), extents_(lanes, [this](Vec3 source, std::span<float> gains) {
        encode(source, gains);
        return true;
      }) {}

void AmbisonicPanner::encode(Vec3 direction, std::span<float> gains) const noexcept {
  std::array<double, 256> harmonics;
  const int order = ear::order_of_acn(static_cast<int>(to_sn3d_.size()) - 1);
  ear::spherical_harmonics(direction, order, harmonics);
  for (std::size_t acn = 0; acn < to_sn3d_.size(); ++acn)
    gains[acn] = static_cast<float>(harmonics[acn] * to_sn3d_[acn]);
}

bool AmbisonicPanner::pan(const Pose& pose, std::span<float> gains) const noexcept {
  if ((pose.aperture > 0 || pose.divergence > 0) && extents_.sum(pose, gains)) {
    const float sources = gains[0];
    for (float& gain : gains) gain /= sources;
  } else {
    encode(direction(pose.azimuth, pose.elevation), gains);
  }
  return true;
}

HoaDecoders::HoaDecoders(const Room& room, const Limits& limits)
    : room_(room), decoders_(std::min<std::size_t>(limits.hoa_order, ear::max_hoa_order) + 1) {
  for (int order = 0; limits.preallocate && order < std::ssize(decoders_); ++order) design(order);
}

void HoaDecoders::design(int order) {
  const std::size_t lanes = room_.routing.lane_count();
  std::vector<int> components(static_cast<std::size_t>(order + 1) * (order + 1));
  std::iota(components.begin(), components.end(), 0);
  std::vector<float> rows(components.size() * padded_size(lanes));
  const bool is_ambisonic = room_.layout.kind == Layout::Kind::ambisonics;
  const std::vector<double> values =
      is_ambisonic ? sn3d_factors(lanes) : all_rad(room_, components);
  for (std::size_t acn = 0; acn < components.size(); ++acn) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const double gain = !is_ambisonic ? values[acn * lanes + lane]
                          : lane == acn ? values[acn]
                                        : 0;
      rows[acn * padded_size(lanes) + lane] = static_cast<float>(gain);
    }
  }
  // Without the decorrelators, a head is as loud at one sample rate as at another.
  const HeadLoudness* head = room_.head_at(48000);
  const std::size_t width = padded_size(lanes);
  if (head != nullptr) keep_loudness_at_ears(*head, rows, width);
  std::vector<double> powers(components.size());
  for (std::size_t acn = 0; acn < powers.size(); ++acn)
    powers[acn] = power_of_row(std::span(rows).subspan(acn * width, width), head);
  decoders_[order] = {std::move(rows), std::move(powers)};
}

bool HoaDecoders::gains_of(const HoaObject& hoa, std::size_t member,
                           std::span<float> gains) noexcept {
  if (hoa.order < 0 || hoa.order >= std::ssize(decoders_)) return hoa.order < 0;
  try {
    if (decoders_[hoa.order].rows.empty()) design(hoa.order);
  } catch (const std::exception&) {
    return false;
  }
  const std::vector<float>& rows = decoders_[hoa.order].rows;
  const auto components = static_cast<std::uint32_t>(rows.size() / gains.size());
  if (hoa.adaptor_matrix.is_written()) {
    if (hoa.adaptor_matrix.size() != components * hoa.members.size()) return true;
    std::array<kernels::WeightedRow, 256> terms;
    for (std::uint32_t acn = 0; acn < components; ++acn)
      terms[acn] = {acn, hoa.adaptor_matrix[acn * hoa.members.size() + member]};
    kernels::add_rows(rows.data(), {terms.data(), components}, gains);
    return true;
  }
  const HoaChannel& channel = *std::get_if<HoaChannel>(&hoa.members[member].body);
  const auto acn = static_cast<std::uint32_t>(channel.number.value_or(-1));
  if (acn >= components) return true;
  const double factor =
      ear::to_n3d(channel.normalization.value_or(uri::n3d), static_cast<int>(acn));
  if (room_.layout.kind == Layout::Kind::ambisonics) {
    // In one rounding, so that SN3D comes out bit-exact.
    if (acn < room_.routing.lane_count())
      gains[acn] = static_cast<float>(factor / ear::to_n3d(uri::sn3d, static_cast<int>(acn)));
    return true;
  }
  const double level = factor * gain_for_missing_components(hoa, decoders_[hoa.order].powers);
  const kernels::WeightedRow term{acn, static_cast<float>(level)};
  kernels::add_rows(rows.data(), {&term, 1}, gains);
  return true;
}

}  // namespace mda
