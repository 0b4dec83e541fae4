#include "flow/frames.hpp"

#include <random>
#include <utility>

namespace mda {
namespace {

class FilteredSource : public FrameSource {
 public:
  FilteredSource(SourcePointer source, Start start, MakeFilter make)
      : source_(std::move(source)), start_(start), make_(std::move(make)) {}

  [[nodiscard]] StartPoint find(double seconds) override {
    return start_ == Start::anywhere ? source_->find(seconds) : StartPoint{};
  }
  [[nodiscard]] bool can_play_twice() const override { return source_->can_play_twice(); }

 private:
  void produce(FrameConsumer& consumer, const Pass& pass) override {
    const std::unique_ptr<FrameFilter> filter = make_(consumer, pass);
    source_->play(*filter, pass);
    filter->finish();
  }

  SourcePointer source_;
  Start start_;
  MakeFilter make_;
};

}  // namespace

void FrameSource::play(FrameConsumer& consumer, const Pass& pass) {
  ProgramMarker marker(consumer);
  produce(marker, pass);
}

void ProgramMarker::frame(const Frame& frame) {
  if (continuity_.starts_program_with(frame)) next.start_program(programs_++, frame);
  if (first_gap_ != 0) next.gap(first_gap_);
  first_gap_ = 0;
  next.frame(frame);
}

void ProgramMarker::gap(std::uint64_t samples) {
  if (programs_ == 0) {
    first_gap_ += samples;
  } else {
    next.gap(samples);
  }
}

SourcePointer filtered(SourcePointer source, Start start, MakeFilter make) {
  return std::make_unique<FilteredSource>(std::move(source), start, std::move(make));
}

std::string fresh_uuid_urn() {
  std::random_device random;
  return fmt::format("urn:uuid:{:08x}-{:04x}-4{:03x}-{:04x}-{:04x}{:08x}", random(),
                     random() & 0xFFFF, random() & 0xFFF, 0x8000 | (random() & 0x3FFF),
                     random() & 0xFFFF, random());
}

}  // namespace mda
