#include "formats/audio/containers.hpp"

#include <algorithm>

#include "formats/audio/riff.hpp"
#include "formats/io/error.hpp"

namespace mda {
namespace {

std::uint64_t big_endian(std::string_view bytes, std::size_t offset, std::size_t size) {
  if (offset + size > bytes.size()) return 0;
  std::string word(bytes.substr(offset, size));
  std::reverse(word.begin(), word.end());
  return little_endian(word, 0, size);
}

struct ChunkStyle {
  std::string_view magic;
  std::string_view audio_id;
  std::size_t first;
  std::size_t id_bytes;
  std::size_t size_bytes;
  std::size_t alignment;
  bool is_wave64 = false;  ///< Its sizes are little-endian, and count the header.
};

constexpr ChunkStyle aiff_style{"FORM", "SSND", 12, 4, 4, 2};
constexpr ChunkStyle caf_style{"caff", "data", 8, 4, 8, 1};
constexpr ChunkStyle rifx_style{"RIFX", "data", 12, 4, 4, 2};
constexpr ChunkStyle wave64_style{"riff", "data", 40, 16, 8, 8, true};

/// Nothing if the file is of another style. The chunk's size is as stated, and may not fit.
std::optional<Chunk> chunk_called(const InputFile& file, const ChunkStyle& style,
                                  std::string_view id) {
  constexpr int most_chunks = 10000;
  if (file.peek(0, 4) != style.magic) return std::nullopt;
  const std::size_t header_size = style.id_bytes + style.size_bytes;
  std::uint64_t at = style.first;
  for (int count = 0; count < most_chunks; ++count) {
    const std::string header = file.peek(at, header_size);
    if (header.size() < header_size) break;
    at += header_size;
    const std::uint64_t size =
        style.is_wave64 ? little_endian(header, style.id_bytes, style.size_bytes) - header_size
                        : big_endian(header, style.id_bytes, style.size_bytes);
    if (header.starts_with(id)) return Chunk{std::string(id), at, size};
    if (size > *file.size() - at) break;
    at += size + -size % style.alignment;
  }
  return std::nullopt;
}

void check_audio_size(const InputFile& file, std::uint64_t begin, std::uint64_t size) {
  // What writers leave when they cannot seek back.
  const bool is_marker = (size >= 0x7F000000 && size <= 0x80000000) ||
                         (size > 0xFFFF0000 && size <= UINT32_MAX) || size >= UINT64_MAX / 4;
  const std::uint64_t there = *file.size() - std::min(begin, *file.size());
  if (size > there && !is_marker) {
    refuse(file.name(),
           fmt::format("the file is cut short: it should hold {} bytes of audio, but {} are there",
                       size, there));
  }
}

/// RFC 3533, 6. A last page with no end mark passes, since recordings of live streams end so.
void check_ogg_pages(const InputFile& file) {
  constexpr std::size_t fixed_size = 27;
  bool has_begun = false;
  for (std::uint64_t at = 0; at < *file.size();) {
    const std::string page = file.peek(at, fixed_size + UINT8_MAX);
    if (!page.starts_with("OggS")) return;
    const std::size_t segments = little_endian(page, fixed_size - 1, 1);
    std::uint64_t size = fixed_size + segments;
    for (std::size_t i = 0; i < segments; ++i) size += little_endian(page, fixed_size + i, 1);
    if (size > *file.size() - at)
      refuse(file.name(), fmt::format("the file is cut short inside its Ogg page at byte {}", at));
    const bool starts_stream = (page[5] & 2) != 0;
    if (starts_stream && has_begun) {
      refuse(file.name(),
             fmt::format("byte {}: a second Ogg stream starts here, and only one can be read; "
                         "convert the file to WAV or FLAC first",
                         at));
    }
    has_begun = !starts_stream;
    at += size;
  }
}

}  // namespace

void refuse_if_partly_readable(const InputFile& file) {
  for (const ChunkStyle& style : {aiff_style, caf_style, rifx_style, wave64_style}) {
    if (const auto audio = chunk_called(file, style, style.audio_id))
      check_audio_size(file, audio->begin, *audio->size);
  }
  const std::string start = file.peek(0, 12);
  if (start.starts_with(".snd"))
    check_audio_size(file, big_endian(start, 4, 4), big_endian(start, 8, 4));
  if (start.starts_with("OggS")) check_ogg_pages(file);
}

}  // namespace mda
