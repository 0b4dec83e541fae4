#include "flow/padding.hpp"

#include <algorithm>
#include <string>
#include <utility>

namespace mda {
namespace {

class EndFiller : public FrameFilter {
 public:
  using FrameFilter::FrameFilter;

  void start_program(std::size_t /*index*/, const Frame& /*first*/) override { is_first_ = true; }

  void frame(const Frame& frame) override {
    if (is_first_) {
      // As much of the gap as its offset has room for belongs to the new programme.
      const std::uint64_t lead = std::min(missing_, frame.offset);
      fill(missing_ - lead);
      program_ = frame.program_uri;
      silence_ = {program_, frame.sample_rate, frame.offset - lead};
      longest_ = std::max<std::uint16_t>(frame.duration, 256);
      fill(lead);
    } else if (missing_ != 0) {
      next.gap(missing_);
    }
    is_first_ = false;
    missing_ = 0;
    next.frame(frame);
    silence_.offset = frame.offset + frame.duration;
  }

  void gap(std::uint64_t samples) override { missing_ += samples; }
  void finish() override { fill(missing_); }

 private:
  void fill(std::uint64_t samples) {
    if (longest_ == 0) return;  // No programme has begun.
    while (samples != 0) {
      const Slice slice{static_cast<std::uint16_t>(std::min<std::uint64_t>(samples, longest_))};
      Frame frame = silence_;
      frame.duration = slice.duration;
      frame.slices = {&slice, 1};
      next.frame(frame);
      silence_.offset += slice.duration;
      samples -= slice.duration;
    }
  }

  std::string program_;
  Frame silence_;
  std::uint16_t longest_ = 0;
  std::uint64_t missing_ = 0;
  bool is_first_ = true;
};

}  // namespace

SourcePointer with_lost_ends_filled(SourcePointer source) {
  return filtered(
      std::move(source), Start::only_at_beginning,
      [](FrameConsumer& next, const Pass&) { return std::make_unique<EndFiller>(next); });
}

}  // namespace mda
