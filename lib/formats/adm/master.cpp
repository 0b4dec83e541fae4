#include "formats/adm/master.hpp"

#include <zlib.h>

#include "formats/adm/common_definitions.hpp"
#include "formats/adm/document_reader.hpp"
#include "formats/audio/riff.hpp"
#include "formats/text/text_reader.hpp"
#include "formats/text/words.hpp"

namespace mda::adm {
namespace {

constexpr std::size_t xml_block_size = 1 << 16;
constexpr std::size_t chna_entry_size = 40;

/// The text of a chunk, a block at a time, inflated if it is compressed.
class ChunkText {
 public:
  ChunkText(const InputFile& file, const Chunk& chunk)
      : file_(file), next_(chunk.begin), end_(chunk.begin + chunk.size.value_or(0)) {
    if (chunk.id != "bxml") return;
    constexpr std::string_view gzip_magic = "\x1F\x8B";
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
      has_ended_ = status == Z_STREAM_END;
      if (status != Z_OK && !has_ended_)
        refuse(file_.name(), "the compressed XML of the bxml chunk is damaged or cut short");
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
  return first != std::string::npos && text[first] == '<' &&
         text.find("audioFormatExtended") != std::string::npos;
}

void read_chna(const InputFile& file, const Chunk& chna, Document& document) {
  const std::string table =
      file.peek(chna.begin, std::min<std::uint64_t>(*chna.size, 4 + chna_entry_size * UINT16_MAX));
  for (std::size_t at = 4; at + chna_entry_size <= table.size(); at += chna_entry_size) {
    const auto field = [&](std::size_t offset, std::size_t size) {
      const std::string_view text = std::string_view(table).substr(at + offset, size);
      return std::string(trimmed(text.substr(0, text.find('\0'))));
    };
    const std::uint64_t track = little_endian(table, at, 2);
    const std::string id = field(2, 12);
    if (track == 0 || key_of(id) == "ATU_00000000") continue;  // A spare slot.
    TrackUid& uid = document.uids[key_of(id)];
    uid.id = id;
    if (uid.track.value_or(track - 1) != track - 1)
      document.refuse(uid, 0, "the chna chunk puts it on two tracks");
    uid.track = track - 1;
    std::string format = field(14, 14);
    if (key_of(format).starts_with("AC_")) format = format.substr(0, 11);
    if (!uid.format && !format.empty()) uid.format = Ref{format};
    if (!uid.pack && !field(28, 11).empty()) uid.pack = Ref{field(28, 11)};
  }
}

/// Whether a WAV in a pipe has room after its audio for a chna chunk.
bool may_have_trailer(const InputFile& file, const std::vector<Chunk>& chunks) {
  const Chunk& data = *find_chunk(chunks, "data");
  const Chunk* ds64 = find_chunk(chunks, "ds64");
  const std::uint64_t riff_size = ds64 != nullptr ? little_endian(file.peek(ds64->begin, 8), 0, 8)
                                                  : little_endian(file.peek(4, 4), 0, 4);
  return data.size && riff_size > *data.size &&
         riff_size - *data.size >= data.begin + chna_entry_size;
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
    return (start.empty() || start[0] == '<') && mentions_adm(file.peek(0, 1 << 20));
  }
  std::vector<Chunk> chunks = read_chunks(file);
  if (!file.size() && may_have_trailer(file, chunks)) {
    file.spool();
    chunks = read_chunks(file);
  }
  if (find_chunk(chunks, "chna") != nullptr) return true;
  const Chunk* xml = xml_chunk_of(chunks);
  return xml != nullptr &&
         (xml->id == "bxml" ||
          mentions_adm(file.peek(xml->begin, std::min<std::uint64_t>(*xml->size, 1 << 20))));
}

Master read_master(const InputFile& file) {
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
    if (const Chunk* chna = find_chunk(chunks, "chna")) {
      read_chna(file, *chna, *document);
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
