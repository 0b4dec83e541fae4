// Finding where frames begin and end, from packet headers alone.
#pragma once

#include <cstddef>
#include <cstdint>

#include "mda/basics.hpp"

namespace mda {

class OverrunSearch;

/// The longest that a frame header's kind, length and version can be.
inline constexpr std::size_t frame_signature_size = 9;

/// The first place from `from` on that has the sync bytes, a length and the bitstream version, or
/// that could turn out to when more bytes come. Otherwise bytes.size().
[[nodiscard]] std::size_t find_frame_start(Bytes bytes, std::size_t from) noexcept;

/// Whether at most one of the three sync bytes is wrong.
[[nodiscard]] bool resembles_frame_start(Bytes bytes) noexcept;

/// How many bytes it takes to judge the frame: its own, or more if what may be the next header
/// starts within its last bytes, as when a length is slightly too long.
[[nodiscard]] std::size_t reach_of_frame(Bytes frame, std::size_t header_size) noexcept;
inline constexpr std::size_t max_reach_beyond = 4096;

/// Steps from packet to packet. It can be resumed when more bytes have come.
struct PacketWalk {
  enum class Over { rest_of_frame, unknown_packets };
  enum class End {
    frame_end,     ///< `size` includes the end packet.
    frame_header,  ///< One starts at `size`.
    stray_packet,  ///< A known kind among unknown packets.
    out_of_bytes,  ///< Going on needs `wanted` bytes.
    too_long,
    overrun,  ///< A later frame starts within the packets walked.
  };

  std::size_t size = 0;
  std::size_t packets = 0;
  std::size_t wanted = 0;
  bool has_passed_end = false;

  [[nodiscard]] End resume(Bytes bytes, Over over, std::size_t max_size,
                           OverrunSearch* search) noexcept;
};

}  // namespace mda
