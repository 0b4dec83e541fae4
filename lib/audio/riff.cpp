#include "audio/riff.hpp"

#include <algorithm>
#include <array>
#include <boost/endian/conversion.hpp>
#include <map>

#include "audio/tags.hpp"
#include "support/error.hpp"

namespace mda {
namespace {

constexpr std::uint64_t size_elsewhere = 0xFFFFFFFF;
constexpr std::size_t max_chunks = 10000;
constexpr std::size_t max_stray_zeros = 1 << 16;

bool is_all_text(std::string_view bytes) {
  return std::all_of(bytes.begin(), bytes.end(), [](char c) {
    return (c >= ' ' && c <= '~') || c == '\n' || c == '\r' || c == '\t';
  });
}

bool is_usual_id(std::string_view id) {
  return id[0] != ' ' && std::all_of(id.begin(), id.end(), [](char c) {
           return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
                  c == ' ' || c == '_';
         });
}

/// The start of the chunk that ends at `end`, and starts no earlier than `first`. Samples all but
/// never spell a name and then their own distance from the end.
std::optional<std::uint64_t> chunk_ending_at(const InputFile& file, std::uint64_t first,
                                             std::uint64_t end) {
  constexpr std::uint64_t step = 1 << 20;
  for (std::uint64_t stop = end; stop > first;) {
    const std::uint64_t begin = stop - std::min(step, stop - first);
    const std::string block = file.peek(begin, std::min(stop + 7, end) - begin);
    const auto* bytes = reinterpret_cast<const unsigned char*>(block.data());
    for (std::size_t at = 0; at + 8 <= block.size(); ++at) {
      const std::uint64_t size = boost::endian::load_little_u32(bytes + at + 4);
      const std::uint64_t room = end - (begin + at + 8);
      const bool ends_there = size == room || size + size % 2 == room;
      if (ends_there && size != 0 && is_usual_id(block.substr(at, 4))) return begin + at;
    }
    // Only XML makes a longer chunk, and a file of audio should not be searched from end to end.
    const std::string_view start = std::string_view(block).substr(0, 4096);
    const auto is_control = [](char c) { return static_cast<unsigned char>(c) < '\t'; };
    if (std::any_of(start.begin(), start.end(), is_control)) break;
    stop = begin;
  }
  return std::nullopt;
}

class ChunkWalker {
 public:
  ChunkWalker(const InputFile& file, std::vector<std::string>& warnings)
      : file_(file),
        warnings_(warnings),
        riff_size_(little_endian(file.peek(0, 8), 4, 4)),
        end_(file.size() ? size_without_tags(file) : 0) {}

  std::vector<Chunk> walk() {
    for (std::optional<std::uint64_t> position = next_header(12, false);
         position && chunks_.size() < max_chunks;) {
      Chunk& chunk = chunks_.emplace_back(read_chunk(*position));
      if (chunk.id == "ds64") read_long_sizes(chunk);
      if (chunk.id == "data" && !file_.size()) return chunks_;
      if (chunk.id == "data") settle_size(chunk);
      if (!fits(chunk)) break;
      position = next_header(chunk.begin + *chunk.size, *chunk.size % 2 != 0);
    }
    if (find_chunk(chunks_, "data") != nullptr) {
      check_trailer();
      return chunks_;
    }
    if (chunks_.empty() || file_.peek(chunks_.back().begin + *chunks_.back().size, 9).size() < 9) {
      refuse(file_.name(),
             "the file ends before any audio: it is cut short, or has no \"data\" chunk");
    }
    const Chunk& last = chunks_.back();
    refuse(file_.name(),
           fmt::format("byte {}: the size of the {} chunk, {}, is wrong: no chunk follows there",
                       last.begin - 8, shown(last.id), *last.size));
  }

 private:
  Chunk read_chunk(std::uint64_t position) {
    const std::string header = file_.peek(position, 8);
    Chunk chunk{header.substr(0, 4), position + 8, little_endian(header, 4, 4)};
    const auto long_size = long_sizes_.find(chunk.id);
    if (chunk.size == size_elsewhere && long_size != long_sizes_.end())
      chunk.size = long_size->second;
    if (chunk.id == "data" && is_streamed(chunk)) chunk.size.reset();
    return chunk;
  }

  /// A writer that cannot seek back leaves 0, all ones, or (as sox does) nearly 2 GiB.
  [[nodiscard]] bool is_streamed(const Chunk& data) const {
    const std::uint64_t size = *data.size;
    if (size == 0)
      return file_.size() != riff_size_ + 8 || !starts_chunk(file_.peek(data.begin, 8));
    const bool is_marker = size == UINT64_MAX || (size > 0xFFFF0000 && size <= size_elsewhere) ||
                           (size > 0x7FFF0000 && size <= 0x80000000);
    return is_marker &&
           (!file_.size() || size > *file_.size() - data.begin || size == size_elsewhere);
  }

