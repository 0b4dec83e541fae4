// Many signals through a pair of filters each, into two ears: uniformly partitioned overlap-add.
// Part of a block is transformed as it comes, so there is no delay at any block size.
//
// Two signals share a complex transform. The real part of (x + iy) * (g - ih) is x * g + y * h.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "mda/layout.hpp"
#include "render/bus.hpp"
#include "render/fft.hpp"
#include "render/fft_bank.hpp"

namespace mda {

class Convolver {
 public:
  /// Long blocks take the least work in all, and short ones the least at a time.
  static constexpr std::size_t longest_block = 1024;

  /// The responses of each lane. The block is a power of two.
  explicit Convolver(const std::vector<const HeadResponse*>& responses,
                     std::size_t block = longest_block);

  /// `ears` must have two lanes, as long as those of `in`.
  void process(const Bus& in, const Bus& ears) noexcept { process(in, ears, 0, in.samples()); }
  void process(const Bus& in, const Bus& ears, std::size_t first, std::size_t count) noexcept;
  void reset() noexcept;

  /// Any fewer samples than this take as much work.
  [[nodiscard]] std::size_t rest_of_block() const { return block_ - filled_; }

 private:
  using Spectrum = std::vector<FftBank::Row>;

  struct Partition {
    std::array<Spectrum, 2> filters;
    Spectrum block;  ///< Of the input. The partitions hold the latest blocks as a ring.
    bool is_silent = true;
  };

  /// As many lanes as one bank of transforms takes.
  struct Group {
    std::size_t first_lane = 0;
    std::size_t lane_count = 0;
    std::vector<Partition> partitions;
    Spectrum rest;  ///< Of samples that add to a block that was begun before.
  };

  void design(Group& group, const std::vector<const HeadResponse*>& responses) const;
  void transform(Group& group, const Bus& in, std::size_t first, std::size_t count);
  void convolve(const Bus& in, std::size_t first, std::size_t count);
  void start_block();

  std::size_t block_;
  FftBank fft_;
  std::size_t partitions_ = 1;
  std::vector<Group> groups_;
  std::size_t filled_ = 0;
  std::size_t newest_ = 0;
  std::vector<float> silence_;
  std::vector<FftBank::Product> products_;
  Spectrum sums_;
  std::array<std::vector<float>, 2> ahead_;  ///< The output from the block's start, so far.
};

}  // namespace mda
