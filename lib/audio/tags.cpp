#include "audio/tags.hpp"

#include <algorithm>

#include "audio/riff.hpp"
#include "support/error.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

constexpr std::uint64_t id3v1_size = 128;
constexpr std::uint64_t id3v2_header_size = 10;
constexpr std::uint64_t ape_header_size = 32;

/// ID3v2.4, 3.1 and 3.4: a footer is a copy of the header, with its magic spelt backwards.
std::uint64_t id3v2_size(std::string_view header, std::string_view magic) {
  if (header.size() < id3v2_header_size || !header.starts_with(magic)) return 0;
  if (header[3] < 2 || header[3] > 4) return 0;
  std::uint64_t size = 0;
  for (const char byte : header.substr(6, 4)) {
    if ((byte & 0x80) != 0) return 0;
    size = size << 7 | static_cast<std::uint64_t>(byte);
  }
  const bool has_footer = header[3] == 4 && (header[5] & 0x10) != 0;
  return size + id3v2_header_size * (has_footer ? 2 : 1);
}

/// The size of the tag that ends with these bytes, or 0.
std::uint64_t size_of_closing_tag(std::string_view bytes) {
  const auto last = [bytes](std::size_t count) {
    return count <= bytes.size() ? bytes.substr(bytes.size() - count) : std::string_view();
  };
  if (const std::string_view footer = last(ape_header_size); footer.starts_with("APETAGEX")) {
    const bool has_header = (footer[23] & 0x80) != 0;
    return little_endian(footer, 12, 4) + (has_header ? ape_header_size : 0);
  }
  if (bytes.ends_with("LYRICS200"))
    return 15 + parse_unsigned(last(15).substr(0, 6), 10).value_or(0);
  if (last(id3v1_size).starts_with("TAG")) return id3v1_size;
  return id3v2_size(last(id3v2_header_size), "3DI");
}

}  // namespace

void drop_leading_tags(const InputFile& file) {
  while (std::uint64_t size = id3v2_size(file.peek(0, id3v2_header_size), "ID3")) {
    // Some taggers leave more padding than they count.
    while (size != 0) {
      if (!file.drop_front(size)) refuse(file.name(), "the file is cut short inside its ID3 tag");
      const std::string next = file.peek(0, 512);
      size = std::min(next.find_first_not_of('\0'), next.size());
    }
  }
}

std::uint64_t tag_size(std::string_view start) {
  if (start.starts_with("TAG")) return id3v1_size;
  if (start.starts_with("APETAGEX")) return ape_header_size + little_endian(start, 12, 4);
  return id3v2_size(start, "ID3");
}

std::uint64_t size_without_tags(const InputFile& file) {
  constexpr int most_tags = 8;
  std::uint64_t end = *file.size();
  for (int count = 0; count < most_tags; ++count) {
    const std::uint64_t seen = std::min(end, id3v1_size);
    const std::uint64_t size = size_of_closing_tag(file.peek(end - seen, seen));
    if (size == 0 || size > end) break;
    end -= size;
  }
  return end;
}

}  // namespace mda
