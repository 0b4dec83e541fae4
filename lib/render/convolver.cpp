#include "render/convolver.hpp"

#include <algorithm>

namespace mda {
namespace {

constexpr std::size_t lanes_in_a_group = 2 * FftBank::width;

bool holds_only_zeros(std::span<const float> samples) {
  return std::all_of(samples.begin(), samples.end(), [](float sample) { return sample == 0; });
}

void add_spectrum(std::span<const FftBank::Row> rows, std::span<FftBank::Row> sums) {
  for (std::size_t bin = 0; bin < rows.size(); ++bin) {
    add_scaled(rows[bin].real, 1, sums[bin].real);
    add_scaled(rows[bin].imaginary, 1, sums[bin].imaginary);
  }
}

}  // namespace

Convolver::Convolver(const std::vector<const HeadResponse*>& responses, std::size_t block)
    : block_(block), fft_(2 * block), silence_(block), sums_(fft_.size()) {
  for (const HeadResponse* response : responses) {
    partitions_ = std::max(
        partitions_, (std::max(response->left.size(), response->right.size()) + block - 1) / block);
  }
  for (std::size_t lane = 0; lane < responses.size(); lane += lanes_in_a_group) {
    Group& group = groups_.emplace_back();
    group.first_lane = lane;
    group.lane_count = std::min(lanes_in_a_group, responses.size() - lane);
    design(group, responses);
  }
  products_.reserve(groups_.size() * partitions_);
  for (std::vector<float>& ahead : ahead_) ahead.resize(fft_.size());
}

void Convolver::design(Group& group, const std::vector<const HeadResponse*>& responses) const {
  group.partitions.resize(partitions_);
  if (partitions_ > 1) group.rest.resize(fft_.size());
  for (Partition& partition : group.partitions) {
    partition.block.resize(fft_.size());
    for (Spectrum& filter : partition.filters) filter.resize(fft_.size());
  }
  const float scale = 1 / static_cast<float>(fft_.size());
  for (std::size_t ear = 0; ear < 2; ++ear) {
    for (std::size_t i = 0; i < group.lane_count; ++i) {
      const HeadResponse& response = *responses[group.first_lane + i];
      const std::vector<float>& taps = ear == 0 ? response.left : response.right;
      for (std::size_t n = 0; n < taps.size(); ++n) {
        FftBank::Row& row = group.partitions[n / block_].filters[ear][n % block_];
        if (i < FftBank::width) {
          row.real[i] = scale * taps[n];
        } else {
          row.imaginary[i - FftBank::width] = -scale * taps[n];
        }
      }
    }
    for (Partition& partition : group.partitions) fft_.forward(partition.filters[ear].data());
  }
}

void Convolver::reset() noexcept {
  filled_ = 0;
  for (Group& group : groups_) {
    for (Partition& partition : group.partitions) partition.is_silent = true;
  }
  for (std::vector<float>& ahead : ahead_) std::fill(ahead.begin(), ahead.end(), 0.0F);
}

void Convolver::process(const Bus& in, const Bus& ears, std::size_t first,
                        std::size_t count) noexcept {
  for (const std::size_t end = first + count; first < end;) {
    const std::size_t run = std::min(end - first, rest_of_block());
    convolve(in, first, run);
    for (std::size_t ear = 0; ear < 2; ++ear)
      std::copy_n(&ahead_[ear][filled_], run, &ears.lane(ear)[first]);
    first += run;
    filled_ += run;
    // Only the spectra of earlier blocks tie a block to its length.
    if (filled_ == block_ || partitions_ == 1) start_block();
  }
}

void Convolver::start_block() {
  for (std::vector<float>& ahead : ahead_) {
    const auto rest = ahead.begin() + static_cast<std::ptrdiff_t>(filled_);
    std::fill(std::copy(rest, ahead.end(), ahead.begin()), ahead.end(), 0.0F);
  }
  filled_ = 0;
  newest_ = (newest_ + 1) % partitions_;
  for (Group& group : groups_) group.partitions[newest_].is_silent = true;
}

/// Adds the new samples to the newest block, and lists their product with the first partition.
void Convolver::transform(Group& group, const Bus& in, std::size_t first, std::size_t count) {
  FftBank::Signals signals;
  signals.fill(silence_.data());
  bool is_silent = true;
  for (std::size_t i = 0; i < group.lane_count; ++i) {
    const std::span<const float> samples = in.lane(group.first_lane + i).subspan(first, count);
    signals[i] = samples.data();
    is_silent = is_silent && holds_only_zeros(samples);
  }
  if (is_silent) return;
  Partition& newest = group.partitions[newest_];
  Spectrum& spectrum = newest.is_silent ? newest.block : group.rest;
  fft_.load(signals, filled_, count, spectrum.data());
  fft_.forward(spectrum.data());
  if (!newest.is_silent) add_spectrum(spectrum, newest.block);
  newest.is_silent = false;
  const std::array<Spectrum, 2>& filters = group.partitions[0].filters;
  products_.push_back({spectrum.data(), {filters[0].data(), filters[1].data()}});
}

void Convolver::convolve(const Bus& in, std::size_t first, std::size_t count) {
  products_.clear();
  for (Group& group : groups_) {
    transform(group, in, first, count);
    // The earlier blocks are whole, so all that they add to this one is added at its start.
    for (std::size_t age = 1; age < partitions_ && filled_ == 0; ++age) {
      const Partition& earlier = group.partitions[(newest_ + partitions_ - age) % partitions_];
      if (earlier.is_silent) continue;
      const std::array<Spectrum, 2>& filters = group.partitions[age].filters;
      products_.push_back({earlier.block.data(), {filters[0].data(), filters[1].data()}});
    }
  }
  if (products_.empty()) return;
  fft_.sum_products(products_, sums_.data());
  fft_.inverse(sums_.data());
  // Past the end of the first partition's response there is only rounding noise.
  const bool has_earlier_blocks = partitions_ > 1 && filled_ == 0;
  const std::size_t end = has_earlier_blocks ? sums_.size() : filled_ + count + block_ - 1;
  for (std::size_t n = filled_; n < end; ++n) {
    ahead_[0][n] += sums_[n].real[0];
    ahead_[1][n] += sums_[n].real[1];
  }
}

}  // namespace mda
