#include "render/loudness_meter.hpp"

#include <ebur128.h>

#include <cmath>
#include <stdexcept>

namespace mda {
namespace {

constexpr std::size_t meter_block = 256;

ebur128_state* as_meter(void* state) {
  return static_cast<ebur128_state*>(state);
}

void destroy_meter(void* state) {
  ebur128_state* meter = as_meter(state);
  ebur128_destroy(&meter);
}

/// The sides of the middle layer count 1.5 dB more, and an LFE not at all.
double loudness_weight_of(const Loudspeaker& loudspeaker, const Layout& layout) {
  if (layout.kind == Layout::Kind::ambisonics) return loudspeaker.channel == 0U ? 1 : 0;
  if (loudspeaker.is_lfe) return 0;
  const float around = std::abs(std::remainder(loudspeaker.azimuth.value, 360.0F));
  const bool is_side = std::abs(loudspeaker.elevation.value) < 30 && around >= 60 && around <= 120;
  return is_side ? 1.41 : 1;
}

int channel_class_of(double weight) {
  if (weight == 0) return EBUR128_UNUSED;
  return weight == 1 ? EBUR128_CENTER : EBUR128_LEFT_SURROUND;
}

double reading(int (*read)(ebur128_state*, double*), void* state) {
  double value = -HUGE_VAL;
  return read(as_meter(state), &value) == EBUR128_SUCCESS ? value : -HUGE_VAL;
}

}  // namespace

std::vector<double> loudness_weights(const Layout& layout) {
  if (layout.kind == Layout::Kind::binaural) return {1, 1};
  std::vector<double> weights;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
    if (loudspeaker.channel) weights.push_back(loudness_weight_of(loudspeaker, layout));
  }
  return weights;
}

LoudnessMeter::LoudnessMeter(const Layout& layout, std::uint32_t sample_rate, Wants wants)
    : state_(nullptr, destroy_meter) {
  const std::vector<double> weights = loudness_weights(layout);
  lanes_ = weights.size();
  if (lanes_ > max_lanes || sample_rate < 8000 || sample_rate > 384000) {
    throw std::invalid_argument(
        "loudness can be measured on up to 64 loudspeakers, at 8 to 384 kHz");
  }
  const int mode = wants == Wants::momentary ? EBUR128_MODE_M : EBUR128_MODE_I;
  state_.reset(ebur128_init(static_cast<unsigned>(lanes_), sample_rate, mode));
  if (state_ == nullptr) throw std::bad_alloc();
  for (unsigned lane = 0; lane < lanes_; ++lane)
    ebur128_set_channel(as_meter(state_.get()), lane, channel_class_of(weights[lane]));
  interleaved_.resize(meter_block * lanes_);
}

void LoudnessMeter::add(const Bus& bus, std::size_t first, std::size_t count) noexcept {
  for (std::size_t done = 0; done < count; done += meter_block) {
    const std::size_t size = std::min(meter_block, count - done);
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
      const float* samples = &bus.lane(lane)[first + done];
      for (std::size_t n = 0; n < size; ++n) interleaved_[n * lanes_ + lane] = samples[n];
    }
    has_failed_ = ebur128_add_frames_float(as_meter(state_.get()), interleaved_.data(), size) !=
                      EBUR128_SUCCESS ||
                  has_failed_;
  }
}

double LoudnessMeter::momentary() const noexcept {
  return reading(ebur128_loudness_momentary, state_.get());
}

double LoudnessMeter::integrated() const {
  if (has_failed_) throw std::bad_alloc();
  return reading(ebur128_loudness_global, state_.get());
}

}  // namespace mda
