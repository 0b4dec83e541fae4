#include "render/gap_fader.hpp"

#include <algorithm>

namespace mda {

GapFader::GapFader(std::size_t lanes) : direct_(lanes), diffuse_(lanes) {}

void GapFader::break_off(std::uint32_t sample_rate) noexcept {
  constexpr std::uint32_t fades_per_second = 200;
  length_ = std::clamp<std::size_t>(sample_rate / fades_per_second, 1, longest_fade);
  faded_out_ = faded_in_ = 0;
  // The sound may have begun with a step, so the replay turns round before it gets there.
  const std::size_t reach = std::max<std::size_t>(heard_, 1);
  for (std::vector<Lane>* lanes : {&direct_, &diffuse_}) {
    for (Lane& lane : *lanes) {
      for (std::size_t n = 0; n < length_; ++n) {
        const float gain = static_cast<float>(length_ - 1 - n) / static_cast<float>(length_);
        const std::size_t phase = n % (2 * reach);
        const std::size_t age = phase < reach ? phase : 2 * reach - 1 - phase;
        lane.tail[n] = gain * lane.history[(next_ + longest_fade - 1 - age) % longest_fade];
      }
    }
  }
  if (diffuse_left_ != 0) diffuse_left_ = length_ + longest_fade;
}

void GapFader::start(Mix& mix, bool is_gap) noexcept {
  is_gap_ = is_gap;
  has_new_diffuse_ = mix.has_diffuse;
  if (diffuse_left_ != 0) mix.start_diffuse();
}

void GapFader::process(const Mix& mix, std::size_t first, std::size_t count) noexcept {
  for (std::size_t i = 0; i < direct_.size(); ++i) {
    process(mix.direct.lane(i).subspan(first, count), direct_[i]);
    if (mix.has_diffuse) process(mix.diffuse.lane(i).subspan(first, count), diffuse_[i]);
  }
  next_ = (next_ + count) % longest_fade;
  if (!is_gap_ || heard_ != 0) heard_ = std::min(heard_ + count, longest_fade);
  faded_out_ = std::min(faded_out_ + count, length_);
  if (!is_gap_) faded_in_ = std::min(faded_in_ + count, length_);
  diffuse_left_ -= std::min(count, diffuse_left_);
  if (has_new_diffuse_) diffuse_left_ = 2 * longest_fade;
}

void GapFader::process(std::span<float> samples, Lane& lane) const {
  for (std::size_t n = 0; n < std::min(samples.size(), length_ - faded_in_); ++n)
    samples[n] *= static_cast<float>(faded_in_ + n + 1) / static_cast<float>(length_);
  for (std::size_t n = 0; n < std::min(samples.size(), length_ - faded_out_); ++n)
    samples[n] += lane.tail[faded_out_ + n];

  const std::span<const float> last = samples.last(std::min(samples.size(), longest_fade));
  const std::size_t place = (next_ + samples.size() - last.size()) % longest_fade;
  const std::size_t before_wrap = std::min(last.size(), longest_fade - place);
  std::copy_n(last.data(), before_wrap, &lane.history[place]);
  std::copy_n(last.data() + before_wrap, last.size() - before_wrap, lane.history.data());
}

void GapFader::reset() noexcept {
  for (Lane& lane : direct_) lane.history.fill(0);
  for (Lane& lane : diffuse_) lane.history.fill(0);
  heard_ = length_ = faded_out_ = faded_in_ = diffuse_left_ = 0;
}

}  // namespace mda
