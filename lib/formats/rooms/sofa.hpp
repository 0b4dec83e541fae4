// The head responses of a SOFA file (AES69), as libmysofa loads them.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "mda/layout.hpp"
#include "render/geometry.hpp"
#include "support/log.hpp"

struct MYSOFA_HRTF;
struct MYSOFA_LOOKUP;

namespace mda {

/// mysofa_open() would take seconds to resample every direction, of which we need a few; and
/// mysofa_check() refuses sound files, such as those with spherical ear positions, without a cause.
class HeadMeasurements {
 public:
  /// With no path, it has libmysofa's own set.
  HeadMeasurements(const std::string& path, Log& log);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] HeadResponse nearest(Vec3 source, std::uint32_t rate) const;
  [[nodiscard]] double degrees_to_nearest(Vec3 source) const;

 private:
  void load(const std::string& path);
  void check_convention() const;
  void check_dimensions() const;
  void check_values(const std::string& path, Log& log) const;
  void place_sources_round_the_head();
  void find_left_ear(Log& log);

  [[nodiscard]] std::size_t nearest_measurement(Vec3 source) const;
  [[nodiscard]] Vec3 direction_of_measurement(std::size_t measurement) const;
  /// A row is one receiver's response in one measurement.
  [[nodiscard]] double energy(std::size_t row) const;
  [[nodiscard]] std::vector<float> response(std::size_t row, double rate) const;

  std::string name_;
  std::unique_ptr<MYSOFA_HRTF, void (*)(MYSOFA_HRTF*)> sofa_;
  std::unique_ptr<MYSOFA_LOOKUP, void (*)(MYSOFA_LOOKUP*)> lookup_;
  std::size_t left_receiver_ = 0;
};

}  // namespace mda
