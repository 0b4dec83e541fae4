// AIFF, CAF, RIFX and Wave64, which are all lists of chunks.
#include <algorithm>

#include "audio/container_readers.hpp"
#include "audio/tags.hpp"
#include "support/error.hpp"

namespace mda {
namespace {

struct ChunkStyle {
  std::string_view magic;
  std::string_view audio_id;
  std::size_t first;
  std::size_t id_bytes;
  std::size_t size_bytes;
  std::size_t alignment;
  bool is_wave64 = false;  ///< Its sizes are little-endian, and count the header.

  [[nodiscard]] std::size_t header_size() const { return id_bytes + size_bytes; }
};

constexpr ChunkStyle aiff_style{"FORM", "SSND", 12, 4, 4, 2};
constexpr ChunkStyle caf_style{"caff", "data", 8, 4, 8, 1};
constexpr ChunkStyle rifx_style{"RIFX", "data", 12, 4, 4, 2};
constexpr ChunkStyle wave64_style{"riff", "data", 40, 16, 8, 8, true};

const ChunkStyle* style_of(const InputFile& file) {
  const std::string start = file.peek(0, 12);
  if (start.starts_with("FORM") && !start.ends_with("AIFF") && !start.ends_with("AIFC"))
    return nullptr;
  for (const ChunkStyle* style : {&aiff_style, &caf_style, &rifx_style, &wave64_style}) {
    if (start.starts_with(style->magic)) return style;
  }
  return nullptr;
}

class ChunkList {
 public:
  ChunkList(const InputFile& file, const ChunkStyle& style)
      : file_(file), style_(style), end_(size_without_tags(file)) {
    constexpr std::size_t most_chunks = 10000;
    std::uint64_t at = style.first;
    while (at < end_ && chunks.size() < most_chunks && !starts_file(at)) {
      std::optional<Chunk> chunk = header_at(at);
      if (chunk && chunk->id == style.audio_id) {
        chunk->size = audio_size(*chunk);
      } else if (!chunk || !fits(*chunk)) {
        break;
      }
      chunks.push_back(*chunk);
      at = after(*chunk);
    }
    if (find_chunk(chunks, style.audio_id) == nullptr)
      refuse(file.name(),
             "the file ends before any audio: it is cut short, or its chunks are damaged");
    if (at < end_ && (starts_file(at) || !is_harmless_trailer(file.peek(at, 1 << 16))))
      warnings.push_back(unread_bytes_warning(file, at, end_));
  }

  std::vector<Chunk> chunks;
  std::vector<std::string> warnings;

 private:
  [[nodiscard]] std::optional<Chunk> header_at(std::uint64_t at) const {
    const std::string header = file_.peek(at, style_.header_size());
    if (header.size() < style_.header_size()) return std::nullopt;
    Chunk chunk{header.substr(0, 4), at + header.size(),
                big_endian(header, style_.id_bytes, style_.size_bytes)};
    if (style_.is_wave64) {
      chunk.size = little_endian(header, style_.id_bytes, style_.size_bytes) - header.size();
    } else if (!starts_chunk(header)) {
      return std::nullopt;
    }
    return chunk;
  }

  /// Another, which has been joined on and looks like one large chunk.
  [[nodiscard]] bool starts_file(std::uint64_t at) const {
    return file_.peek(at, 4) == style_.magic;
  }

  [[nodiscard]] bool fits(const Chunk& chunk) const {
    return *chunk.size <= *file_.size() - chunk.begin;
  }

  /// Some writers leave out the padding.
  [[nodiscard]] std::uint64_t after(const Chunk& chunk) const {
    const std::uint64_t end = chunk.begin + *chunk.size;
    const std::uint64_t padded = end + -*chunk.size % style_.alignment;
    return !is_whole_chunk(padded) && is_whole_chunk(end) ? end : padded;
  }

  [[nodiscard]] bool is_whole_chunk(std::uint64_t at) const {
    const std::optional<Chunk> chunk = header_at(at);
    return chunk && fits(*chunk);
  }

