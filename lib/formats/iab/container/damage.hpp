// What can be wrong with an IAB file, and how it is said.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "formats/iab/container/frame_head.hpp"
#include "support/log.hpp"

namespace mda::iab {

namespace damage {
inline constexpr std::string_view truncated = "iab-truncated";
inline constexpr std::string_view framing = "iab-framing";
inline constexpr std::string_view frame_number = "iab-frame-number";
inline constexpr std::string_view mxf_structure = "mxf-structure";
inline constexpr std::string_view mxf_duration = "mxf-duration";
inline constexpr std::string_view mxf_edit_rate = "mxf-edit-rate";
}  // namespace damage

struct FilePlace {
  std::string_view file;
  std::uint64_t frame = 0;
  std::uint64_t byte_offset = 0;

  [[nodiscard]] std::string text() const {
    return fmt::format("{}: frame {}, byte {}", file, frame, byte_offset);
  }
};

inline void report_damage(Log& log, const FilePlace& place, std::string_view code,
                          std::string_view cause, Severity severity = Severity::error) {
  log.write({.severity = severity,
             .text = fmt::format("{}: {} [{}]", place.text(), cause, code),
             .code = std::string(code),
             .frame = place.frame,
             .byte_offset = place.byte_offset});
}

inline void refuse_if_too_large(const FilePlace& place, const FrameHead& head) {
  if (head.size() <= largest_frame) return;
  refuse(place.text(),
         fmt::format("the frame has {} bytes, and the limit is {} [limit-frame-bytes]", head.size(),
                     largest_frame));
}

}  // namespace mda::iab
