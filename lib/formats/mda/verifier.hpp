#pragma once

#include <cstdint>
#include <vector>

#include "mda/codec.hpp"

namespace mda {

/// Decodes each frame that was written and compares it with what was meant.
class Verifier {
 public:
  /// Throws FileError, naming the first frame, entity or sample that differs.
  void check(const Frame& meant, Bytes written);

 private:
  void compare(List<Entity> meant, List<Entity> got) const;
  void compare(const Asset& meant, const Asset& got);
  void require(bool holds, const std::string& what) const;

  std::uint64_t frames_ = 0;
  Decoder decoder_;
  std::vector<std::int32_t> meant_samples_;
  std::vector<std::int32_t> got_samples_;
};

}  // namespace mda
