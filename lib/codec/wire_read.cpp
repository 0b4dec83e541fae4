#include "codec/wire.hpp"
#include "mda_syntax_reader.hpp"

namespace mda::wire {
namespace {

template <class Packet>
ssl::Failure read_with(void (*generated)(ssl::BitReader&, const char*, Packet&), Bytes bytes,
                       Arena& arena, Packet& packet) {
  ssl::BitReader in(bytes, arena);
  generated(in, "fKind", packet);
  return in.failure();
}

}  // namespace

PacketKind kind_of(const syntax::Label& label) noexcept {
  using namespace syntax::constant;
  if (label == object_fragment_packet_kind) return PacketKind::entity;
  if (label == asset_frame_packet_kind) return PacketKind::asset;
  if (label == slice_header_packet_kind) return PacketKind::slice_header;
  if (label == frame_end_packet_kind) return PacketKind::frame_end;
  if (label == frame_header_packet_kind) return PacketKind::frame_header;
  if (label == lfe_fragment_packet_kind || label == group_start_packet_kind ||
      label == switch_start_packet_kind || label == hoa_mono_source_fragment_packet_kind ||
      label == hoa_object_fragment_packet_kind) {
    return PacketKind::entity;
  }
  const bool ends_entity = label == group_end_packet_kind || label == switch_end_packet_kind ||
                           label == hoa_object_fragment_end_packet_kind;
  return ends_entity ? PacketKind::entity_end : PacketKind::unknown;
}

[[gnu::flatten]] PacketExtent measure_packet(Bytes bytes) noexcept {
  Arena unused;
  ssl::BitReader in(bytes, unused);
  syntax::PacketHeader header;
  syntax::peek_PacketHeader(in, "fKind", header);
  if (!in.ok()) return {};
  const std::uint64_t header_size = (in.position() + 7) / 8;
  return {kind_of(header.kind), static_cast<std::uint32_t>(header_size),
          header_size + header.length};
}

std::optional<std::uint64_t> end_of_audio(Bytes bytes) noexcept {
  const PacketExtent packet = measure_packet(bytes);
  Arena unused;
  ssl::BitReader in(bytes.subspan(packet.header_size), unused);
  syntax::AssetFramePacket asset;
  std::uint32_t count = 0;
  syntax::read_PackedUInt16(in, "fId", asset.id);
  syntax::read_Label(in, "fEncoding", asset.encoding);
  syntax::read_BERUInt32(in, "fAssetBytes", count);
  if (!in.ok() || in.eof()) return std::nullopt;
  const std::uint64_t end = packet.header_size + (in.position() + 7) / 8 + count;
  const bool is_pcm = asset.encoding.uri == syntax::constant::pcm24_encoding ||
                      asset.encoding.uri == syntax::constant::pcm32_encoding;
  if (end == packet.size || (is_pcm && end < packet.size)) return end;
  return std::nullopt;
}

ssl::Failure read(Bytes bytes, Arena& arena, std::uint32_t nesting, ssl::OddityListener* listener,
                  syntax::Frame& frame) noexcept {
  // This only keeps the stack safe. The validator counts the levels exactly.
  ssl::BitReader in(bytes, arena, nesting + 1, listener);
  syntax::read_Frame(in, "fFrame", frame);
  return in.failure();
}

ssl::Failure read(Bytes bytes, Arena& arena, syntax::FrameHeaderPacket& packet) noexcept {
  return read_with(syntax::read_FrameHeaderPacket, bytes, arena, packet);
}

ssl::Failure read(Bytes bytes, Arena& arena, syntax::SliceHeaderPacket& packet) noexcept {
  return read_with(syntax::read_SliceHeaderPacket, bytes, arena, packet);
}

ssl::Failure read(Bytes bytes, Arena& arena, syntax::UnexpectedPacket& packet) noexcept {
  return read_with(syntax::read_UnexpectedPacket, bytes, arena, packet);
}

}  // namespace mda::wire
