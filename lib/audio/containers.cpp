#include "audio/containers.hpp"

#include <algorithm>

#include "audio/riff.hpp"
#include "support/error.hpp"
#include "support/text/words.hpp"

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

using Speakers = std::vector<std::uint32_t>;

Speakers speakers_of_mask(std::uint64_t mask) {
  Speakers speakers;
  for (std::uint32_t bit = 1; bit < 1U << 18; bit <<= 1) {
    if ((mask & bit) != 0) speakers.push_back(bit);
  }
  return speakers;
}

/// Core Audio's labels from 1 to 18 follow the bits of a WAV mask.
Speakers speakers_of_labels(const std::vector<std::uint64_t>& labels) {
  constexpr std::uint64_t rear_left = 33;
  constexpr std::uint64_t rear_right = 34;
  const bool has_rears = std::find(labels.begin(), labels.end(), rear_left) != labels.end();
  Speakers speakers;
  for (std::uint64_t label : labels) {
    if (has_rears && (label == 5 || label == 6)) label += 5;  // The surrounds are then the sides.
    if (label == rear_left || label == rear_right) label = label - rear_left + 5;
    speakers.push_back(label >= 1 && label <= 18 ? 1U << (label - 1) : 0);
  }
  return speakers;
}

/// The labels that the upper half of a layout tag stands for. Empty if it is not known.
std::vector<std::uint64_t> labels_of_tag(std::uint64_t tag) {
  // l and r are the surrounds, S the centre surround, < and > beside the centre, [ and ] the rears.
  constexpr std::string_view by_label = "LRCElr<>S";
  constexpr std::pair<std::uint64_t, std::string_view> orders[] = {
      {108, "LRlr"},    {109, "LRlrC"},    {110, "LRlrCS"},   {113, "LRC"},      {114, "CLR"},
      {115, "LRCS"},    {116, "CLRS"},     {117, "LRClr"},    {118, "LRlrC"},    {119, "LCRlr"},
      {120, "CLRlr"},   {121, "LRCElr"},   {122, "LRlrCE"},   {123, "LCRlrE"},   {124, "CLRlrE"},
      {125, "LRCElrS"}, {126, "LRCElr<>"}, {127, "C<>LRlrE"}, {128, "LRCElr[]"}, {129, "LRlrCE<>"},
      {131, "LRS"},     {132, "LRlr"},     {133, "LRE"},      {134, "LRES"},     {135, "LRElr"},
      {136, "LRCE"},    {137, "LRCES"},    {138, "LRlrE"},    {139, "LRlrCS"},   {140, "LRlrC[]"},
      {141, "CLRlrS"},  {142, "CLRlrSE"},  {143, "CLRlr[]"},  {144, "CLRlr[]S"}};
  std::vector<std::uint64_t> labels;
  for (const auto& [known, order] : orders) {
    if (known != tag) continue;
    for (const char c : order)
      labels.push_back(c == '[' ? 33 : c == ']' ? 34 : by_label.find(c) + 1);
  }
  return labels;
}

/// libsndfile knows only some of the tags, and neither masks nor lists. Where the chunk comes
/// before an AIFF's COMM, as FFmpeg puts it, the map that it gives is memory that it never wrote.
Speakers core_audio_speakers(const InputFile& file, const std::optional<Chunk>& chunk,
                             std::size_t channels) {
  enum Tag { list = 0, mask = 1, discrete = 147, unknown = 0xFFFF };
  constexpr std::size_t fixed_size = 12;
  constexpr std::size_t entry_size = 20;
  if (!chunk || channels <= 2) return {};
  const std::string layout = file.peek(
      chunk->begin, std::min<std::uint64_t>(*chunk->size, fixed_size + entry_size * channels));
  const std::uint64_t tag = big_endian(layout, 0, 2);
  if (tag == discrete || tag == unknown) return {};
  if (tag == mask) return speakers_of_mask(big_endian(layout, 4, 4));
  if (tag != list) {
    const std::vector<std::uint64_t> labels = labels_of_tag(tag);
    return labels.empty() ? Speakers(channels) : speakers_of_labels(labels);
  }
  std::vector<std::uint64_t> labels;
  for (std::size_t at = fixed_size; at + entry_size <= layout.size(); at += entry_size)
    labels.push_back(big_endian(layout, at, 4));
  const Speakers speakers = speakers_of_labels(labels);
  return speakers == Speakers(speakers.size()) ? Speakers{} : speakers;
}

/// RFC 9639, 8.6.2 and 9.1.3: the number of channels gives their order, unless a comment does.
Speakers flac_speakers(const InputFile& file, std::size_t channels) {
  constexpr std::string_view key = "waveformatextensible_channel_mask=0x";
  constexpr std::uint32_t usual[] = {0, 0, 0, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F};
  constexpr std::uint64_t comment_block = 4;
  constexpr std::uint64_t last_block = 0x80;
  for (std::uint64_t at = 4, type = 0; (type & last_block) == 0 && at < *file.size();) {
    const std::string header = file.peek(at, 4);
    type = big_endian(header, 0, 1);
    const std::size_t size = big_endian(header, 1, 3);
    const std::string block = (type & ~last_block) == comment_block ? file.peek(at + 4, size) : "";
    // The vendor's name and a count come first, and each text follows its length.
    for (std::uint64_t next = 8 + little_endian(block, 0, 4); next + 4 <= block.size();) {
      const std::string comment = lowered(block.substr(next + 4, little_endian(block, next, 4)));
      if (comment.starts_with(key))
        return speakers_of_mask(parse_unsigned(comment.substr(key.size()), 16).value_or(0));
      next += 4 + comment.size();
    }
    at += 4 + size;
  }
  return speakers_of_mask(channels < std::size(usual) ? usual[channels] : 0);
}

/// Vorbis and Opus have channel orders of their own, and libsndfile leaves them so.
Speakers ogg_speakers(const InputFile& file, std::size_t channels) {
  const Speakers orders[] = {{1, 4, 2},
                             {1, 2, 0x10, 0x20},
                             {1, 4, 2, 0x10, 0x20},
                             {1, 4, 2, 0x10, 0x20, 8},
                             {1, 4, 2, 0x200, 0x400, 0x100, 8},
                             {1, 4, 2, 0x200, 0x400, 0x10, 0x20, 8}};
  // In Opus, only mapping family 1 has them (RFC 7845, 5.1.1).
  const std::string head = file.peek(27 + little_endian(file.peek(26, 1), 0, 1), 19);
  if (head.starts_with("OpusHead") && little_endian(head, 18, 1) != 1) return {};
  return channels >= 3 && channels <= 8 ? orders[channels - 3] : Speakers{};
}

}  // namespace

std::optional<std::vector<std::uint32_t>> stated_speakers(const InputFile& file,
                                                          std::size_t channels) {
  const std::string magic = file.peek(0, 4);
  if (magic == aiff_style.magic)
    return core_audio_speakers(file, chunk_called(file, aiff_style, "CHAN"), channels);
  if (magic == caf_style.magic)
    return core_audio_speakers(file, chunk_called(file, caf_style, "chan"), channels);
  if (magic == "fLaC") return flac_speakers(file, channels);
  if (magic == "OggS") return ogg_speakers(file, channels);
  return std::nullopt;
}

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
