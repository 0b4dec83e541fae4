#include <doctest/doctest.h>

#include <cmath>
#include <numeric>
#include <utility>

#include "mda/formats.hpp"
#include "render/convolver.hpp"
#include "support/rendering.hpp"
#include "support/simd.hpp"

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

void check_convolver(const std::vector<HeadResponse>& responses) {
  constexpr std::size_t length = 5000;
  std::vector<const HeadResponse*> heads;
  std::vector<Signal> input;
  Sound wanted{{Signal(length), Signal(length)}};
  for (const HeadResponse& response : responses) {
    heads.push_back(&response);
    Signal& signal = input.emplace_back(noise(length, static_cast<unsigned>(100 + heads.size())));
    // Long enough for the lanes to be skipped.
    if (heads.size() > 1) std::fill(&signal[500], &signal[4000], 0);
    for (std::size_t ear = 0; ear < 2; ++ear) {
      const std::vector<float>& taps = ear == 0 ? response.left : response.right;
      for (std::size_t n = 0; n < length; ++n) {
        for (std::size_t k = 0; k <= n && k < taps.size(); ++k)
          wanted.channels[ear][n] += taps[k] * signal[n - k];
      }
    }
  }
  const std::pair<std::size_t, std::size_t> blocks_and_steps[] = {
      {64, 7}, {64, 1601}, {256, 256}, {1024, 301}, {1024, 1601}, {1024, length}};
  on_every_simd_target([&] {
    for (const auto& [block, step] : blocks_and_steps) {
      Convolver convolver(heads, block);
      Bus in(heads.size(), false);
      Bus ears(2, false);
      Sound found{{Signal{}, Signal{}}};
      for (std::size_t start = 0; start < length; start += step) {
        in.start(std::min(step, length - start));
        ears.start(in.samples());
        for (std::size_t lane = 0; lane < heads.size(); ++lane)
          std::copy_n(&input[lane][start], in.samples(), in.lane(lane).begin());
        convolver.process(in, ears);
        for (const int ear : {0, 1})
          found.channels[ear].insert(found.channels[ear].end(), ears.lane(ear).begin(),
                                     ears.lane(ear).end());
      }
      CHECK(largest_difference(found, wanted) < 1e-5);
    }
  });
}

TEST_CASE("the convolver equals direct convolution, in blocks of any size") {
  check_convolver({{48000, floats(noise(700, 1)), floats(noise(90, 2))},
                   {48000, floats(noise(256, 3)), floats(noise(1025, 4))}});
  // More lanes than one bank of transforms takes, with responses that fit in a long block.
  std::vector<HeadResponse> many;
  many.reserve(19);
  for (unsigned i = 0; i < 19; ++i)
    many.push_back({48000, floats(noise(70, 2 * i + 1)), floats(noise(20 + i, 2 * i + 2))});
  check_convolver(many);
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
