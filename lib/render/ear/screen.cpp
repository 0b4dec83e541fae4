#include "render/ear/screen.hpp"

namespace mda::ear {

std::optional<ScreenEdges> edges_of(const Screen& screen) {
  Vec3 centre;
  Basis basis{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  double half_width = screen.width / 2;
  if (const auto* polar = std::get_if<Polar>(&screen.centre)) {
    centre = vector_of(*polar);
    basis = basis_at(polar->azimuth, polar->elevation);
    half_width = polar->distance * std::tan(half_width * radians_per_degree);
  } else {
    centre = std::get<Vec3>(screen.centre);
  }
  const Vec3 across = half_width * basis.right;
  const Vec3 up = half_width / screen.aspect_ratio * basis.up;
  const ScreenEdges edges{-azimuth_of(centre - across), -azimuth_of(centre + across),
                          elevation_of(centre - up), elevation_of(centre + up)};
  const Vec3 low = centre - up;
  const Vec3 high = centre + up;
  const bool is_over_pole = low.x * high.x + low.y * high.y <= 0;
  if (edges.right < edges.left && edges.bottom < edges.top && !is_over_pole) return edges;
  return std::nullopt;
}

const ScreenEdges& default_screen() {
  static const ScreenEdges edges = edges_of({}).value_or(ScreenEdges{});
  return edges;
}

Polar scaled_to_screen(Polar position, const ScreenEdges& reference,
                       const ScreenEdges& reproduction) {
  return {through(position.azimuth, {{-180, -180},
                                     {reference.right, reproduction.right},
                                     {reference.left, reproduction.left},
                                     {180, 180}}),
          through(position.elevation, {{-90, -90},
                                       {reference.bottom, reproduction.bottom},
                                       {reference.top, reproduction.top},
                                       {90, 90}}),
          position.distance};
}

Polar locked_to_edge(Polar position, EdgeLock lock, const ScreenEdges& screen) {
  if (lock.horizontal != 0) position.azimuth = lock.horizontal > 0 ? screen.left : screen.right;
  if (lock.vertical != 0) position.elevation = lock.vertical > 0 ? screen.top : screen.bottom;
  return position;
}

}  // namespace mda::ear