  /// A recorder that stops abruptly leaves an old size, and some writers go on past 4 GiB.
  void settle_size(Chunk& data) {
    constexpr std::uint64_t wrap = std::uint64_t{1} << 32;
    const std::uint64_t room = *file_.size() - data.begin;
    if (!data.size) {
      data.size = audio_end(data.begin) - data.begin;
      return;
    }
    const std::uint64_t declared = *data.size;
    if (declared > room) return;
    const std::uint64_t unwrapped = declared + (room - declared) / wrap * wrap;
    if (unwrapped != declared && ends_cleanly(data.begin, unwrapped) &&
        !long_sizes_.contains("data")) {
      data.size = unwrapped;
    } else if (!ends_cleanly(data.begin, declared)) {
      const std::uint64_t end = audio_end(data.begin + declared);
      if (is_more_audio(file_, data.begin + declared, end, block_size()))
        data.size = end - data.begin;
    }
    if (data.size != declared) warnings_.push_back(wrong_size_warning(file_, declared, *data.size));
  }

  [[nodiscard]] std::uint64_t block_size() const {
    const Chunk* format = find_chunk(chunks_, "fmt ");
    if (format == nullptr) return 1;
    return std::max<std::uint64_t>(little_endian(file_.peek(format->begin + 12, 2), 0, 2), 1);
  }

  /// Whether the file ends after these contents, or goes on with a chunk. Loud samples often look
  /// like a name, so a chunk that we do not know must itself end in the right place.
  [[nodiscard]] bool ends_cleanly(std::uint64_t begin, std::uint64_t size) const {
    if (begin + size + size % 2 >= end_) return true;
    const std::optional<std::uint64_t> next = next_header(begin + size, size % 2 != 0);
    if (!next) return false;
    const std::string header = file_.peek(*next, 8);
    if (is_known_chunk(header.substr(0, 4))) return true;
    const std::uint64_t next_size = little_endian(header, 4, 4);
    const std::uint64_t next_end = *next + 8 + next_size;
    if (next_end > *file_.size()) return false;
    return is_harmless_trailer(file_.peek(next_end, max_stray_zeros + 1)) ||
           next_header(next_end, next_size % 2 != 0);
  }

  /// Where audio of unknown size ends: before the chunks that close the file, if there are any.
  [[nodiscard]] std::uint64_t audio_end(std::uint64_t first) const {
    constexpr int most_closing_chunks = 64;
    std::uint64_t end = std::max(first, end_);
    for (int count = 0; count < most_closing_chunks; ++count) {
      const std::optional<std::uint64_t> start = chunk_ending_at(file_, first, end);
      if (!start) break;
      end = *start;
    }
    return end;
  }

  void check_trailer() {
    const Chunk& last = chunks_.back();
    const std::uint64_t end = last.begin + *last.size + *last.size % 2;
    if (end < end_ && !is_harmless_trailer(file_.peek(end, max_stray_zeros + 1)))
      warnings_.push_back(unread_bytes_warning(file_, end, end_));
  }

  void read_long_sizes(const Chunk& ds64) {
    const std::string table = file_.peek(ds64.begin, std::min<std::uint64_t>(*ds64.size, 4096));
    long_sizes_["data"] = little_endian(table, 8, 8);
    const std::uint64_t count = little_endian(table, 24, 4);
    for (std::size_t i = 0, at = 28; i < count && at + 12 <= table.size(); ++i, at += 12) {
      long_sizes_[table.substr(at, 4)] = little_endian(table, at + 4, 8);
    }
  }

  /// A chunk that runs past the end matters only if we need it. Any other is taken for junk.
  bool fits(const Chunk& chunk) {
    const bool follows_audio = chunk.id != "data" && find_chunk(chunks_, "data") != nullptr;
    const bool starts_file =
        follows_audio && (chunk.id == "RIFF" || chunk.id == "RF64" || chunk.id == "BW64");
    if (!starts_file && (!file_.size() || *chunk.size <= *file_.size() - chunk.begin)) return true;
    if (follows_audio && chunk.id != "axml" && chunk.id != "bxml" && chunk.id != "chna") {
      chunks_.pop_back();
      return false;
    }
    refuse(
        file_.name(),
        fmt::format(
            "the file is cut short: its {} chunk at byte {} should hold {} bytes, but {} are there",
            shown(chunk.id), chunk.begin - 8, *chunk.size, *file_.size() - chunk.begin));
  }

  /// Writers leave out the pad byte, fill it with anything, or add more zeros.
  [[nodiscard]] std::optional<std::uint64_t> next_header(std::uint64_t end, bool is_odd) const {
    const std::string near = file_.peek(end, 9);
    const bool unpadded = starts_chunk(near);
    const bool padded =
        is_odd && near.size() == 9 && starts_chunk(std::string_view(near).substr(1));
    if (padded && unpadded) {
      // Read one byte off, a size is 256 times too large or has lost its low byte.
      const bool is_known =
          std::string_view("fmt data axml bxml chna LIST bext iXML").find(near.substr(0, 4)) !=
          std::string_view::npos;
      return is_known || little_endian(near, 4, 4) < little_endian(near, 5, 4) ? end : end + 1;
    }
    if (padded || unpadded) return padded ? end + 1 : end;
    const std::string far = file_.peek(end, max_stray_zeros);
    const std::size_t start = far.find_first_not_of('\0', is_odd ? 1 : 0);
    return start != std::string::npos && starts_chunk(std::string_view(far).substr(start))
               ? std::optional(end + start)
               : std::nullopt;
  }

