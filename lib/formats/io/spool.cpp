#include "formats/io/spool.hpp"

#include <unistd.h>

namespace mda {

void Spool::append(std::size_t text, std::string_view more) {
  if (text >= texts_.size()) texts_.resize(text + 1);
  std::string& tail = texts_[text].tail;
  for (tail += more; tail.size() >= block_size; tail.erase(0, block_size)) {
    if (file_.get() < 0) file_ = scratch_file();
    write_fully(file_.get(), std::string_view(tail).substr(0, block_size), "a temporary file");
    texts_[text].blocks.push_back(block_count_++);
  }
}

bool Spool::is_empty(std::size_t text) const {
  return text >= texts_.size() || (texts_[text].blocks.empty() && texts_[text].tail.empty());
}

void Spool::read(std::size_t text, const std::function<void(std::string_view)>& take) const {
  if (is_empty(text)) return;
  std::string bytes(block_size, '\0');
  for (const std::uint32_t block : texts_[text].blocks) {
    if (pread(file_.get(), bytes.data(), block_size, static_cast<off_t>(block * block_size)) !=
        std::ssize(bytes)) {
      fail_io("a temporary file", "read");
    }
    take(bytes);
  }
  if (!texts_[text].tail.empty()) take(texts_[text].tail);
}

}  // namespace mda
