#include "formats/stream/padding.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "model/continuity.hpp"

namespace mda {
namespace {

class EndFiller : public FrameConsumer {
 public:
  explicit EndFiller(FrameConsumer& next) : next_(next) {}

  void frame(const Frame& frame) override {
    if (starts_.at(frame)) {
      const std::uint64_t lead = std::min(missing_, frame.offset);
      missing_ -= lead;
      finish();
      program_ = frame.program_uri;
      silence_ = {program_, frame.sample_rate, frame.offset - lead};
      longest_ = std::max<std::uint16_t>(frame.duration, 256);
      fill(lead);
    } else if (missing_ != 0) {
      next_.gap(std::exchange(missing_, 0));
    }
    next_.frame(frame);
    silence_.offset = frame.offset + frame.duration;
  }

  void gap(std::uint64_t samples) override { missing_ += samples; }
  void packet(const UnknownPacket& packet) override { next_.packet(packet); }
  [[nodiscard]] bool is_done() const override { return next_.is_done(); }

  void finish() { fill(std::exchange(missing_, 0)); }

 private:
  void fill(std::uint64_t samples) {
    for (; samples != 0 && silence_.sample_rate != 0; samples -= silence_.duration) {
      const Slice slice{static_cast<std::uint16_t>(std::min<std::uint64_t>(samples, longest_))};
      silence_.duration = slice.duration;
      Frame frame = silence_;
      frame.slices = {&slice, 1};
      next_.frame(frame);
      silence_.offset += slice.duration;
    }
  }

  FrameConsumer& next_;
  ProgramStarts starts_;
  std::string program_;
  Frame silence_{.sample_rate = 0};
  std::uint16_t longest_ = 0;
  std::uint64_t missing_ = 0;
};

class FilledSource : public FrameSource {
 public:
  explicit FilledSource(std::unique_ptr<FrameSource> source) : source_(std::move(source)) {}

  void play(FrameConsumer& consumer, Audio audio, Log& log) override {
    EndFiller filler(consumer);
    source_->play(filler, audio, log);
    filler.finish();
  }

  [[nodiscard]] bool can_play_twice() const override { return source_->can_play_twice(); }

 private:
  std::unique_ptr<FrameSource> source_;
};

}  // namespace

std::unique_ptr<FrameSource> with_lost_ends_filled(std::unique_ptr<FrameSource> source) {
  return std::make_unique<FilledSource>(std::move(source));
}

}  // namespace mda
