// Finds the next place at which reading can go on, after damage.
#pragma once

#include <cstdint>
#include <optional>

#include "formats/iab/container/byte_window.hpp"

namespace mda::iab {

struct Landmark {
  enum class Kind {
    frame,
    segment,  ///< The second half of a frame whose preamble is damaged.
    key,      ///< Of an MXF partition, index or essence.
    end,      ///< Of the file.
  };
  Kind kind = Kind::end;
  std::uint64_t position = 0;
  std::uint64_t size = 0;  ///< Of a frame or a segment.
};

/// The first that starts from `from` on and before `to`. All of those bytes stay in the window.
[[nodiscard]] std::optional<Landmark> landmark_between(ByteWindow& window, std::uint64_t from,
                                                       std::uint64_t to);
/// The first from `from` on, however far. The bytes that it passes are released.
[[nodiscard]] Landmark next_landmark(ByteWindow& window, std::uint64_t from);

}  // namespace mda::iab
