#include "formats/mda/frame_watch.hpp"

#include "formats/mda/stream_writer.hpp"

namespace mda {

void FrameWatch::start_program(std::size_t index, const Frame& first) {
  encoder_ = Encoder({.diagnostics = this});
  next_offset_.reset();
  next.start_program(index, first);
}

void FrameWatch::frame(const Frame& frame) {
  if (next_offset_ && frame.offset > *next_offset_) {
    log_.warn(
        fmt::format("{}: the frame at sample {} comes {} late, but this output has silence only "
                    "where gap() is called",
                    name_, frame.offset, counted(frame.offset - *next_offset_, "sample")));
  }
  next_offset_ = frame.offset + frame.duration;
  static_cast<void>(encoder_.encode(metadata_of(frame, "urn:x-mdatools:unnamed", arena_)));
  next.frame(frame);
}

void FrameWatch::gap(std::uint64_t samples) {
  if (next_offset_) *next_offset_ += samples;
  next.gap(samples);
}

void FrameWatch::report(const Diagnostic& diagnostic) noexcept {
  if (diagnostic.rule.severity != Severity::error) return;
  if (!broken_rules_.insert(diagnostic.rule.code).second) return;
  log_.write(
      {Severity::warning, name_ + ": " + to_string(diagnostic), std::string(diagnostic.rule.code)});
}

}  // namespace mda