  std::uint64_t audio_size(const Chunk& audio) {
    const std::uint64_t rest = end_ - std::min(audio.begin, end_);
    const std::optional<std::uint64_t> size = checked_audio_size(file_, audio.begin, *audio.size);
    if (!size) return rest;
    const std::uint64_t next = after(audio);
    const bool is_followed =
        is_whole_chunk(next) || is_known_chunk(file_.peek(next, 4)) || starts_file(next);
    if (is_followed || !is_more_audio(file_, next, end_, 1)) return *size;
    // AIFF in a pipe has a size of 0.
    if (*size != 0) warnings.push_back(wrong_size_warning(file_, *size, rest));
    return rest;
  }

  const InputFile& file_;
  const ChunkStyle& style_;
  std::uint64_t end_;
};

std::string big_endian_bytes(std::uint64_t value, std::size_t size) {
  std::string bytes;
  append_little_endian(bytes, value, size);
  std::reverse(bytes.begin(), bytes.end());
  return bytes;
}

/// Builds a file of the same format with only the chunks that a decoder needs. libsndfile misplaces
/// the audio of a CAF file after any large chunk, and refuses a size of -1.
class TidyFile {
 public:
  TidyFile(const InputFile& file, const ChunkStyle& style, ChunkList list)
      : stream{FileView(file)}, file_(file), style_(style), chunks_(std::move(list.chunks)) {
    stream.warnings = std::move(list.warnings);
    stream.bytes.add_range(0, style.first);
  }

  [[nodiscard]] const Chunk& required(std::string_view id) const {
    const Chunk* chunk = find_chunk(chunks_, id);
    if (chunk == nullptr)
      refuse(file_.name(), fmt::format("the file is cut short, or has no {} chunk", shown(id)));
    return *chunk;
  }

  [[nodiscard]] std::string start_of(std::string_view id, std::uint64_t count) const {
    const Chunk& chunk = required(id);
    return file_.peek(chunk.begin, std::min(count, *chunk.size));
  }

  void add_header(std::string_view id, std::uint64_t size) {
    stream.bytes.add_bytes(std::string(id) + big_endian_bytes(size, style_.size_bytes));
  }

  void copy(std::string_view id) {
    const Chunk& chunk = required(id);
    add_header(id, *chunk.size);
    stream.bytes.add_range(chunk.begin, *chunk.size);
    stream.bytes.add_bytes(std::string(*chunk.size % style_.alignment, '\0'));
  }

  /// `preamble` is the number of bytes that come before the samples in a chunk of audio.
  void copy_audio(std::uint64_t preamble) {
    std::vector<Chunk> parts;
    std::uint64_t size = 0;
    for (const Chunk& chunk : chunks_) {
      if (chunk.id != style_.audio_id || *chunk.size <= preamble) continue;
      parts.push_back({"", chunk.begin + preamble, *chunk.size - preamble});
      size += *parts.back().size;
    }
    if (parts.empty()) refuse(file_.name(), "the file holds no audio");
    if (parts.size() > 1) stream.warnings.push_back(several_chunks_warning(file_, parts.size()));
    add_header(style_.audio_id, preamble + size);
    stream.bytes.add_range(parts[0].begin - preamble, preamble);
    for (const Chunk& part : parts) stream.bytes.add_range(part.begin, *part.size);
    stream.audio_size = size;
  }

  void state_size() {
    stream.bytes.replace_start(std::string(style_.magic) +
                               big_endian_bytes(stream.bytes.size() - 8, 4));
  }

  AudioStream stream;

