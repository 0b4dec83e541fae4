// How work with files fails, and words for saying so.
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

#include "mda/files.hpp"
#include "model/text.hpp"

namespace mda {

/// `place` is a file's name, with its line if there is one.
[[noreturn]] inline void refuse(std::string_view place, std::string_view cause) {
  throw FileError(Failure::bad_input, fmt::format("{}: {}", place, cause));
}

[[noreturn]] inline void bad_usage(const std::string& message) {
  throw FileError(Failure::bad_usage, message);
}

/// Text from a file, quoted, shortened and safe to print.
[[nodiscard]] inline std::string shown(std::string_view text) {
  constexpr std::size_t longest = 80;
  return '"' + printable(text.substr(0, longest)) + (text.size() > longest ? "...\"" : "\"");
}

/// "1 frame", "2 frames".
[[nodiscard]] inline std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace mda
