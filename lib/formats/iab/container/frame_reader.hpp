// The bytes of each IAB frame, from a stream of bare frames, an MXF track file or a folder.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "flow/frames.hpp"
#include "mda/live.hpp"
#include "support/input_file.hpp"
#include "support/log.hpp"

namespace mda::iab {

struct RawFrame {
  /// From the preamble's tag to the end of the IAFrame. Empty for a frame that is lost to damage,
  /// which has been logged as an error.
  Bytes bytes;
  std::uint64_t index = 0;        ///< From 0.
  std::uint64_t byte_offset = 0;  ///< In `file`.
  std::string file;               ///< Safe to print. In a folder, it is the frame's own.
};

class FrameReader {
 public:
  virtual ~FrameReader() = default;

  /// The frame lasts until the next call. It gives the log its progress and any damage.
  [[nodiscard]] virtual std::optional<RawFrame> next() = 0;
  /// Passes over frames without reading their bodies, and stops at the end or at damage. Returns
  /// how many it passed.
  virtual std::uint64_t skip(std::uint64_t frames) = 0;
  /// Warns if the container states another rate than the one that this frame has.
  virtual void check_rate(FrameRate /*rate*/, const RawFrame& /*frame*/) {}
  /// Such as "an IMF track file".
  [[nodiscard]] virtual std::string_view description() const = 0;
};

/// By its first bytes alone. Any MXF counts, so that its refusal can say what it holds.
[[nodiscard]] bool starts_like_iab(const InputFile& file);
/// Also looks past a run-in or junk, through the first two megabytes of what is not an audio file.
[[nodiscard]] bool is_iab(const InputFile& file);
/// Throws for an encrypted track, and for MXF that holds no IAB. The log must outlive the reader.
[[nodiscard]] std::unique_ptr<FrameReader> open_frames(const InputFile& file, Log& log);

}  // namespace mda::iab
