// Quiet audio often looks like a preamble's tag and length. So the search is for a segment, whose
// two sizes must agree, and goes back from there to the preamble.
#include "formats/iab/container/search.hpp"

#include <algorithm>

#include "formats/iab/container/frame_head.hpp"
#include "formats/iab/container/klv.hpp"

namespace mda::iab {
namespace {

constexpr std::size_t search_block = 1 << 13;
/// Real ones have 1,603 bytes.
constexpr std::uint64_t longest_sought_preamble = 1 << 16;

/// Metadata is full of labels that look like keys, but holds none of these.
bool is_landmark_key(std::string_view bytes) {
  const auto kind = kind_of_key(bytes);
  return kind && kind != KeyKind::other && kind != KeyKind::other_essence;
}

std::uint64_t earliest_preamble(std::uint64_t from, std::uint64_t segment) {
  return segment - std::min(segment - from, longest_sought_preamble);
}

Landmark with_its_preamble(ByteWindow& window, std::uint64_t from, const Landmark& segment) {
  const std::uint64_t first = earliest_preamble(from, segment.position);
  const std::string_view bytes = window.look(first, segment.position - first);
  for (std::size_t size = tag_and_length_size; size <= bytes.size(); ++size) {
    const std::string_view preamble = bytes.substr(bytes.size() - size);
    if (preamble[0] == preamble_tag &&
        big_endian_number(preamble.substr(1, 4)) == size - tag_and_length_size)
      return {Landmark::Kind::frame, segment.position - size, size + segment.size};
  }
  return segment;
}

/// Looks at one block, of a search that began at `from`.
std::optional<Landmark> landmark_in_block(ByteWindow& window, std::uint64_t from,
                                          std::uint64_t block) {
  constexpr std::size_t overlap = std::max(key_size, longest_segment_head);
  const std::string_view bytes = window.look(block, search_block + overlap);
  for (std::size_t i = 0; i < std::min(bytes.size(), search_block); ++i) {
    if (bytes[i] == key_prefix[0] && is_landmark_key(bytes.substr(i)))
      return Landmark{Landmark::Kind::key, block + i};
    if (bytes[i] != segment_tag) continue;
    const auto head = segment_head_of(bytes.substr(i));
    if (head && head->is_sound() && head->version == 1 && head->size <= largest_frame)
      return with_its_preamble(window, from, {Landmark::Kind::segment, block + i, head->size});
  }
  if (bytes.size() <= search_block) return Landmark{Landmark::Kind::end, block + bytes.size()};
  return std::nullopt;
}

}  // namespace

std::optional<Landmark> landmark_between(ByteWindow& window, std::uint64_t from, std::uint64_t to) {
  // A frame that starts before `to` may have its segment after it.
  for (std::uint64_t block = from; block < to + longest_sought_preamble; block += search_block) {
    if (const auto found = landmark_in_block(window, from, block))
      return found->position < to ? found : std::nullopt;
  }
  return std::nullopt;
}

Landmark next_landmark(ByteWindow& window, std::uint64_t from) {
  for (std::uint64_t block = from;; block += search_block) {
    window.release(earliest_preamble(from, block));
    if (const auto found = landmark_in_block(window, from, block)) return *found;
  }
}

}  // namespace mda::iab
