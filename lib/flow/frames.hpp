// A flow of frames, which is how every input reaches every output:
//
//     FrameSource -> any number of filters -> FrameConsumer (in mda/files.hpp)
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "flow/clock.hpp"
#include "mda/files.hpp"
#include "model/continuity.hpp"
#include "support/log.hpp"

namespace mda {

enum class Audio { wanted, unwanted };

/// A frame at which a source can start.
struct StartPoint {
  Clock clock;              ///< As it stands after all that comes before.
  std::uint64_t place = 0;  ///< In the source's own terms, such as a byte.
};

/// The memory that holds the current frame's audio. A consumer that keeps a copy of this can use
/// that audio after the call, and so need not copy it.
struct AudioLease {
  std::shared_ptr<const void> owner;
  Bytes memory;
};

/// How one reading of a source is to go.
struct Pass {
  Log& log;
  Audio audio = Audio::wanted;  ///< If it is unwanted, assets may be empty.
  StartPoint start;
  AudioLease* lease = nullptr;  ///< A source that can do so keeps this up to date.
  /// Only which entities there are, which are silent by default, and their extensions, matter. A
  /// source may then give more slices than it otherwise would, but no fewer.
  bool is_outline = false;
};

class FrameSource {
 public:
  virtual ~FrameSource() = default;

  /// Tells the consumer where each programme starts. That comes even before a gap at the start.
  void play(FrameConsumer& consumer, const Pass& pass);
  /// The latest start at or before that time which is cheap to reach. The very start will do.
  [[nodiscard]] virtual StartPoint find(double /*seconds*/) { return {}; }
  /// False if it comes through a pipe.
  [[nodiscard]] virtual bool can_play_twice() const = 0;

 protected:
  /// Gives frames, gaps and packets until the consumer is done.
  virtual void produce(FrameConsumer& consumer, const Pass& pass) = 0;
};

using SourcePointer = std::unique_ptr<FrameSource>;

/// A consumer that passes everything on to another. A filter overrides what it changes.
class FrameFilter : public FrameConsumer {
 public:
  explicit FrameFilter(FrameConsumer& consumer) : next(consumer) {}

  void frame(const Frame& frame) override { next.frame(frame); }
  void gap(std::uint64_t samples) override { next.gap(samples); }
  void packet(const UnknownPacket& packet) override { next.packet(packet); }
  [[nodiscard]] bool is_done() const override { return next.is_done(); }
  /// Passes on whatever it has held back.
  virtual void finish() {}

 protected:
  FrameConsumer& next;
};

/// Finds the starts of programmes, and tells the next consumer.
class ProgramMarker : public FrameFilter {
 public:
  using FrameFilter::FrameFilter;

  void frame(const Frame& frame) override;
  void gap(std::uint64_t samples) override;

 private:
  Continuity continuity_;
  std::size_t programs_ = 0;
  std::uint64_t first_gap_ = 0;  ///< It waits for a frame to give the sample rate.
};

using MakeFilter = std::function<std::unique_ptr<FrameFilter>(FrameConsumer& next, const Pass&)>;

/// Whether a filter gives the same frames when its source starts part of the way in.
enum class Start { anywhere, only_at_beginning };

/// The source as heard through a filter, which is made afresh for each pass.
[[nodiscard]] SourcePointer filtered(SourcePointer source, Start start, MakeFilter make);

/// An output format.
class Writer : public FrameConsumer {
 public:
  /// Comes before the frames of a source that can be played twice, for a format that must know at
  /// its start what the programme holds.
  virtual void look_ahead(FrameSource& /*source*/) {}
  /// Makes the output final. Returns a line that says what was written.
  virtual std::string finish() = 0;
};

/// For a programme that has no URI of its own.
[[nodiscard]] std::string fresh_uuid_urn();

/// For a message: the input's name, and which programme if it has several.
[[nodiscard]] inline std::string program_place(const std::string& input, std::size_t index,
                                               std::size_t count) {
  return count > 1 ? fmt::format("{}: programme {}", input, index + 1) : input;
}

[[noreturn]] inline void refuse_empty_range(std::string_view input) {
  refuse(input,
         "--start and --duration leave nothing of the programme; they count from the start of the "
         "input");
}

}  // namespace mda
