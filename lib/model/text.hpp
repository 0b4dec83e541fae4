// Checks and escapes for text that came from a file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace mda {

/// The length in bytes of the well-formed UTF-8 character that starts `text`, or 0.
[[nodiscard]] std::size_t utf8_character_length(std::string_view text) noexcept;
[[nodiscard]] bool is_utf8(std::string_view text) noexcept;

/// Whether the text has a scheme and only the characters that RFC 3986 allows.
[[nodiscard]] bool is_uri(std::string_view text) noexcept;

/// Compares ASCII letters without regard to case, in any locale.
[[nodiscard]] bool equal_ignoring_case(std::string_view a, std::string_view b) noexcept;

/// Equal for URIs that same_uri() finds equal, and otherwise almost never.
[[nodiscard]] std::uint64_t uri_hash(std::string_view uri) noexcept;

/// Whether one UTF-8 character is a control code, or a mark that makes a terminal reorder text.
[[nodiscard]] bool is_control(std::string_view character) noexcept;

/// The text with control characters and malformed bytes as \xNN, so that it is safe on a terminal.
[[nodiscard]] std::string printable(std::string_view text);

}  // namespace mda
