#include "inspect/listing.hpp"

#include <algorithm>

#include "support/error.hpp"

namespace mda {
namespace {

bool is_worth_a_mention(const FieldRow& row) {
  constexpr std::string_view names[] = {"id",          "offset",     "duration", "assetBytes.count",
                                        "assetOffset", "gain",       "azimuth",  "elevation",
                                        "aperture",    "divergence", "HOAOrder", "channelNumber"};
  return row.depth == 1 && std::ranges::contains(names, row.name);
}

}  // namespace

std::string packet_lines(Bytes bytes, std::uint64_t first_byte) {
  const std::vector<FieldRow> rows = list_fields(bytes);
  const auto is_packet = [](const FieldRow& row) { return row.kind == FieldRow::Kind::packet; };
  std::string text;
  int depth = 0;
  for (auto row = std::find_if(rows.begin(), rows.end(), is_packet); row != rows.end();) {
    const auto next = std::find_if(row + 1, rows.end(), is_packet);
    const std::uint64_t begin = row->bit_offset / 8;
    const std::uint64_t end = next != rows.end() ? next->bit_offset / 8 : bytes.size();
    const std::string& name = row->name;
    if (name == "slice" || name == "frameEnd") depth = name == "slice" ? 1 : 0;
    if (name.ends_with("End") && depth > 0) --depth;
    text += fmt::format("{:10} {:8}  {:{}}{}", first_byte + begin, end - begin, "", 2 * depth,
                        name == "unknown" ? name + " " + row->code : name);
    if (name == "frame" || name == "slice" || name == "group" || name == "switch" || name == "hoa")
      ++depth;
    for (++row; row != next; ++row) {
      if (is_worth_a_mention(*row))
        text += fmt::format("  {} {}", row->name, row->meaning.empty() ? row->code : row->meaning);
    }
    text += '\n';
  }
  return text;
}

std::string field_lines(const std::vector<FieldRow>& rows, std::uint64_t first_byte) {
  std::string text;
  for (const FieldRow& row : rows) {
    text +=
        fmt::format("{:8}.{} {:5}  {:{}}{} = {}{}\n", first_byte + row.bit_offset / 8,
                    row.bit_offset % 8, row.bit_count, "", 2 * row.depth, row.name,
                    row.kind == FieldRow::Kind::text ? '"' + printable(row.code) + '"' : row.code,
                    row.meaning.empty() ? "" : "  (" + printable(row.meaning) + ")");
  }
  return text;
}

}  // namespace mda
