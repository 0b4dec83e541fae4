// Takes the click out of a break in the programme.
//
// A break is known only when it comes, and by then the sound before it has been played. So the
// last 5 ms are played again backwards, which joins without a step, and that is what fades out.
// What follows the break fades in over the same time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "render/bus.hpp"

namespace mda {

class GapFader {
 public:
  explicit GapFader(std::size_t lanes);

  /// The next sample does not follow from the last.
  void break_off(std::uint32_t sample_rate) noexcept;
  /// Call for each mix before process(). In a gap, the fade-in waits.
  void start(Mix& mix, bool is_gap) noexcept;
  void process(const Mix& mix, std::size_t first, std::size_t count) noexcept;
  void reset() noexcept;

 private:
  static constexpr std::size_t longest_fade = 512;

  struct Lane {
    std::array<float, longest_fade> history{};  ///< A ring.
    std::array<float, longest_fade> tail{};
  };

  void process(std::span<float> samples, Lane& lane) const;

  std::vector<Lane> direct_;
  std::vector<Lane> diffuse_;
  std::size_t next_ = 0;   ///< In the rings.
  std::size_t heard_ = 0;  ///< Of the rings, how much came after the sound began.
  std::size_t length_ = 0;
  std::size_t faded_out_ = 0;
  std::size_t faded_in_ = 0;
  std::size_t diffuse_left_ = 0;  ///< Samples until the diffuse rings hold only zeros.
  bool is_gap_ = false;
  bool has_new_diffuse_ = false;
};

}  // namespace mda
