// Where a frame ends, from its tags and lengths (clauses 7 and 8).
//
// IAB has no sync word. But a frame states its size twice, in its segment's header and in the
// IAFrame's, so a true frame can be told from a damaged one and from other bytes.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "formats/iab/container/byte_window.hpp"

namespace mda::iab {

/// Twenty times what 128 tracks of PCM need.
inline constexpr std::uint64_t largest_frame = std::uint64_t{16} << 20;

inline constexpr char preamble_tag = 0x01;
inline constexpr char segment_tag = 0x02;
inline constexpr std::size_t tag_and_length_size = 5;
inline constexpr std::size_t longest_segment_head = 14;

/// What the bytes after a preamble say, whether or not they are sound.
struct SegmentHead {
  bool has_tags = false;  ///< The segment's tag, and the IAFrame's id.
  /// Both count from the segment's tag.
  std::uint64_t size = 0;
  std::uint64_t size_by_element = 0;
  std::uint8_t version = 0;

  [[nodiscard]] bool is_sound() const { return has_tags && size == size_by_element; }
};

/// Nothing if there are too few bytes.
[[nodiscard]] std::optional<SegmentHead> segment_head_of(std::string_view bytes);

struct FrameHead {
  std::uint64_t preamble_size = 0;  ///< With its tag and length.
  SegmentHead segment;

  [[nodiscard]] std::uint64_t size() const { return preamble_size + segment.size; }
};

/// What the bytes would say if they were a frame. Nothing without a preamble and bytes after it.
[[nodiscard]] std::optional<FrameHead> unchecked_head_at(ByteWindow& window,
                                                         std::uint64_t position);
/// Nothing unless a true frame starts here. The file may still end inside it.
[[nodiscard]] std::optional<FrameHead> frame_head_at(ByteWindow& window, std::uint64_t position);

}  // namespace mda::iab
