// Tells MDA by a sound frame header, which need not be at the start: a recording of a live stream
// begins anywhere.
#include <algorithm>

#include "codec/framing.hpp"
#include "gstreamer/elements.hpp"
#include "gstreamer/header_reader.hpp"

namespace mda::gst {
namespace {

/// GStreamer gives all the bytes that are asked for or none, and may not know how many there are.
Bytes peek_up_to(GstTypeFind* find, std::uint64_t position, std::size_t most) {
  const std::uint64_t length = gst_type_find_get_length(find);
  if (length != 0) most = std::min<std::uint64_t>(most, length - std::min(length, position));
  for (std::size_t size = most; size != 0; size = size * 3 / 4) {
    const guint8* data =
        gst_type_find_peek(find, static_cast<gint64>(position), static_cast<guint>(size));
    if (data != nullptr) return std::as_bytes(std::span(data, size));
  }
  return {};
}

guint likelihood(const FrameHeader& header, std::uint64_t position) {
  if (position == 0) return GST_TYPE_FIND_MAXIMUM;
  // A container with MDA in it is surer still.
  return header.crc_reading ? GST_TYPE_FIND_NEARLY_CERTAIN : GST_TYPE_FIND_LIKELY;
}

void find_type(GstTypeFind* find, gpointer /*data*/) {
  constexpr std::size_t step = 1 << 15;
  constexpr std::uint64_t farthest = 1 << 20;
  HeaderReader reader;
  for (std::uint64_t position = 0; position < farthest; position += step) {
    // Each piece overlaps the next, so that no header is cut in both.
    const Bytes piece = peek_up_to(find, position, 2 * step);
    for (std::size_t at = find_frame_start(piece, 0); at < piece.size();
         at = find_frame_start(piece, at + 1)) {
      const std::optional<FrameHeader> header = reader.read(piece.subspan(at));
      if (!header) continue;
      const CapsRef caps(gst_caps_new_empty_simple("audio/x-mda"));
      return gst_type_find_suggest(find, likelihood(*header, position + at), caps.get());
    }
    if (piece.size() <= step) return;
  }
}

}  // namespace

bool register_type_finder(GstPlugin* plugin) {
  const CapsRef caps(gst_caps_new_empty_simple("audio/x-mda"));
  // A low rank lets the common formats be told first, without this search.
  return gst_type_find_register(plugin, "audio/x-mda", GST_RANK_MARGINAL, find_type, "mda",
                                caps.get(), nullptr, nullptr);
}

}  // namespace mda::gst
