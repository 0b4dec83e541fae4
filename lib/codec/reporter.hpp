// Gives each finding its place in the stream, and keeps the verdict on the frame in hand.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "mda/diagnostics.hpp"

namespace mda {

struct Detail {
  std::string_view field;
  std::optional<double> value;
  std::string_view subject;
};

class Reporter {
 public:
  enum class Mode { playing, validating, encoding };

  Reporter(DiagnosticSink* sink, Mode mode) : sink_(sink), mode_(mode) {}

  [[nodiscard]] Mode mode() const { return mode_; }
  /// Whether rules that do not hinder playing are checked too.
  [[nodiscard]] bool is_thorough() const { return mode_ != Mode::playing; }

  void begin_frame(std::optional<std::uint64_t> index, std::uint64_t byte_offset) {
    frame_ = index;
    frame_offset_ = byte_offset;
    spoiled_ = false;
    move_to(0);
  }

  /// Later findings are at this byte of the frame.
  void move_to(std::uint64_t byte, std::optional<std::uint32_t> entity = {}) {
    byte_ = byte;
    entity_ = entity;
  }

  /// While muted, only the verdict is kept.
  void mute(bool muted) { muted_ = muted; }

  /// The frame cannot be played or, when encoding, written.
  [[nodiscard]] bool is_spoiled() const { return spoiled_; }

  /// A fault that makes the frame unplayable.
  [[gnu::cold]] void spoil(const Rule& rule, const Detail& detail = {}) noexcept;
  /// A fault that a listener should hear of, though the frame plays: to them it is a warning.
  [[gnu::cold]] void mention(const Rule& rule, const Detail& detail = {}) noexcept;
  /// A fault that only validation reports.
  [[gnu::cold]] void lint(const Rule& rule, const Detail& detail = {}) noexcept;
  /// Reports the rule as it is, in every mode.
  [[gnu::cold]] void report(const Rule& rule, const Detail& detail = {}) noexcept;

 private:
  DiagnosticSink* sink_;
  Mode mode_;
  std::optional<std::uint64_t> frame_;
  std::uint64_t frame_offset_ = 0;
  std::uint64_t byte_ = 0;
  std::optional<std::uint32_t> entity_;
  bool muted_ = false;
  bool spoiled_ = false;
};

}  // namespace mda
