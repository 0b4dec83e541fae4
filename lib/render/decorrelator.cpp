#include "render/decorrelator.hpp"

#include <algorithm>
#include <cmath>

namespace mda {
namespace {

constexpr float feedback_size = 0.6F;

/// Tails are cut here, 400 dB down, long before they become slow denormal numbers.
constexpr float inaudible = 1e-20F;

}  // namespace

Decorrelator::Decorrelator(std::size_t loudspeaker) {
  // Each section steps through a range of delays of its own. The ranges have prime lengths, so no
  // two loudspeakers get the same set.
  constexpr std::size_t shortest[] = {8, 19, 32, 49};
  constexpr std::size_t choices[] = {11, 13, 17, 19};
  constexpr std::size_t steps[] = {4, 5, 7, 8};
  for (std::size_t i = 0; i < sections_.size(); ++i) {
    sections_[i].delay = shortest[i] + loudspeaker * steps[i] % choices[i];
    sections_[i].feedback = (loudspeaker >> i & 1) != 0 ? feedback_size : -feedback_size;
  }
}

void Decorrelator::process(std::span<float> signal) noexcept {
  for (Section& section : sections_) {
    const float feedback = section.feedback;
    for (std::span<float> rest = signal; !rest.empty();) {
      // Within one pass through its memory a section has no feedback, so this loop vectorises.
      const std::size_t count = std::min(rest.size(), section.delay - section.next);
      float* __restrict memory = section.memory.data() + section.next;
      float* __restrict samples = rest.data();
      for (std::size_t n = 0; n < count; ++n) {
        const float fed = samples[n] + feedback * memory[n];
        samples[n] = memory[n] - feedback * fed;
        memory[n] = std::abs(fed) > inaudible ? fed : 0;
      }
      section.next = section.next + count < section.delay ? section.next + count : 0;
      rest = rest.subspan(count);
    }
  }
}

void Decorrelator::reset() noexcept {
  for (Section& section : sections_) section.memory.fill(0);
}

bool Decorrelator::is_quiet() const noexcept {
  return std::all_of(sections_.begin(), sections_.end(), [](const Section& section) {
    return section.memory == decltype(section.memory){};
  });
}

}  // namespace mda