  const InputFile& file_;
  std::vector<std::string>& warnings_;
  std::uint64_t riff_size_;
  std::uint64_t end_;  ///< Before any tags. 0 for a pipe.
  std::map<std::string, std::uint64_t> long_sizes_;
  std::vector<Chunk> chunks_;
};

}  // namespace

bool is_riff_wave(const InputFile& file) {
  const std::string start = file.peek(0, 12);
  return start.size() == 12 && start.ends_with("WAVE") &&
         (start.starts_with("RIFF") || start.starts_with("RF64") || start.starts_with("BW64"));
}

std::vector<Chunk> read_chunks(const InputFile& file) {
  std::vector<std::string> unwanted;
  return read_chunks(file, unwanted);
}

std::vector<Chunk> read_chunks(const InputFile& file, std::vector<std::string>& warnings) {
  return ChunkWalker(file, warnings).walk();
}

void spool_if_more_follows(const InputFile& file) {
  constexpr std::uint64_t most_held = 1 << 16;  // Waiting for more would hold up a live pipe.
  if (file.size()) return;
  const Chunk data = read_chunks(file).back();
  if (!data.size || *data.size > most_held) return;
  if (!file.peek(data.begin + *data.size + *data.size % 2, 1).empty()) file.spool();
}

const Chunk* find_chunk(const std::vector<Chunk>& chunks, std::string_view id) {
  const auto found = std::find_if(chunks.begin(), chunks.end(),
                                  [id](const Chunk& chunk) { return chunk.id == id; });
  return found != chunks.end() ? &*found : nullptr;
}

std::uint64_t little_endian(std::string_view bytes, std::size_t offset, std::size_t size) {
  std::array<unsigned char, 8> word{};
  if (offset + size <= bytes.size()) std::copy_n(bytes.begin() + offset, size, word.begin());
  return boost::endian::load_little_u64(word.data());
}

std::uint64_t big_endian(std::string_view bytes, std::size_t offset, std::size_t size) {
  if (offset + size > bytes.size()) return 0;
  std::string word(bytes.substr(offset, size));
  std::reverse(word.begin(), word.end());
  return little_endian(word, 0, size);
}

void append_little_endian(std::string& bytes, std::uint64_t value, std::size_t size) {
  std::array<unsigned char, 8> word{};
  boost::endian::store_little_u64(word.data(), value);
  bytes.append(word.begin(), word.begin() + size);
}

bool starts_chunk(std::string_view bytes) {
  return bytes.size() >= 8 && bytes[0] != ' ' &&
         std::all_of(bytes.begin(), bytes.begin() + 4, [](char c) { return c >= ' ' && c <= '~'; });
}

bool is_known_chunk(std::string_view id) {
  constexpr std::string_view known[] = {"RIFF", "RF64", "BW64", "fmt ", "data", "axml",
                                        "bxml", "chna", "dbmd", "LIST", "bext", "iXML",
                                        "JUNK", "cue ", "smpl", "id3 ", "ID3 ", "_PMX",
                                        "COMM", "MARK", "APPL", "pakt", "info", "free"};
  return std::ranges::contains(known, id);
}

bool is_harmless_trailer(std::string_view bytes) {
  const std::size_t start = bytes.find_first_not_of('\0');
  if (start == std::string_view::npos) return bytes.size() <= max_stray_zeros;
  return bytes.size() == 1 || tag_size(bytes.substr(start)) + start >= bytes.size();
}

bool is_more_audio(const InputFile& file, std::uint64_t begin, std::uint64_t end,
                   std::uint64_t block) {
  constexpr std::uint64_t most_junk = 1024;
  if (end < begin + block) return false;
  const std::string start =
      file.peek(begin, std::min<std::uint64_t>(end - begin, max_stray_zeros + 1));
  if (is_harmless_trailer(start) || is_all_text(start) || tag_size(start) > max_stray_zeros)
    return false;
  return end - begin > most_junk || (end - begin) % block <= 1;
}

std::string wrong_size_warning(const InputFile& file, std::uint64_t declared, std::uint64_t found) {
  const bool has_wrapped = found > UINT32_MAX && declared == (found & UINT32_MAX);
  return fmt::format(
      "{}: the header declares {} bytes of audio, but {} are there, since the size {}; all are "
      "read",
      file.name(), declared, found, has_wrapped ? "has wrapped past 4 GiB" : "is stale");
}

std::string unread_bytes_warning(const InputFile& file, std::uint64_t begin, std::uint64_t end) {
  return fmt::format(
      "{}: byte {}: the last {} could not be read; the file is cut short, damaged, or joined to "
      "another",
      file.name(), begin, counted(end - begin, "byte"));
}

std::string several_chunks_warning(const InputFile& file, std::size_t count) {
  return fmt::format(
      "{}: the file has {} chunks of audio where it should have one; they are played in order",
      file.name(), count);
}

}  // namespace mda
