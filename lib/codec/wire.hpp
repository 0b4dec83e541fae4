// The generated reader and writer, compiled once, and the few facts about packets that the rest of
// the codec needs.
#pragma once

#include <cstdint>
#include <optional>

#include "bits/arena.hpp"
#include "bits/byte_buffer.hpp"
#include "mda/basics.hpp"
#include "mda_syntax_types.hpp"

namespace mda::ssl {
class ByteProducer;
class OddityListener;
}  // namespace mda::ssl

namespace mda::wire {

enum class PacketKind : std::uint8_t {
  frame_header,
  frame_end,
  slice_header,
  asset,
  entity,
  entity_end,
  unknown,
};

[[nodiscard]] PacketKind kind_of(const syntax::Label& label) noexcept;

struct PacketExtent {
  PacketKind kind = PacketKind::unknown;
  std::uint32_t header_size = 0;
  std::uint64_t size = 0;  ///< With its header; 0 if the header itself is not all there.
};

/// Reads just the header of the packet that starts `bytes`.
[[nodiscard]] PacketExtent measure_packet(Bytes bytes) noexcept;

/// Where the audio ends in the asset packet that starts `bytes`, which need hold only the fields
/// before it. Nothing unless those fields bear out the packet's length.
[[nodiscard]] std::optional<std::uint64_t> end_of_audio(Bytes bytes) noexcept;

/// The first bytes of every frame: the label of its header packet.
inline constexpr std::byte sync[] = {std::byte{0x81}, std::byte{0x5A}, std::byte{0xA5}};

[[nodiscard]] ssl::Failure read(Bytes bytes, Arena& arena, std::uint32_t nesting,
                                ssl::OddityListener* listener, syntax::Frame& frame) noexcept;
[[nodiscard]] ssl::Failure read(Bytes bytes, Arena& arena,
                                syntax::FrameHeaderPacket& packet) noexcept;
[[nodiscard]] ssl::Failure read(Bytes bytes, Arena& arena,
                                syntax::SliceHeaderPacket& packet) noexcept;
[[nodiscard]] ssl::Failure read(Bytes bytes, Arena& arena,
                                syntax::UnexpectedPacket& packet) noexcept;

struct Written {
  Bytes bytes;
  ssl::Failure failure;
};

[[nodiscard]] Written write(const syntax::Frame& frame, ByteBuffer& buffer,
                            ssl::ByteProducer& audio) noexcept;
[[nodiscard]] Written write(const syntax::UnexpectedPacket& packet, ByteBuffer& buffer) noexcept;

}  // namespace mda::wire
