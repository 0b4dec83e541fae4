// The channel layouts that AIFF, CAF, FLAC and Ogg files state.
#include <algorithm>

#include "audio/container_readers.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

using Speakers = std::vector<std::uint32_t>;

/// Core Audio's labels from 1 to 18 follow the bits of a WAV mask.
Speakers speakers_of_labels(const std::vector<std::uint64_t>& labels) {
  constexpr std::uint64_t rear_left = 33;
  constexpr std::uint64_t rear_right = 34;
  const bool has_rears = std::ranges::contains(labels, rear_left);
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

/// FFmpeg names itself in a CAF file, and puts the layout of an AIFF file before its COMM chunk.
bool is_by_ffmpeg(const InputFile& file, const Chunk& layout) {
  if (const std::optional<Chunk> common = chunk_called(file, "COMM"))
    return layout.begin < common->begin;
  const std::optional<Chunk> info = chunk_called(file, "info");
  if (!info) return false;
  const std::string text = file.peek(info->begin, std::min<std::uint64_t>(*info->size, 1 << 16));
  return text.contains(std::string_view("encoder\0Lavf", 12));
}

/// libsndfile knows only some of the tags, and neither masks nor lists. Where the chunk comes
/// before an AIFF's COMM, as FFmpeg puts it, the map that it gives is memory that it never wrote.
Speakers core_audio_speakers(const InputFile& file, const std::optional<Chunk>& chunk,
                             std::size_t channels) {
  enum Tag { list = 0, mask = 1, wide_7_1 = 126, rear_7_1 = 128, discrete = 147, unknown = 0xFFFF };
  constexpr std::size_t fixed_size = 12;
  constexpr std::size_t entry_size = 20;
  if (!chunk || channels <= 2) return {};
  const std::string layout = file.peek(
      chunk->begin, std::min<std::uint64_t>(*chunk->size, fixed_size + entry_size * channels));
  const std::uint64_t tag = big_endian(layout, 0, 2);
  if (tag == discrete || tag == unknown) return {};
  if (tag == mask) return speakers_of_mask(big_endian(layout, 4, 4));
  // FFmpeg gives its 7.1 these tags, but leaves the channels in the order of a WAV file.
  if ((tag == wide_7_1 || tag == rear_7_1) && is_by_ffmpeg(file, *chunk))
    return speakers_of_mask(tag == wide_7_1 ? 0x6CF : 0x63F);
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
Speakers flac_speakers(const FileView& file, std::size_t channels) {
  constexpr std::string_view key = "waveformatextensible_channel_mask=0x";
  constexpr std::uint32_t usual[] = {0, 0, 0, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F};
  constexpr std::uint64_t comment_block = 4;
  constexpr std::uint64_t last_block = 0x80;
  for (std::uint64_t at = 4, type = 0; (type & last_block) == 0 && at < file.size();) {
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

/// ALAC codes each number of channels in one order. FFmpeg's layout chunk gives the order that the
/// channels had before they were coded.
Speakers caf_speakers(const InputFile& file, std::size_t channels) {
  constexpr std::uint64_t alac_tags[] = {114, 116, 120, 124, 142, 127};
  const std::optional<Chunk> layout = chunk_called(file, "chan");
  const std::optional<Chunk> description = chunk_called(file, "desc");
  const bool is_alac = description && file.peek(description->begin + 8, 4) == "alac";
  if (is_alac && layout && channels >= 3 && channels <= 8)
    return speakers_of_labels(labels_of_tag(alac_tags[channels - 3]));
  return core_audio_speakers(file, layout, channels);
}

}  // namespace

std::vector<std::uint32_t> speakers_of_mask(std::uint64_t mask) {
  Speakers speakers;
  for (std::uint32_t bit = 1; bit < 1U << 18; bit <<= 1) {
    if ((mask & bit) != 0) speakers.push_back(bit);
  }
  return speakers;
}

std::optional<std::vector<std::uint32_t>> stated_speakers(const AudioStream& stream,
                                                          std::size_t channels) {
  const InputFile& file = stream.bytes.file();
  if (stream.kind == AudioStream::Kind::alac) return caf_speakers(file, channels);
  if (stream.kind != AudioStream::Kind::tidied) return std::nullopt;
  const std::string magic = stream.bytes.peek(0, 4);
  if (magic == "FORM") return core_audio_speakers(file, chunk_called(file, "CHAN"), channels);
  if (magic == "caff") return caf_speakers(file, channels);
  if (magic == "fLaC") return flac_speakers(stream.bytes, channels);
  if (magic == "OggS") return ogg_speakers(file, channels);
  return std::nullopt;
}

}  // namespace mda
