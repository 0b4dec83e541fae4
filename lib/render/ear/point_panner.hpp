// The point source panner of EBU Tech 3388, 6.1.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "mda/layout.hpp"
#include "render/direction_grid.hpp"
#include "render/ear/speakers.hpp"

namespace mda::ear {

class PointPanner {
 public:
  /// For a built-in layout, whose loudspeakers may have been moved. Throws std::invalid_argument
  /// for a layout with other loudspeakers.
  explicit PointPanner(const Layout& layout);

  /// The number of physical loudspeakers, LFEs included.
  [[nodiscard]] std::size_t size() const noexcept { return size_; }

  /// Sets a gain for each physical loudspeaker, in the layout's order. LFEs get zero. The direction
  /// need not have unit length. Allocates nothing.
  void pan(Vec3 direction, std::span<double> gains) const noexcept;

 private:
  /// A real or a virtual loudspeaker, and those that share its gain equally by power.
  struct Vertex {
    Vec3 nominal;
    Vec3 real;
    std::vector<std::size_t> outputs;
    bool is_pole = false;
  };
  struct Triangle {
    std::array<std::size_t, 3> corners;
    std::array<Vec3, 3> inverse;
  };
  struct Quad {
    std::array<std::size_t, 4> corners;
    std::array<Vec3, 4> inward;                     ///< The normals of its edges.
    std::array<std::array<Vec3, 3>, 2> quadratics;  ///< For x and y, from the constant term up.
  };
  enum class Fold : std::uint8_t { none, mono, stereo };

  void build(std::vector<Speaker> speakers);
  void add_layer(std::span<const Speaker> speakers, double side);
  void add_triangle(std::size_t a, std::size_t b, std::size_t c);
  void add_facet(std::vector<std::size_t> corners);
  void add_polygon(std::size_t pole, std::vector<std::size_t> rim);
  void feed(std::size_t vertex, double gain, std::span<double> gains) const noexcept;
  bool pan_in(const Quad& quad, Vec3 direction, std::span<double> gains) const noexcept;
  void pan_on_hull(Vec3 direction, std::span<double> gains) const noexcept;

  std::size_t size_ = 0;
  Fold fold_ = Fold::none;
  std::array<std::size_t, 2> folded_outputs_{};
  std::vector<Vertex> vertices_;
  std::vector<Triangle> triangles_;
  std::vector<Quad> quads_;
  DirectionGrid grid_;  ///< Of the quads, and then the triangles.
};

}  // namespace mda::ear
