// FLAC (RFC 9639) and Ogg (RFC 3533), and the one inside the other.
#include <algorithm>
#include <bit>
#include <boost/crc.hpp>

#include "audio/container_readers.hpp"
#include "audio/tags.hpp"
#include "support/error.hpp"

namespace mda {
namespace {

/// RFC 9639, 9.1: the sample after the frame that starts these bytes, if its header is sound.
std::optional<std::uint64_t> end_of_flac_frame(std::string_view frame, std::uint64_t usual_size) {
  const auto byte = [frame](std::size_t at) {
    return static_cast<std::uint8_t>(big_endian(frame, at, 1));
  };
  // The number of the frame, or of its first sample, is coded as UTF-8 is.
  const int ones = std::countl_one(byte(4));
  std::uint64_t number = byte(4) & (0x7FU >> ones);
  std::size_t at = 5;
  for (int more = 1; more < ones; ++more) number = number << 6 | (byte(at++) & 0x3FU);
  const unsigned size_code = byte(2) >> 4U;
  std::uint64_t size = size_code < 6 ? 144U << size_code : 1U << size_code;
  if (size_code == 1) size = 192;
  if (size_code == 6 || size_code == 7) {
    size = big_endian(frame, at, size_code - 5) + 1;
    at += size_code - 5;
  }
  const unsigned rate_code = byte(2) & 0xFU;
  if (rate_code >= 12) at += rate_code == 12 ? 1 : 2;
  if (at >= frame.size() || boost::crc<8, 0x07, 0, 0, false, false>(frame.data(), at) != byte(at))
    return std::nullopt;
  const bool counts_samples = (byte(1) & 1) != 0;
  return (counts_samples ? number : number * usual_size) + size;
}

/// By the frame that ends the file, if a whole one does.
std::optional<std::uint64_t> flac_length(const FileView& flac, std::string_view header) {
  constexpr int most_tried = 16;
  const std::uint64_t block_size = big_endian(header, 10, 2);
  const std::uint64_t channels = (big_endian(header, 20, 1) >> 1 & 7) + 1;
  const std::uint64_t seen = std::min(flac.size(), 5 * block_size * channels + 64);
  const std::string tail = flac.peek(flac.size() - seen, seen);
  int tried = 0;
  for (std::size_t at = tail.size(); at-- > 0 && tried < most_tried;) {
    if (tail[at] != '\xFF' || (big_endian(tail, at, 2) | 1) != 0xFFF9) continue;
    const std::string_view frame = std::string_view(tail).substr(at);
    const std::optional<std::uint64_t> end = end_of_flac_frame(frame, block_size);
    if (!end) continue;
    if (boost::crc<16, 0x8005, 0, 0, false, false>(frame.data(), frame.size()) == 0) return end;
    ++tried;
  }
  return std::nullopt;
}

/// libsndfile stops at the length in the header, so that is made to agree with the last frame.
void settle_flac_length(AudioStream& stream) {
  constexpr std::size_t length_field = 21;
  constexpr std::uint64_t length_mask = (std::uint64_t{1} << 36) - 1;
  std::string header = stream.bytes.peek(0, length_field + 5);
  const std::uint64_t field = big_endian(header, length_field, 5);
  const std::uint64_t declared = field & length_mask;
  const std::optional<std::uint64_t> found = flac_length(stream.bytes, header);
  if (declared == 0) refuse_second_flac_stream(stream.bytes, 0);
  if (declared == 0 && !found)
    stream.warn("the file does not end with a whole FLAC frame, so it may be cut short");
  if (!found || *found <= declared || header.size() < length_field + 5) return;
  if (declared != 0) {
    refuse_second_flac_stream(stream.bytes, 0);
    stream.warn(fmt::format("the header declares {} samples, but {} are there; all are read",
                            declared, *found));
  }
  std::string bytes;
  append_little_endian(bytes, (field & ~length_mask) | (*found & length_mask), 5);
  header.replace(length_field, 5, std::string(bytes.rbegin(), bytes.rend()));
  stream.bytes.replace_start(header);
}

/// RFC 3533, 6.
struct OggPage {
  std::uint64_t body;
  std::uint64_t end;
  std::uint64_t serial;
  bool is_first;
  bool is_last;
};

std::optional<OggPage> ogg_page_at(const InputFile& file, std::uint64_t at) {
  constexpr std::size_t fixed_size = 27;
  const std::string header = file.peek(at, fixed_size + UINT8_MAX);
  if (!header.starts_with("OggS")) return std::nullopt;
  const std::size_t segments = little_endian(header, fixed_size - 1, 1);
  const std::uint64_t body = at + fixed_size + segments;
  std::uint64_t end = body;
  for (std::size_t i = 0; i < segments; ++i) end += little_endian(header, fixed_size + i, 1);
  if (end > *file.size())
    refuse(file.name(), fmt::format("the file is cut short inside its Ogg page at byte {}", at));
  return OggPage{body, end, little_endian(header, 14, 4), (header[5] & 2) != 0,
                 (header[5] & 4) != 0};
}

}  // namespace

void refuse_second_flac_stream(const FileView& flac, std::uint64_t position) {
  constexpr std::size_t step = 1 << 20;
  constexpr std::size_t mark_size = 8;  // The magic, and the header of the first block.
  for (position = std::max<std::uint64_t>(position, 1); position < flac.size(); position += step) {
    const std::string block = flac.peek(position, step + mark_size);
    for (std::size_t at = block.find("fLaC"); at < step; at = block.find("fLaC", at + 1)) {
      if ((big_endian(block, at + 4, 4) & 0x7FFFFFFF) != 34) continue;
      refuse(flac.file().name(),
             fmt::format("byte {}: a second FLAC stream starts here, and only one can be read; "
                         "convert the file to WAV first",
                         position + at));
    }
  }
}

AudioStream flac_stream(const InputFile& file) {
  AudioStream stream{FileView(file)};
  stream.bytes.add_range(0, size_without_tags(file));
  settle_flac_length(stream);
  return stream;
}

AudioStream ogg_stream(const InputFile& file) {
  // RFC 9639, 10.1: after nine bytes, the packets make up a FLAC file. libsndfile reads only that.
  constexpr std::uint64_t flac_preamble = 9;
  AudioStream stream{FileView(file)};
  const OggPage first = *ogg_page_at(file, 0);
  const bool is_flac =
      first.end - first.body > flac_preamble && file.peek(first.body, 5) == "\177FLAC";
  const std::string codec = file.peek(first.body, 8);
  if (!is_flac && codec != "OpusHead" && !codec.starts_with("\1vorbis"))
    refuse(file.name(),
           "cannot read this as audio: its first Ogg stream is not Vorbis, Opus or FLAC");
  const std::uint64_t begin = is_flac ? first.body + flac_preamble : 0;
  stream.bytes.add_range(begin, first.end - begin);

  OggPage last = first;
  bool has_others = false;
  bool has_begun = false;
  std::uint64_t at = first.end;
  while (const std::optional<OggPage> page = ogg_page_at(file, at)) {
    if (page->is_first && has_begun) {
      refuse(file.name(),
             fmt::format("byte {}: a second Ogg stream starts here, and only one can be read; "
                         "convert the file to WAV or FLAC first",
                         at));
    }
    has_begun = !page->is_first;
    if (page->serial == first.serial) {
      const std::uint64_t from = is_flac ? page->body : at;
      stream.bytes.add_range(from, page->end - from);
      last = *page;
    } else if (page->is_first && !file.peek(page->body, 7).starts_with("fishead")) {
      has_others = true;
    }
    at = page->end;
  }
  if (has_others) stream.warn("the file has several Ogg streams, and only the first is read");
  const std::uint64_t end = size_without_tags(file);
  if (at < end && !is_harmless_trailer(file.peek(at, 1 << 17))) {
    stream.warnings.push_back(unread_bytes_warning(file, at, end));
  } else if (!last.is_last) {
    stream.warn("the Ogg stream has no end mark, so the file may be cut short");
  }
  if (is_flac) settle_flac_length(stream);
  return stream;
}

}  // namespace mda
