// IAB as a flow of frames. docs/iab.md says how each of its features is carried.
#pragma once

#include <string>
#include <vector>

#include "flow/frames.hpp"
#include "formats/iab/container/frame_reader.hpp"
#include "formats/iab/syntax/timing.hpp"
#include "mda/layout.hpp"
#include "support/input_file.hpp"

namespace mda::iab {

/// Follows each playing, to see the file in IAB's own terms.
class FrameWatcher {
 public:
  virtual ~FrameWatcher() = default;
  /// Every frame, even a lost one.
  virtual void found(const RawFrame& raw, std::string_view container) = 0;
  /// Then, if it can be played.
  virtual void imported(const RawFrame& raw, const syntax::IAFrame& frame, const Timing& timing,
                        std::uint16_t frame_size) = 0;
};

struct ImportSettings {
  /// Built-in layouts whose gains are to be stored, beside the usual ones.
  std::vector<std::string> matches;
  /// The room, if the frames are only to be played there. It must outlive the source.
  const Layout* played_in = nullptr;
  /// With one, DLC that nothing plays is decoded too, so that its faults are found.
  FrameWatcher* watcher = nullptr;
  /// Then a note says in which rooms the stream will be exact.
  bool is_for_stream = false;
};

/// Each playing replaces `losses`, which must outlive the source.
[[nodiscard]] SourcePointer read_frames(const InputFile& file, const ImportSettings& settings,
                                        Losses& losses);

/// Why a frame could not be parsed, in words.
[[nodiscard]] std::string cause_of(const ssl::Failure& failure);

}  // namespace mda::iab
