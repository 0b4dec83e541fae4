#include <doctest/doctest.h>

#include <cmath>
#include <numeric>
#include <utility>

#include "mda/formats.hpp"
#include "render/convolver.hpp"
#include "support/rendering.hpp"

namespace mda::test {
namespace {

std::vector<float> floats(const Signal& signal) {
  return {signal.begin(), signal.end()};
}

Sound at_the_ears(double azimuth, std::uint32_t sample_rate) {
  static Renderer renderer(binaural_layout());
  renderer.reset();
  std::vector<float> click(1024);
  click[0] = 1;
  const Asset asset{0, Encoding::pcm24, std::span(std::as_const(click))};
  const Entity entity{1, object_at(azimuth)};
  const Slice slice{1024, {&entity, 1}};
  const Outputs out(2, 1024);
  renderer.render({"urn:a", sample_rate, 0, 1024, {}, {&asset, 1}, {&slice, 1}}, out.pointers);
  Sound sound{.sample_rate = static_cast<int>(sample_rate)};
  out.append_to(sound, 1024);
  return sound;
}

/// When a click first reaches a fifth of its peak.
double onset_milliseconds(const Sound& sound, std::size_t ear) {
  const Signal& signal = sound.channels[ear];
  const double peak = largest_difference(signal, Signal(signal.size()));
  const auto first =
      std::find_if(signal.begin(), signal.end(), [&](double x) { return std::abs(x) > peak / 5; });
  return 1000.0 * static_cast<double>(first - signal.begin()) / sound.sample_rate;
}

TEST_CASE("the convolver equals direct convolution, in blocks of any size") {
  const HeadResponse first{48000, floats(noise(700, 1)), floats(noise(90, 2))};
  const HeadResponse second{48000, floats(noise(256, 3)), floats(noise(1025, 4))};
  std::vector<Signal> input = {noise(7000, 5), noise(7000, 6)};
  std::fill(&input[1][1000], &input[1][5000], 0);  // Long enough for the lane to be skipped.
  Sound wanted{{Signal(7000), Signal(7000)}};
  for (std::size_t path = 0; path < 4; ++path) {
    const HeadResponse& response = path < 2 ? first : second;
    const std::vector<float>& taps = path % 2 == 0 ? response.left : response.right;
    for (std::size_t n = 0; n < 7000; ++n) {
      for (std::size_t k = 0; k <= n && k < taps.size(); ++k)
        wanted.channels[path % 2][n] += taps[k] * input[path / 2][n - k];
    }
  }
  for (const std::size_t block : {7, 256, 1601, 7000}) {
    Convolver convolver({&first, &second});
    Bus in(2, false);
    Bus ears(2, false);
    Sound found{{Signal{}, Signal{}}};
    for (std::size_t start = 0; start < 7000; start += block) {
      in.start(std::min(block, 7000 - start));
      ears.start(in.samples());
      for (const int lane : {0, 1})
        std::copy_n(&input[lane][start], in.samples(), in.lane(lane).begin());
      convolver.process(in, ears);
      for (const int ear : {0, 1})
        found.channels[ear].insert(found.channels[ear].end(), ears.lane(ear).begin(),
                                   ears.lane(ear).end());
    }
    CHECK(largest_difference(found, wanted) < 1e-5);
  }
}

TEST_CASE("the nearer ear hears a sound louder and sooner, and at once") {
  for (const std::uint32_t rate : {48000, 96000}) {
    for (const std::size_t near : {0, 1}) {
      const Sound side = at_the_ears(near == 0 ? -90 : 90, rate);
      CHECK(20 * std::log10(rms(side.channels[near]) / rms(side.channels[1 - near])) > 8);
      const double delay = onset_milliseconds(side, 1 - near) - onset_milliseconds(side, near);
      CHECK(delay > 0.55);  // Round a head, sound takes about two thirds of a millisecond.
      CHECK(delay < 0.85);
      CHECK(onset_milliseconds(side, near) < 0.1);
    }
    const Sound front = at_the_ears(0, rate);
    CHECK(std::abs(20 * std::log10(rms(front.channels[0]) / rms(front.channels[1]))) < 0.5);
    CHECK(std::abs(onset_milliseconds(front, 0) - onset_milliseconds(front, 1)) < 0.03);
    CHECK(onset_milliseconds(front, 0) < 0.4);
  }
}

}  // namespace
}  // namespace mda::test
