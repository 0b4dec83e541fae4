#include "formats/iab/container/frame_head.hpp"

namespace mda::iab {
namespace {

/// Zeros may fill a segment that is longer than its IAFrame.
bool is_padded(ByteWindow& window, std::uint64_t position, const FrameHead& head) {
  const SegmentHead& segment = head.segment;
  if (!segment.has_tags || segment.size < segment.size_by_element || head.size() > largest_frame)
    return false;
  const std::uint64_t count = segment.size - segment.size_by_element;
  const std::uint64_t start = position + head.size() - count;
  // The first byte nearly always settles it, without the rest being read.
  if (window.look(start, 1) != std::string_view("\0", 1)) return false;
  const std::string_view padding = window.look(start, count);
  return padding.size() == count && padding.find_first_not_of('\0') == std::string_view::npos;
}

}  // namespace

std::optional<SegmentHead> segment_head_of(std::string_view bytes) {
  constexpr char ia_frame_id = 0x08;
  // The IAFrame's size is a Plex(8): all ones means that a field of twice the width follows.
  std::size_t end = tag_and_length_size + 1;
  std::uint64_t payload = 0;
  for (const std::size_t width : {1U, 2U, 4U}) {
    if (bytes.size() <= end + width) return std::nullopt;
    payload = big_endian_number(bytes.substr(end, width));
    end += width;
    if (payload != (std::uint64_t{1} << (8 * width)) - 1) break;
  }
  return SegmentHead{
      .has_tags = bytes[0] == segment_tag && bytes[tag_and_length_size] == ia_frame_id,
      .size = tag_and_length_size + big_endian_number(bytes.substr(1, 4)),
      .size_by_element = end + payload,
      .version = static_cast<std::uint8_t>(bytes[end])};
}

std::optional<FrameHead> unchecked_head_at(ByteWindow& window, std::uint64_t position) {
  const std::string_view start = window.look(position, tag_and_length_size);
  if (start.size() < tag_and_length_size || start[0] != preamble_tag) return std::nullopt;
  const std::uint64_t preamble_size = tag_and_length_size + big_endian_number(start.substr(1));
  if (preamble_size > largest_frame) return std::nullopt;
  const auto segment = segment_head_of(window.look(position + preamble_size, longest_segment_head));
  if (!segment) return std::nullopt;
  return FrameHead{preamble_size, *segment};
}

std::optional<FrameHead> frame_head_at(ByteWindow& window, std::uint64_t position) {
  const auto head = unchecked_head_at(window, position);
  if (head && (head->segment.is_sound() || is_padded(window, position, *head))) return head;
  return std::nullopt;
}

}  // namespace mda::iab
