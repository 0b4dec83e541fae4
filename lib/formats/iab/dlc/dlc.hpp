// DLC, the lossless sample coder of IAB (SMPTE ST 2098-2, 10.8 and Annex B).
//
// An element holds one frame of one track, and no state crosses frames. Both functions may run on
// several threads at once, and neither allocates except to grow `payload` or to word a fault.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "mda/basics.hpp"

namespace mda::iab {

/// How a frame is cut into blocks, which follows from the frame rate.
struct DlcShape {
  unsigned blocks;
  unsigned block_size;  ///< At 48 kHz.
  bool is_96k;
};

struct DlcFault {
  std::size_t byte;  ///< Within the payload.
  std::string cause;
};

/// The track's samples just before and just after a frame. Only the nearest `reach` are used.
///
/// At 96 kHz an element also holds a 48 kHz version, whose filter looks past the frame's ends. What
/// is not given here is extrapolated, so a 48 kHz player may hear a tick between frames.
/// The 96 kHz samples are exact either way.
struct DlcNeighbours {
  static constexpr std::size_t reach = 64;
  std::span<const std::int32_t> before;
  std::span<const std::int32_t> after;
};

/// `payload` is the bytes after the element's 16-bit count. Samples have full scale at 2^31, and
/// their number is the frame's. After a fault they are all zero.
[[nodiscard]] std::optional<DlcFault> decode_dlc(Bytes payload, DlcShape shape,
                                                 std::span<std::int32_t> samples);

/// Lossless. Replaces the contents of `payload`. Throws std::invalid_argument if the samples do not
/// fill the shape, or if any of their low 8 bits is set.
void encode_dlc(std::span<const std::int32_t> samples, DlcShape shape,
                std::vector<std::byte>& payload, DlcNeighbours neighbours = {});

}  // namespace mda::iab
