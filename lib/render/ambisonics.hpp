// Ambisonics in and out: decoding HOA objects to a layout, and encoding objects to AmbiX.
#pragma once

#include <span>
#include <vector>

#include "mda/diagnostics.hpp"
#include "mda/model.hpp"
#include "render/extent_table.hpp"
#include "render/panner.hpp"

namespace mda {

struct Room;

/// The gains of an AmbiX layout's lanes, which are ACN and SN3D. An extent is the mean of its
/// virtual sources, so W is always 1.
class AmbisonicPanner : public Panner {
 public:
  explicit AmbisonicPanner(std::size_t lanes);
  bool pan(const Pose& pose, std::span<float> gains) const noexcept override;

 private:
  void encode(Vec3 direction, std::span<float> gains) const noexcept;

  std::vector<double> to_sn3d_;
  ExtentTable extents_;
};

class HoaDecoders {
 public:
  /// With Limits::preallocate it designs the decoders of all orders now; otherwise each when
  /// needed.
  HoaDecoders(const Room& room, const Limits& limits);

  /// The gains of one member of the object, which arrive as zeros, padded. They stay so if the
  /// object is malformed. Returns false if its order is beyond the limit or memory has run out.
  bool gains_of(const HoaObject& hoa, std::size_t member, std::span<float> gains) noexcept;

 private:
  struct Decoder {
    std::vector<float> rows;     ///< The padded gains of each N3D component.
    std::vector<double> powers;  ///< Of each row.
  };

  void design(int order);

  const Room& room_;
  std::vector<Decoder> decoders_;  ///< For each order.
};

}  // namespace mda
