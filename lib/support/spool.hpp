// Holds what an exporter cannot write yet, without letting memory grow with a programme's length.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/system.hpp"

namespace mda {

/// Many sequences of bytes that grow side by side, and are wanted one after another. When they
/// have gathered a few megabytes between them, those move to one temporary file.
class Spool {
 public:
  void append(std::size_t sequence, std::string_view more);
  void append(std::size_t sequence, std::span<const std::int32_t> words) {
    append(sequence, {reinterpret_cast<const char*>(words.data()), words.size_bytes()});
  }
  [[nodiscard]] bool is_empty(std::size_t sequence) const;

  /// Gives the sequence in pieces, which never divide what was appended at once.
  void read(std::size_t sequence, const std::function<void(std::string_view)>& take) const;
  void read_words(std::size_t sequence,
                  const std::function<void(std::span<const std::int32_t>)>& take) const;

 private:
  struct Extent {
    std::uint64_t position = 0;
    std::size_t size = 0;
  };
  struct Sequence {
    std::vector<Extent> stored;
    std::string tail;
  };

  void store_tails();

  std::vector<Sequence> sequences_;
  std::vector<std::size_t> with_tails_;
  std::size_t tail_bytes_ = 0;
  Descriptor file_;
  std::uint64_t file_size_ = 0;
};

}  // namespace mda
