// Clause 5 as it is printed, with the readings of docs/standard.md and no attempt at speed. It
// shares no code with the library: it is the tests' oracle and the benchmarks' baseline.
#pragma once

#include <array>
#include <vector>

#include "mda/layout.hpp"

namespace mda::test {

class LiteralRenderer {
 public:
  explicit LiteralRenderer(const Layout& layout);

  /// RenderObjectFragment, less the exceptions: a gain for each physical loudspeaker. Degrees.
  std::vector<double> gains(double azimuth, double elevation, double aperture = 0,
                            double divergence = 0) const;

 private:
  using Point = std::array<double, 3>;

  struct VirtualSource {
    double azimuth;
    double elevation;
    std::vector<double> gains;
  };

  void compute_patches();
  void compute_virtual_sources();
  Point render_patch(const std::array<std::size_t, 3>& patch, const Point& source) const;
  double render_point_source(double azimuth, double elevation, std::vector<double>& gains) const;
  int render_extent(double azimuth, double elevation, double aperture, double divergence,
                    std::vector<double>& gains) const;
  void redistribute(std::size_t loudspeaker, double gain, std::vector<double>& gains) const;

  Layout config_;
  std::vector<Point> positions_;
  std::vector<VirtualSource> virtual_sources_;
};

}  // namespace mda::test
