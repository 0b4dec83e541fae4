#include "audio/riff.hpp"

#include <algorithm>
#include <array>
#include <boost/endian/conversion.hpp>
#include <map>

#include "support/error.hpp"

namespace mda {
namespace {

constexpr std::uint64_t size_elsewhere = 0xFFFFFFFF;
constexpr std::size_t max_chunks = 10000;
constexpr std::size_t max_stray_zeros = 1 << 16;

bool starts_chunk(std::string_view bytes) {
  return bytes.size() >= 8 && bytes[0] != ' ' &&
         std::all_of(bytes.begin(), bytes.begin() + 4, [](char c) { return c >= ' ' && c <= '~'; });
}

class ChunkWalker {
 public:
  explicit ChunkWalker(const InputFile& file)
      : file_(file), riff_size_(little_endian(file.peek(0, 8), 4, 4)) {}

  std::vector<Chunk> walk() {
    for (std::optional<std::uint64_t> position = next_header(12, false);
         position && chunks_.size() < max_chunks;) {
      const Chunk& chunk = chunks_.emplace_back(read_chunk(*position));
      if (chunk.id == "ds64") read_long_sizes(chunk);
      if (chunk.id == "data" && (!chunk.size || !file_.size())) break;
      if (!fits(chunk)) break;
      position = next_header(chunk.begin + *chunk.size, *chunk.size % 2 != 0);
    }
    if (find_chunk(chunks_, "data") != nullptr) return chunks_;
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
    if (!file_.size() || *chunk.size <= *file_.size() - chunk.begin) return true;
    const bool follows_audio = chunk.id != "data" && find_chunk(chunks_, "data") != nullptr;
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
  std::uint64_t riff_size_;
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
  return ChunkWalker(file).walk();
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

void append_little_endian(std::string& bytes, std::uint64_t value, std::size_t size) {
  std::array<unsigned char, 8> word{};
  boost::endian::store_little_u64(word.data(), value);
  bytes.append(word.begin(), word.begin() + size);
}

}  // namespace mda
