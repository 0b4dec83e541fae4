// Planar signals of one length.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>

#include "bits/byte_buffer.hpp"

namespace mda {

inline constexpr std::size_t max_frame_duration = UINT16_MAX;

class Bus {
 public:
  /// Room is taken for the longest frame, but unless `preallocate` is set it is not touched, so
  /// it costs only addresses until a frame needs it.
  Bus(std::size_t lanes, bool preallocate) : lanes_(lanes), memory_(bytes_for(lanes), preallocate) {
    if (!memory_.reserve(bytes_for(lanes), 0)) throw std::bad_alloc();
    const auto address = reinterpret_cast<std::uintptr_t>(memory_.data());
    data_ = reinterpret_cast<float*>(memory_.data() + (0 - address) % cache_line);
  }

  /// Makes every lane this many zeros, with zeros after them for a kernel to run over.
  void start(std::size_t samples) noexcept {
    samples_ = samples;
    stride_ = stride_for(samples);
    std::fill_n(data_, lanes_ * stride_, 0.0F);
  }

  [[nodiscard]] std::size_t lane_count() const { return lanes_; }
  [[nodiscard]] std::size_t samples() const { return samples_; }
  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] std::span<float> lane(std::size_t index) const {
    return {data_ + index * stride_, samples_};
  }

 private:
  static constexpr std::size_t cache_line = 64;

  /// Lanes start 17 cache lines apart, modulo a page, so that they do not evict each other.
  static constexpr std::size_t stride_for(std::size_t samples) {
    constexpr std::size_t page = 1024;
    constexpr std::size_t skew = 272;
    return samples < skew - 16 ? samples / 16 * 16 + 32
                               : (samples + 16 - skew + page - 1) / page * page + skew;
  }

  static constexpr std::size_t bytes_for(std::size_t lanes) {
    return lanes * stride_for(max_frame_duration) * sizeof(float) + cache_line;
  }

  std::size_t lanes_;
  ByteBuffer memory_;
  float* data_ = nullptr;
  std::size_t samples_ = 0;
  std::size_t stride_ = 0;
};

inline void add_scaled(std::span<const float> in, float gain, std::span<float> out) {
  for (std::size_t n = 0; n < in.size(); ++n) out[n] += gain * in[n];
}

/// What the objects of one frame add up to, before the filters that have memory.
struct Mix {
  Mix(std::size_t lanes, bool preallocate)
      : direct(lanes, preallocate), diffuse(lanes, preallocate), fine(lanes, false) {}

  void start(std::size_t samples) noexcept {
    direct.start(samples);
    has_diffuse = has_fine = false;
  }

  // Each of these buses is cleared only if something is put on it.
  void start_diffuse() noexcept {
    if (!has_diffuse) diffuse.start(direct.samples());
    has_diffuse = true;
  }
  void start_fine() noexcept {
    if (!has_fine) fine.start(direct.samples());
    has_fine = true;
  }

  Bus direct;
  Bus diffuse;
  /// The bits of 32-bit PCM that a float cannot hold, if `wants_fine`. With them a bed is exact.
  Bus fine;
  bool has_diffuse = false;
  bool has_fine = false;
  bool wants_fine = false;
};

}  // namespace mda
