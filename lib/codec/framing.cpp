#include "codec/framing.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "bits/arena.hpp"
#include "codec/overrun_search.hpp"
#include "codec/wire.hpp"
#include "mda/ssl/reader.hpp"
#include "mda_syntax_reader.hpp"

namespace mda {
namespace {

constexpr std::size_t longest_known_header = 16;

bool could_start_frame(Bytes bytes) {
  const std::size_t shown = std::min(bytes.size(), std::size(wire::sync));
  if (!std::equal(wire::sync, wire::sync + shown, bytes.begin())) return false;
  Arena unused;
  ssl::BitReader in(bytes, unused);
  syntax::PacketHeader header;
  syntax::peek_PacketHeader(in, "fKind", header);
  if (!in.ok() || in.eof()) return true;
  return std::to_integer<int>(bytes[in.position() / 8]) == syntax::constant::bitstream_version;
}

/// Most packets have one of a few two-byte headers, and reading one twice gives nothing new.
class PacketMeasurer {
 public:
  wire::PacketExtent operator()(Bytes bytes) {
    if (bytes.size() < 2) return wire::measure_packet(bytes);
    const auto second = std::to_integer<std::uint32_t>(bytes[1]);
    const std::uint32_t key = 1U << 16 | std::to_integer<std::uint32_t>(bytes[0]) << 8 | second;
    Known& known = known_[second % known_.size()];
    if (known.key == key) return {known.kind, 2, known.size};
    const wire::PacketExtent extent = wire::measure_packet(bytes);
    if (extent.header_size == 2)
      known = {key, extent.kind, static_cast<std::uint16_t>(extent.size)};
    return extent;
  }

 private:
  struct Known {
    std::uint32_t key = 0;
    wire::PacketKind kind = wire::PacketKind::unknown;
    std::uint16_t size = 0;
  };
  std::array<Known, 8> known_;
};

}  // namespace

std::size_t find_frame_start(Bytes bytes, std::size_t from) noexcept {
  while (from < bytes.size()) {
    const void* found =
        std::memchr(&bytes[from], std::to_integer<int>(wire::sync[0]), bytes.size() - from);
    if (found == nullptr) break;
    from = static_cast<std::size_t>(static_cast<const std::byte*>(found) - bytes.data());
    if (could_start_frame(bytes.subspan(from))) return from;
    ++from;
  }
  return bytes.size();
}

bool resembles_frame_start(Bytes bytes) noexcept {
  int matches = 0;
  for (std::size_t i = 0; i < std::min(bytes.size(), std::size(wire::sync)); ++i) {
    matches += bytes[i] == wire::sync[i] ? 1 : 0;
  }
  return matches >= 2;
}

std::size_t reach_of_frame(Bytes frame, std::size_t header_size) noexcept {
  const std::size_t span = std::min(header_size, max_reach_beyond);
  const std::size_t start = find_frame_start(frame, frame.size() - span + 1);
  return start < frame.size() ? start + span : frame.size();
}

PacketWalk::End PacketWalk::resume(Bytes bytes, Over over, std::size_t max_size,
                                   OverrunSearch* search) noexcept {
  bytes = bytes.first(std::min(bytes.size(), max_size));
  PacketMeasurer measure;
  while (!has_passed_end) {
    const wire::PacketExtent packet =
        size < bytes.size() ? measure(bytes.subspan(size)) : wire::PacketExtent{};
    if (packet.kind == wire::PacketKind::frame_header) return End::frame_header;
    // Zeros would pass for empty packets of kind 0, but between frames they are a dropout.
    const bool is_zeros = packet.size == 2 && bytes[size] == std::byte{};
    if (over == Over::unknown_packets && (packet.kind != wire::PacketKind::unknown || is_zeros)) {
      return End::stray_packet;
    }
    const std::uint64_t end =
        packet.size != 0 ? size + packet.size : std::max(size, bytes.size()) + 1;
    // A label has a length too, so even a packet's header can run on over later frames.
    const std::size_t header_seen = packet.size != 0 ? size + packet.header_size - 1 : bytes.size();
    if (search != nullptr && header_seen > size + longest_known_header &&
        search->finds_later_frame(bytes.first(header_seen), size, {})) {
      return End::overrun;
    }
    if (end > max_size) return End::too_long;
    if (search != nullptr && packet.size != 0 && search->doubts(packet) &&
        search->finds_later_frame(bytes.first(std::min<std::size_t>(end, bytes.size())), size,
                                  packet)) {
      return End::overrun;
    }
    if (end > bytes.size()) {
      wanted = static_cast<std::size_t>(end);
      return End::out_of_bytes;
    }
    // Assets tend to have one size, so the headers to come can be fetched now and not one by one.
    if (const std::uint64_t ahead = end + 6 * packet.size;
        packet.kind == wire::PacketKind::asset && ahead + 64 < bytes.size()) {
      __builtin_prefetch(&bytes[ahead]);
      __builtin_prefetch(&bytes[ahead + 64]);
    }
    if (constexpr std::size_t lead = 1024;
        packet.kind == wire::PacketKind::entity && end + lead < bytes.size())
      __builtin_prefetch(&bytes[end + lead]);
    size = static_cast<std::size_t>(end);
    ++packets;
    has_passed_end = packet.kind == wire::PacketKind::frame_end;
  }
  return End::frame_end;
}

}  // namespace mda
