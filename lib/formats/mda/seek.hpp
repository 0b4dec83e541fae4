// Finds a time in an MDA file.
#pragma once

#include <functional>
#include <string>

#include "flow/frames.hpp"
#include "support/input_file.hpp"

namespace mda {

/// A frame at or shortly before that many seconds. Its place is its byte. In a pipe, the start.
[[nodiscard]] StartPoint seek(const InputFile& file, double seconds);

/// Gives `count` bytes from that position, or fewer at the end.
using ReadAt = std::function<std::string(std::uint64_t position, std::size_t count)>;

/// The same for any bytes, from a frame that an earlier search found. Once it has read about
/// `budget` bytes it gives the frame that it has reached.
[[nodiscard]] StartPoint seek(const ReadAt& read, double seconds, const StartPoint& from,
                              std::uint64_t budget = UINT64_MAX);

}  // namespace mda
