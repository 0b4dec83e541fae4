#include "support/spool.hpp"

#include <unistd.h>

#include <cstring>

namespace mda {

void Spool::append(std::size_t sequence, std::string_view more) {
  constexpr std::size_t most_in_memory = std::size_t{16} << 20;
  if (more.empty()) return;
  if (sequence >= sequences_.size()) sequences_.resize(sequence + 1);
  std::string& tail = sequences_[sequence].tail;
  if (tail.empty()) with_tails_.push_back(sequence);
  tail += more;
  tail_bytes_ += more.size();
  if (tail_bytes_ > most_in_memory) store_tails();
}

void Spool::store_tails() {
  if (file_.get() < 0) file_ = scratch_file();
  for (const std::size_t index : with_tails_) {
    Sequence& sequence = sequences_[index];
    write_fully(file_.get(), sequence.tail, "a temporary file");
    sequence.stored.push_back({file_size_, sequence.tail.size()});
    file_size_ += sequence.tail.size();
    sequence.tail.clear();
    sequence.tail.shrink_to_fit();
  }
  with_tails_.clear();
  tail_bytes_ = 0;
}

bool Spool::is_empty(std::size_t sequence) const {
  return sequence >= sequences_.size() ||
         (sequences_[sequence].stored.empty() && sequences_[sequence].tail.empty());
}

void Spool::read(std::size_t sequence, const std::function<void(std::string_view)>& take) const {
  if (is_empty(sequence)) return;
  std::string bytes;
  for (const Extent& extent : sequences_[sequence].stored) {
    bytes.resize(extent.size);
    const ssize_t count =
        pread(file_.get(), bytes.data(), bytes.size(), static_cast<off_t>(extent.position));
    if (count != std::ssize(bytes)) fail_io("a temporary file", "read");
    take(bytes);
  }
  if (!sequences_[sequence].tail.empty()) take(sequences_[sequence].tail);
}

void Spool::read_words(std::size_t sequence,
                       const std::function<void(std::span<const std::int32_t>)>& take) const {
  std::vector<std::int32_t> words;
  read(sequence, [&](std::string_view bytes) {
    words.resize(bytes.size() / sizeof(std::int32_t));
    std::memcpy(words.data(), bytes.data(), bytes.size());
    take(words);
  });
}

}  // namespace mda
