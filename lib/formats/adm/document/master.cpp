#include "formats/adm/document/master.hpp"

#include <zlib.h>

#include "audio/riff.hpp"
#include "audio/tags.hpp"
#include "formats/adm/document/common_definitions.hpp"
#include "formats/adm/document/document_reader.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"

namespace mda::adm {
namespace {

constexpr std::size_t xml_block_size = 1 << 16;
constexpr std::size_t sniffed_size = 1 << 20;
constexpr std::size_t chna_entry_size = 40;
constexpr std::string_view gzip_magic = "\x1F\x8B";

/// The text of a chunk, a block at a time, inflated if it is compressed.
class ChunkText {
 public:
  ChunkText(const InputFile& file, const Chunk& chunk)
      : file_(file), next_(chunk.begin), end_(chunk.begin + chunk.size.value_or(0)) {
    if (chunk.id != "bxml") return;
    if (file.peek(next_, 2) != gzip_magic) next_ = std::min(next_ + 2, end_);  // Its fmtType.
    is_compressed_ = file.peek(next_, 2) == gzip_magic;
    if (is_compressed_ && inflateInit2(&stream_, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  }
  ChunkText(const ChunkText&) = delete;
  ChunkText& operator=(const ChunkText&) = delete;
  ~ChunkText() {
    if (is_compressed_) inflateEnd(&stream_);
  }

  std::string_view next() {
    if (!is_compressed_) return read();
    inflated_.resize(xml_block_size);
    stream_.next_out = reinterpret_cast<Bytef*>(inflated_.data());
    stream_.avail_out = xml_block_size;
    while (!has_ended_ && stream_.avail_out != 0) {
      if (stream_.avail_in == 0) {
        stream_.avail_in = static_cast<uInt>(read().size());
        stream_.next_in = reinterpret_cast<Bytef*>(bytes_.data());
      }
      const int status = inflate(&stream_, Z_NO_FLUSH);
      if (status == Z_MEM_ERROR) throw std::bad_alloc();
      if (status == Z_STREAM_END) {
        // gzip data may have several members, and zlib stops after each.
        const std::uint64_t at = next_ - stream_.avail_in;
        has_ended_ = end_ - at < 2 || file_.peek(at, 2) != gzip_magic;
        inflateReset(&stream_);
      } else if (status != Z_OK) {
        refuse(file_.name(), "the compressed XML of the bxml chunk is damaged or cut short");
      }
    }
    return std::string_view(inflated_).substr(0, xml_block_size - stream_.avail_out);
  }

 private:
  std::string_view read() {
    bytes_ = file_.peek(next_, std::min<std::uint64_t>(end_ - next_, xml_block_size));
    next_ += bytes_.size();
    return bytes_;
  }

  const InputFile& file_;
  std::uint64_t next_;
  std::uint64_t end_;
  bool is_compressed_ = false;
  bool has_ended_ = false;
  z_stream stream_{};
  std::string bytes_;
  std::string inflated_;
};

const Chunk* xml_chunk_of(const std::vector<Chunk>& chunks) {
  for (const std::string_view id : {"bxml", "axml"}) {
    const Chunk* chunk = find_chunk(chunks, id);
    if (chunk != nullptr && chunk->size > 0U) return chunk;
  }
  return nullptr;
}

/// The chunk also carries other EBUCore metadata, such as an ISRC.
bool mentions_adm(std::string_view bytes) {
  std::string text;
  TextDecoder().decode(bytes, true, text);
  const std::size_t first = text.find_first_not_of(" \t\n");
  return first != std::string::npos && text[first] == '<' && text.contains("audioFormatExtended");
}

bool mentions_adm(const InputFile& file, const Chunk& xml) {
  ChunkText text(file, xml);
  std::string start;
  for (std::string_view block; start.size() < sniffed_size && !(block = text.next()).empty();)
    start += block;
  return mentions_adm(start);
}

struct ChnaEntry {
  std::size_t track = 0;  ///< From 0.
  std::string uid;
  std::string format;
  std::string pack;
};

/// Without the spare slots.
std::vector<ChnaEntry> chna_entries(const InputFile& file, const std::vector<Chunk>& chunks) {
  const Chunk* chna = find_chunk(chunks, "chna");
  if (chna == nullptr) return {};
  std::vector<ChnaEntry> entries;
  const std::string table = file.peek(
      chna->begin, std::min<std::uint64_t>(*chna->size, 4 + chna_entry_size * UINT16_MAX));
  for (std::size_t at = 4; at + chna_entry_size <= table.size(); at += chna_entry_size) {
    const auto field = [&](std::size_t offset, std::size_t size) {
      const std::string_view text = std::string_view(table).substr(at + offset, size);
      return std::string(trimmed(text.substr(0, text.find('\0'))));
    };
    const std::uint64_t track = little_endian(table, at, 2);
    if (track != 0 && key_of(field(2, 12)) != "ATU_00000000")
      entries.push_back({track - 1, field(2, 12), field(14, 14), field(28, 11)});
  }
  return entries;
}

/// Their numbers, which follow the four digits of the type, are below 0x1000.
bool names_common_definition(const ChnaEntry& entry) {
  return entry.format.size() > 7 && entry.format[7] == '0';
}

void read_chna(std::vector<ChnaEntry> entries, Document& document) {
  for (ChnaEntry& entry : entries) {
    TrackUid& uid = document.uids[key_of(entry.uid)];
    uid.id = entry.uid;
    if (uid.track.value_or(entry.track) != entry.track)
      document.refuse(uid, 0, "the chna chunk puts it on two tracks");
    uid.track = entry.track;
    if (key_of(entry.format).starts_with("AC_")) entry.format = entry.format.substr(0, 11);
    if (!uid.format && !entry.format.empty()) uid.format = Ref{entry.format};
    if (!uid.pack && !entry.pack.empty()) uid.pack = Ref{entry.pack};
  }
}

/// Dolby's chunk also serves its other formats. After a version come segments, each with an ID, a
/// size, its contents and a checksum.
bool has_atmos_metadata(const InputFile& file, const std::vector<Chunk>& chunks) {
  constexpr char atmos_segment = 9;
  constexpr char supplemental_segment = 10;
  const Chunk* dbmd = find_chunk(chunks, "dbmd");
  if (dbmd == nullptr) return false;
  const std::string bytes =
      file.peek(dbmd->begin, std::min<std::uint64_t>(dbmd->size.value_or(0), sniffed_size));
  for (std::size_t at = 4; at < bytes.size() && bytes[at] != 0;
       at += 4 + little_endian(bytes, at + 1, 2)) {
    if (bytes[at] == atmos_segment || bytes[at] == supplemental_segment) return true;
  }
  return false;
}

/// Whether a WAV in a pipe has room after its audio for a chna chunk, or a RIFF size that is too
/// small to tell by.
bool may_have_trailer(const InputFile& file, const std::vector<Chunk>& chunks) {
  const Chunk& data = *find_chunk(chunks, "data");
  const Chunk* ds64 = find_chunk(chunks, "ds64");
  const std::uint64_t riff_size = ds64 != nullptr ? little_endian(file.peek(ds64->begin, 8), 0, 8)
                                                  : little_endian(file.peek(4, 4), 0, 4);
  if (!data.size) return false;
  const std::uint64_t audio_end = data.begin - 8 + *data.size;
  return riff_size < audio_end || riff_size - audio_end >= chna_entry_size;
}

}  // namespace

const AudioFormat& Master::required_audio() const {
  if (!audio) refuse(file.name(), "this is ADM metadata with no audio; give the WAV or BW64 file");
  if (audio->length.value_or(0) == 0) refuse(file.name(), "the file holds no audio");
  return *audio;
}

bool is_adm(const InputFile& file) {
  if (!is_riff_wave(file)) {
    const std::string start(trimmed(peek_text(file, 12)));
    return (start.empty() || start[0] == '<') && mentions_adm(file.peek(0, sniffed_size));
  }
  spool_if_more_follows(file);
  std::vector<Chunk> chunks = read_chunks(file);
  if (!file.size() && may_have_trailer(file, chunks)) {
    file.spool();
    chunks = read_chunks(file);
  }
  const std::vector<ChnaEntry> entries = chna_entries(file, chunks);
  if (const Chunk* xml = xml_chunk_of(chunks)) return !entries.empty() || mentions_adm(file, *xml);
  return std::any_of(entries.begin(), entries.end(), names_common_definition);
}

void warn_of_lost_adm(const InputFile& file, Log& log) {
  if (!is_riff_wave(file)) return;
  const std::vector<Chunk> chunks = read_chunks(file);
  if (!chna_entries(file, chunks).empty()) {
    log.warn(
        file.name() +
        ": its chna chunk refers to ADM XML that the file lacks, so it is read as plain audio");
  } else if (has_atmos_metadata(file, chunks)) {
    log.warn(file.name() +
             ": its dbmd chunk is that of a Dolby Atmos master, but its ADM chunks are missing, so "
             "it is read as plain audio");
  }
}

Master read_master(const InputFile& file) {
  drop_leading_tags(file);
  file.spool();
  const auto document = std::make_shared<Document>();
  document->file = document->xml_name = file.name();
  Master master{file, std::nullopt, document};
  if (!is_riff_wave(file)) {
    ChunkText text(file, {"", 0, file.size()});
    if (!read_elements([&text] { return text.next(); }, *document))
      refuse(file.name(), "this XML is not ADM: it has no audioFormatExtended");
  } else {
    master.audio = AudioFile(file).format();
    document->track_count = master.audio->channels;
    const std::vector<Chunk> chunks = read_chunks(file);
    if (const Chunk* xml = xml_chunk_of(chunks)) {
      document->xml_name = fmt::format("{} ({})", file.name(), xml->id);
      ChunkText text(file, *xml);
      read_elements([&text] { return text.next(); }, *document);
    }
    if (find_chunk(chunks, "chna") != nullptr) {
      read_chna(chna_entries(file, chunks), *document);
    } else {
      constexpr std::string_view cause =
          "there is no chna chunk to say which track holds its audio";
      for (const auto& [key, uid] : document->uids) document->refuse(uid, 0, cause);
      for (const auto& [key, object] : document->objects) document->refuse(object, 0, cause);
      refuse(file.name(), "there is no chna chunk to say what the tracks hold");
    }
  }
  add_common_definitions(*document);
  return master;
}

}  // namespace mda::adm
