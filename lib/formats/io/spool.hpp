#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/io/system.hpp"

namespace mda {

/// Many texts that grow side by side and are wanted one after another, kept in one temporary file
/// so that memory does not grow with a programme's length.
class Spool {
 public:
  void append(std::size_t text, std::string_view more);
  [[nodiscard]] bool is_empty(std::size_t text) const;
  /// Gives the text in pieces. All but the last have a size that is a multiple of 8.
  void read(std::size_t text, const std::function<void(std::string_view)>& take) const;

 private:
  static constexpr std::size_t block_size = 32768;

  struct Text {
    std::vector<std::uint32_t> blocks;
    std::string tail;
  };

  std::vector<Text> texts_;
  Descriptor file_;
  std::uint32_t block_count_ = 0;
};

}  // namespace mda
