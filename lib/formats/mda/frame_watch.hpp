// A caller's own frames go to most outputs without being encoded, so nothing else would notice a
// mistake in them.
#pragma once

#include <optional>
#include <string>

#include "bits/arena.hpp"
#include "flow/frames.hpp"
#include "mda/codec.hpp"

namespace mda {

/// Passes everything on, and warns of what an MDA stream could not hold.
class FrameWatch : public FrameFilter, DiagnosticSink {
 public:
  FrameWatch(FrameConsumer& consumer, std::string name, Log& log)
      : FrameFilter(consumer), name_(std::move(name)), log_(log) {}

  void start_program(std::size_t index, const Frame& first) override;
  void frame(const Frame& frame) override;
  void gap(std::uint64_t samples) override;

 private:
  void report(const Diagnostic& diagnostic) noexcept override;

  std::string name_;
  Log& log_;
  Encoder encoder_{{.diagnostics = this}};
  Arena arena_;
  std::optional<std::uint64_t> next_offset_;
  std::unordered_set<std::string_view> broken_rules_;
};

}  // namespace mda