 private:
  const InputFile& file_;
  const ChunkStyle& style_;
  std::vector<Chunk> chunks_;
};

void tidy_aiff(TidyFile& tidy) {
  const std::string common = tidy.start_of("COMM", 22);
  tidy.copy("COMM");
  tidy.copy_audio(8 + big_endian(tidy.start_of("SSND", 4), 0, 4));
  tidy.state_size();
  // IMA ADPCM counts packets there, and a writer that cannot seek back leaves 0 or a huge count.
  const std::uint64_t length = big_endian(common, 2, 4);
  const bool is_marker = big_endian(tidy.stream.bytes.file().peek(4, 4), 0, 4) >= 0x7F000000;
  if (length != 0 && !is_marker && !common.ends_with("ima4")) tidy.stream.declared_length = length;
}

AudioStream alac_stream(const TidyFile& tidy, std::size_t edit_count_size) {
  constexpr std::size_t table_header_size = 24;
  AudioStream stream{FileView(tidy.stream.bytes.file()), AudioStream::Kind::alac};
  stream.warnings = tidy.stream.warnings;
  const Chunk& data = tidy.required("data");
  if (*data.size > edit_count_size)
    stream.bytes.add_range(data.begin + edit_count_size, *data.size - edit_count_size);
  // In older files, two headers of 12 bytes come before the settings.
  stream.codec_settings = tidy.start_of("kuki", 48);
  if (stream.codec_settings.find("frma") == 4) stream.codec_settings.erase(0, 24);

  // The sizes of the packets have seven bits in each byte. Zeros at the end are padding.
  const std::string table = tidy.start_of("pakt", UINT32_MAX);
  std::uint64_t total = 0;
  std::uint64_t size = 0;
  for (std::size_t at = table_header_size; at < table.size(); ++at) {
    size = (size << 7 | static_cast<std::uint64_t>(table[at] & 0x7F)) & UINT32_MAX;
    if ((table[at] & 0x80) != 0 || size == 0) continue;
    total += size;
    stream.packet_ends.push_back(total);
    size = 0;
  }
  const std::uint64_t there = stream.bytes.size();
  if (total == 0 || total > there || there - total > 1) {
    refuse(stream.bytes.file().name(),
           fmt::format("the file is damaged or cut short: its packet table lists {} bytes of "
                       "audio, but {} are there",
                       total, there));
  }
  if (const std::uint64_t priming = big_endian(table, 16, 4); priming != 0)
    stream.warn(fmt::format("the first {} are marked to be skipped, but are played",
                            counted(priming, "sample")));
  return stream;
}

void tidy_caf(TidyFile& tidy) {
  constexpr std::size_t description_size = 32;
  constexpr std::size_t edit_count_size = 4;
  const std::string& name = tidy.stream.bytes.file().name();
  const std::string description = tidy.start_of("desc", description_size);
  if (description.size() < description_size) refuse(name, "the \"desc\" chunk is too short");
  const std::string codec = description.substr(8, 4);
  const bool is_alac = codec == "alac";
  if (!is_alac && codec != "lpcm" && codec != "ulaw" && codec != "alaw") {
    refuse(name, fmt::format("cannot read this as audio: its codec, {}, is not supported in CAF; "
                             "convert the file to WAV or FLAC first",
                             shown(codec)));
  }
  if (is_alac) {
    tidy.stream = alac_stream(tidy, edit_count_size);
    return;
  }
  tidy.copy("desc");
  tidy.copy_audio(edit_count_size);
}

}  // namespace

std::optional<std::uint64_t> checked_audio_size(const InputFile& file, std::uint64_t begin,
                                                std::uint64_t size) {
  const std::uint64_t there = *file.size() - std::min(begin, *file.size());
  if (size <= there) return size;
  // What writers leave when they cannot seek back.
  const bool is_marker = (size >= 0x7F000000 && size <= 0x80000000) ||
                         (size > 0xFFFF0000 && size <= UINT32_MAX) || size >= UINT64_MAX / 4;
  if (is_marker) return std::nullopt;
  refuse(file.name(),
         fmt::format("the file is cut short: it should hold {} bytes of audio, but {} are there",
                     size, there));
}

std::optional<Chunk> chunk_called(const InputFile& file, std::string_view id) {
  const ChunkStyle* style = style_of(file);
  if (style == nullptr) return std::nullopt;
  const ChunkList list(file, *style);
  const Chunk* chunk = find_chunk(list.chunks, id);
  return chunk != nullptr ? std::optional(*chunk) : std::nullopt;
}

std::optional<AudioStream> chunked_stream(const InputFile& file) {
  const ChunkStyle* style = style_of(file);
  if (style == nullptr) return std::nullopt;
  ChunkList list(file, *style);
  if (style->is_wave64) return wave_stream(file, list.chunks, list.warnings);
  TidyFile tidy(file, *style, std::move(list));
  if (style == &aiff_style) {
    tidy_aiff(tidy);
  } else if (style == &caf_style) {
    tidy_caf(tidy);
  } else {
    if (big_endian(tidy.start_of("fmt ", 2), 0, 2) == 0x55)
      refuse(file.name(), "MPEG audio in a big-endian WAV file cannot be read");
    tidy.copy("fmt ");
    tidy.copy_audio(0);
    tidy.state_size();
  }
  return std::move(tidy.stream);
}

}  // namespace mda
