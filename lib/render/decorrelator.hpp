// ApplyDecorrelation of 5.3.1, for one loudspeaker: a chain of all-pass filters. It is flat,
// starts on the input's own sample, and is the same in every run.
#pragma once

#include <array>
#include <cstddef>
#include <span>

namespace mda {

class Decorrelator {
 public:
  explicit Decorrelator(std::size_t loudspeaker);

  void process(std::span<float> signal) noexcept;
  void reset() noexcept;
  /// Whether silence in would give silence out.
  [[nodiscard]] bool is_quiet() const noexcept;

 private:
  static constexpr std::size_t max_delay = 72;

  struct Section {
    std::size_t delay = 0;
    float feedback = 0;
    std::size_t next = 0;
    std::array<float, max_delay> memory{};
  };

  std::array<Section, 4> sections_;
};

}  // namespace mda
