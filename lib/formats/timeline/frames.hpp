// A programme as a flow of frames, which is how every input reaches every output.
#pragma once

#include <cstdint>

#include "formats/io/error.hpp"
#include "mda/model.hpp"

namespace mda {

class FrameConsumer {
 public:
  virtual ~FrameConsumer() = default;
  /// The frame lasts only for the call.
  virtual void frame(const Frame& frame) = 0;
  /// Samples that are missing or damaged. The next frame's offset shows them too.
  virtual void gap(std::uint64_t /*samples*/) {}
  /// An unknown packet between frames.
  virtual void packet(const UnknownPacket& /*packet*/) {}
  /// True once it wants no more.
  [[nodiscard]] virtual bool is_done() const { return false; }
};

enum class Audio { wanted, unwanted };

class FrameSource {
 public:
  virtual ~FrameSource() = default;
  /// If the audio is unwanted, assets may be empty.
  virtual void play(FrameConsumer& consumer, Audio audio, Log& log) = 0;
  /// False if it comes through a pipe.
  [[nodiscard]] virtual bool can_play_twice() const = 0;
};

}  // namespace mda
