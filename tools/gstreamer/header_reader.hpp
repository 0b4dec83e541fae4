#pragma once

#include <optional>

#include "codec/frame_parser.hpp"
#include "codec/wire.hpp"

namespace mda::gst {

/// Reads a frame's header alone.
class HeaderReader {
 public:
  /// Nothing unless the bytes start with a sound header, and hold all of it.
  [[nodiscard]] std::optional<FrameHeader> read(Bytes bytes) {
    const wire::PacketExtent packet = wire::measure_packet(bytes);
    const bool is_whole = packet.size != 0 && packet.size <= bytes.size();
    if (packet.kind != wire::PacketKind::frame_header || !is_whole) return std::nullopt;
    return parser_.header(bytes.first(packet.size));
  }

 private:
  Reporter unheard_{nullptr, Reporter::Mode::playing};
  FrameParser parser_{{}, unheard_};
};

}  // namespace mda::gst
