#include "render/ear/hoa_decoder.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <stdexcept>

#include "mda/basics.hpp"

namespace mda::ear {
namespace {

constexpr int virtual_speakers = 5200;
constexpr int max_hoa_channels = (max_hoa_order + 1) * (max_hoa_order + 1);

/// A Fibonacci sphere, in place of the t-design of 9.3.1.1.
Vec3 virtual_speaker(int index) {
  const double z = 1 - (2.0 * index + 1) / virtual_speakers;
  const double angle = index * std::numbers::pi * (3 - std::sqrt(5.0));
  const double radius = std::sqrt(1 - z * z);
  return {radius * std::cos(angle), radius * std::sin(angle), z};
}

/// FuMa over SN3D.
double fuma_weight(int order, int degree) {
  if (order == 0) return 1 / std::numbers::sqrt2;
  if (order == 1 || degree == 0) return 1;
  if (order == 2) return 2 / std::numbers::sqrt3;
  return std::sqrt(degree == 1 ? 45.0 / 32 : degree == 2 ? 9.0 / 5 : 8.0 / 5);
}

}  // namespace

void spherical_harmonics(Vec3 direction, int order, std::span<double> out) noexcept {
  // The powers of (front + i·left) carry the azimuth, and the powers of cos(elevation) with it.
  double real = 1;
  double imaginary = 0;
  double sectoral = 1;
  for (int m = 0; m <= order; ++m) {
    if (m > 0) {
      const double turned = real * direction.y + imaginary * direction.x;
      imaginary = imaginary * direction.y - real * direction.x;
      real = turned;
      sectoral *= std::sqrt((2.0 * m + 1) / (m == 1 ? 1 : 2 * m));
    }
    double before = 0;
    double legendre = sectoral;
    double last_step = 1;
    for (int n = m; n <= order; ++n) {
      if (n > m) {
        const double step = std::sqrt((4.0 * n * n - 1) / (n * n - m * m));
        const double next = step * (direction.z * legendre - before / last_step);
        before = legendre;
        legendre = next;
        last_step = step;
      }
      out[n * n + n - m] = legendre * imaginary;
      out[n * n + n + m] = legendre * real;
    }
  }
}

double to_n3d(std::string_view normalization_uri, int acn) noexcept {
  const int order = order_of_acn(acn);
  const double from_sn3d = std::sqrt(2.0 * order + 1);
  if (normalization_uri == uri::n3d) return 1;
  if (normalization_uri == uri::sn3d) return from_sn3d;
  if (normalization_uri == uri::fuma)
    return order > 3 ? 0 : from_sn3d / fuma_weight(order, std::abs(acn - order * order - order));
  // On the horizon, the harmonics with |degree| = order peak at √2 in N2D and at 1 in SN2D.
  double from_n2d = 1;
  for (int n = 1; n <= order; ++n) from_n2d *= std::sqrt((2.0 * n + 1) / (2 * n));
  if (normalization_uri == uri::n2d) return from_n2d;
  if (normalization_uri == uri::sn2d) return order == 0 ? 1 : from_n2d * std::numbers::sqrt2;
  return 0;
}

std::vector<double> design_hoa_decoder(const std::function<void(Vec3, std::span<double>)>& pan,
                                       std::size_t outputs, std::span<const int> acns) {
  int order = 0;
  for (const int acn : acns) {
    if (acn < 0 || acn >= max_hoa_channels)
      throw std::invalid_argument("an HOA channel is over the limit of order 15");
    order = std::max(order, order_of_acn(acn));
  }
  std::array<double, max_hoa_channels> harmonics{};
  std::vector<double> gains(outputs);
  std::vector<double> matrix(acns.size() * outputs);
  for (int k = 0; k < virtual_speakers; ++k) {
    spherical_harmonics(virtual_speaker(k), order, harmonics);
    pan(virtual_speaker(k), gains);
    for (std::size_t output = 0; output < outputs; ++output) {
      if (gains[output] == 0) continue;
      for (std::size_t row = 0; row < acns.size(); ++row)
        matrix[row * outputs + output] += harmonics[acns[row]] * gains[output];
    }
  }
  // A plane wave keeps its power, on average over the sphere.
  double power = 0;
  for (int k = 0; k < virtual_speakers; ++k) {
    spherical_harmonics(virtual_speaker(k), order, harmonics);
    std::fill(gains.begin(), gains.end(), 0.0);
    for (std::size_t row = 0; row < acns.size(); ++row) {
      for (std::size_t output = 0; output < outputs; ++output)
        gains[output] += harmonics[acns[row]] * matrix[row * outputs + output];
    }
    for (const double gain : gains) power += gain * gain;
  }
  const double scale = power > 0 ? std::sqrt(virtual_speakers / power) : 0;
  for (double& gain : matrix) gain *= scale;
  return matrix;
}

}  // namespace mda::ear
