// Says what is wrong with a frame that a caller built, since no Decoder or Encoder has seen it.
// The mixer is safe with any frame; this only keeps its silence from going unexplained.
#pragma once

#include <cstdint>

#include "codec/validator.hpp"
#include "mda/render.hpp"
#include "render/rules.hpp"

namespace mda {

class FrameCheck : DiagnosticSink {
 public:
  explicit FrameCheck(const RenderSettings& settings);

  void check(const Frame& frame) noexcept;

 private:
  void report(const Diagnostic& diagnostic) noexcept override;
  void check_samples(const Asset& asset);
  void check_values(const Entity& entity, std::uint32_t depth_left);
  void check_position(const Position& position, std::uint32_t id);
  template <class Code, class Unit>
  void check_value(const std::optional<Unit>& value, std::string_view field, std::uint32_t id);

  std::uint32_t nesting_;
  FindingFilter findings_;
  Reporter reporter_{this, Reporter::Mode::playing};
  Arena unused_;
  Validator validator_;
};

}  // namespace mda
