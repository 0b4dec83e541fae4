#include "formats/iab/container/mxf_index.hpp"

#include <algorithm>
#include <map>

#include "formats/iab/container/byte_window.hpp"
#include "formats/iab/container/klv.hpp"

namespace mda::iab {
namespace {

constexpr std::size_t previous_offset_in_partition = 16;
constexpr std::uint16_t index_start_tag = 0x3F0C;
constexpr std::uint16_t index_entries_tag = 0x3F0A;
constexpr std::uint64_t largest_index_segment = 1 << 18;

/// Offsets in the essence, by the number of the first frame that they are for.
using IndexSegments = std::map<std::uint64_t, std::vector<std::uint64_t>>;

void add_index_segment(std::string_view set, IndexSegments& segments) {
  // A count and a size come first. In an entry, three bytes come before the offset.
  std::string_view entries = local_item(set, index_entries_tag);
  if (entries.size() < 8) return;
  const std::uint64_t entry_size = big_endian_number(entries.substr(4, 4));
  if (entry_size < 11) return;
  std::vector<std::uint64_t> offsets;
  for (entries.remove_prefix(8); entries.size() >= entry_size; entries.remove_prefix(entry_size))
    offsets.push_back(big_endian_number(entries.substr(3, 8)));
  segments.try_emplace(big_endian_number(local_item(set, index_start_tag)), std::move(offsets));
}

/// Reads a partition up to its essence, and returns the offset of the partition before it.
std::uint64_t add_index_of_partition(ByteWindow& window, std::uint64_t start, std::uint64_t end,
                                     IndexSegments& segments) {
  std::uint64_t previous = 0;
  for (std::uint64_t position = start; position < end;) {
    window.release(position);
    const auto klv = klv_of(window.look(position, longest_klv_head));
    if (!klv || !klv->length || klv->kind == KeyKind::cinema_essence) break;
    const std::uint64_t value = position + klv->head_size;
    if (position == start)
      previous = big_endian_number(window.look(value + previous_offset_in_partition, 8));
    if (klv->kind == KeyKind::index)
      add_index_segment(window.look(value, std::min(*klv->length, largest_index_segment)),
                        segments);
    position = value + *klv->length;
  }
  return previous;
}

}  // namespace

std::vector<std::uint64_t> read_frame_offsets(const InputFile& file, std::uint64_t header,
                                              std::uint64_t footer) {
  // A pipe's index has not come yet.
  if (!file.size()) return {};
  IndexSegments segments;
  ByteWindow window(file);
  std::uint64_t end = *file.size() - header;
  for (std::uint64_t partition = footer; partition < end;) {
    window.open(file);
    const std::uint64_t previous =
        add_index_of_partition(window, header + partition, header + end, segments);
    end = partition;
    partition = previous;
  }

  std::vector<std::uint64_t> offsets;
  for (const auto& [first_frame, segment] : segments) {
    if (first_frame != offsets.size()) break;
    offsets.insert(offsets.end(), segment.begin(), segment.end());
  }
  if (offsets.empty() || !std::ranges::is_sorted(offsets)) return {};
  // Writers differ on whether a clip's key and length count.
  const std::uint64_t first = offsets[0];
  for (std::uint64_t& offset : offsets) offset -= first;
  return offsets;
}

}  // namespace mda::iab
