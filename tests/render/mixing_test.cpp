#include <doctest/doctest.h>

#include <cmath>
#include <numeric>
#include <random>

#include "render/bus.hpp"
#include "render/decorrelator.hpp"
#include "render/kernels.hpp"
#include "render/packed_run.hpp"
#include "support/findings.hpp"
#include "support/rendering.hpp"
#include "support/simd.hpp"

namespace mda::test {
namespace {

constexpr Label five_one{"urn:smppte:ul:060e2b34.0401010d.03020201.00000000"};
constexpr ChannelGain to_left{{"urn:itu:bs:2051:0:speaker:M+030"}};
constexpr ChannelGain to_centre{{"urn:smpte:ul:060E2B34.0401010D.03020103.00000000"}, {-6}};
constexpr ChannelGain to_top{{"urn:itu:bs:2051:0:speaker:T+000"}};
const Signal left_only = {1, 0, 0, 0, 0, 0};
const Signal right_only = {0, 1, 0, 0, 0, 0};
const Signal centre_only = {0, 0, 1, 0, 0, 0};

TEST_CASE("mixing packed samples gives exactly what unpacking them first does") {
  on_every_simd_target([] {
    std::mt19937 random(5);
    constexpr std::size_t length = 32;
    for (std::uint8_t bit = 0; bit < 8; ++bit) {
      // No longer than the samples, so that a sanitiser sees a read beyond them.
      std::vector<std::byte> bytes(9 * length + (bit == 0 ? 0 : 1));
      for (std::byte& byte : bytes) byte = static_cast<std::byte>(random());
      const Asset asset{0, Encoding::pcm24,
                        PackedAudio{.data = bytes.data(), .size = 9 * length, .bit = bit}};
      CHECK(!packed_run(asset, 0, 3 * length));
      CHECK(!packed_run(asset, 2 * length + 1, length));
      for (std::size_t lanes = 1; lanes <= 9; ++lanes) {
        const std::size_t first = lanes % 3 * length;
        const std::vector<float> from(padded_size(lanes), 0.3F);
        const std::vector<float> to(padded_size(lanes), 0.9F);
        Bus samples(1, false);
        Bus found(lanes, false);
        Bus wanted(lanes, false);
        for (Bus* bus : {&samples, &found, &wanted}) bus->start(length);
        kernels::mix_packed(packed_run(asset, first, length).value(), samples.lane(0),
                            {from.data(), lanes}, to.data(), found.lane(0).data(), found.stride());
        read_samples(asset, first, samples.lane(0));
        kernels::mix(samples.lane(0), {from.data(), lanes}, to.data(), wanted.lane(0).data(),
                     wanted.stride());
        for (std::size_t lane = 0; lane < lanes; ++lane)
          CHECK(std::ranges::equal(found.lane(lane), wanted.lane(lane)));
      }
    }
  });
}

TEST_CASE("the ramped mix matches scalar code on every target, and touches nothing else") {
  on_every_simd_target([] {
    std::mt19937 random(3);
    for (std::size_t trial = 0; trial < 200; ++trial) {
      const std::size_t lanes = 1 + random() % 40;
      const std::size_t length = 1 + random() % 300;
      Bus in(1, false);
      Bus bus(padded_size(lanes), false);
      in.start(length);
      bus.start(length + 20);
      const Signal signal = noise(length, static_cast<unsigned>(trial));
      std::copy(signal.begin(), signal.end(), in.lane(0).begin());
      std::vector<float> from(padded_size(lanes), 1);
      std::vector<float> to(padded_size(lanes), 1);
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        std::fill(bus.lane(lane).begin(), bus.lane(lane).end(), 0.5F);
        from[lane] = static_cast<float>(random() % 3) / 2;
        to[lane] = static_cast<float>(random() % 3) - 1;
      }
      kernels::mix(in.lane(0), std::span(from).first(lanes), to.data(), bus.lane(0).data() + 3,
                   bus.stride());
      for (std::size_t lane = lanes; lane < bus.lane_count(); ++lane)
        REQUIRE(Signal(bus.lane(lane).begin(), bus.lane(lane).end()) == Signal(length + 20));
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        Signal wanted(length + 20, 0.5);
        for (std::size_t n = 0; n < length; ++n) {
          wanted[3 + n] +=
              signal[n] * std::lerp(double{from[lane]}, double{to[lane]},
                                    static_cast<double>(n) / static_cast<double>(length));
        }
        REQUIRE(largest_difference(wanted, Signal(bus.lane(lane).begin(), bus.lane(lane).end())) <
                2e-7);
      }
    }
  });
}

TEST_CASE("gains ramp from the previous slice, unless the id was not heard there") {
  const Entity left{1, object_at(-30)};
  const Entity right{1, object_at(30)};
  const std::vector<Slice> slices = {{2, {&left, 1}}, {4, {&right, 1}}, {1}, {1, {&left, 1}}};
  Renderer smooth(*built_in_layout("stereo"));
  CHECK(render_slices(smooth, slices, Signal(8, 1)).channels[0] ==
        Signal{1, 1, 1, 0.75, 0.5, 0.25, 0, 1});
  Renderer stateless(*built_in_layout("stereo"), {.smoothing = false});
  CHECK(render_slices(stateless, slices, Signal(8, 1)).channels[0] ==
        Signal{1, 1, 0, 0, 0, 0, 0, 1});
}

TEST_CASE("exceptions") {
  Findings findings;
  Renderer renderer(*built_in_layout("5.1"), {.diagnostics = &findings});
  const auto gains_with = [&](const std::vector<ChannelException>& channels,
                              const std::vector<PositionException>& positions = {}) {
    Object object = object_at(30);
    object.channel_exceptions = channels;
    object.position_exceptions = positions;
    return gains_of(renderer, object);
  };
  const ChannelGain left_and_top[] = {to_left, to_top};
  CHECK(gains_with({{{}, {&to_centre, 1}}}) == centre_only);
  CHECK(gains_with({{{}, left_and_top}}) == right_only);
  CHECK(gains_with({{{"urn:other"}, {&to_left, 1}}}) == right_only);
  CHECK(gains_with({{}}) == Signal(6, 0));
  CHECK(gains_with({{{}, {&to_left, 1}}}, {{five_one, {}}}) == centre_only);
  CHECK(gains_with({}, {{{}, {Degrees{-30}}}}) == left_only);
  CHECK(findings.text() == "");
  CHECK(gains_with({{five_one, left_and_top}}) == left_only);
  CHECK(findings.has("exception-channel-absent"));

  Renderer stereo(*built_in_layout("stereo"));
  const ChannelException virtual_centre{{}, {&to_centre, 1}};
  CHECK(largest_difference(gains_of(stereo, Object{.channel_exceptions = {&virtual_centre, 1}}),
                           Signal(2, std::sqrt(0.5))) < 1e-6);
}

TEST_CASE("snap, lock and LFE") {
  Findings findings;
  Renderer renderer(*built_in_layout("5.1"), {.diagnostics = &findings});
  const auto gains_with = [&](const Extension& extension) {
    return gains_of(renderer, Entity{7, object_at(25), {&extension, 1}});
  };
  CHECK(gains_with(ObjectExtension{.snap = 0.9F}) == right_only);
  CHECK(gains_with(ObjectExtension{.snap = 0.99F})[2] > 0.1);
  CHECK(gains_with(ObjectExtension{.lock = Lock{}}) == Signal(6, 0));
  CHECK(findings.lines.at(0).starts_with("id 7: a locked object is muted"));

  const Entity lfe{1, Lfe{{.gain = Decibels{-20}}}};
  CHECK(largest_difference(gains_of(renderer, lfe), {0, 0, 0, 0.1, 0, 0}) < 1e-7);
  Renderer stereo(*built_in_layout("stereo"), {.diagnostics = &findings});
  CHECK(gains_of(stereo, lfe) == Signal(2, 0));
  CHECK(findings.has("lfe-dropped"));
}

TEST_CASE("a switch plays its first member, or the latest choice") {
  const Entity inner[] = {{3, object_at(0)}};
  const Entity members[] = {{1, object_at(-30)}, {2, object_at(30)}, {4, Group{inner}}};
  const Entity choice{9, Switch{members}};
  Renderer renderer(*built_in_layout("5.1"));
  CHECK(gains_of(renderer, choice) == left_only);
  for (const auto& [id, gains] :
       {std::pair{2U, right_only}, {3U, centre_only}, {99U, centre_only}, {2U, right_only}}) {
    renderer.select(id);
    CHECK(gains_of(renderer, choice) == gains);
  }
}

TEST_CASE("decorrelators are flat, unlike each other, aligned, and fall to exact silence") {
  std::vector<std::vector<float>> responses;
  for (std::size_t loudspeaker = 0; loudspeaker < 24; ++loudspeaker) {
    std::vector<float>& response = responses.emplace_back(12000);
    response[0] = 1;
    Decorrelator decorrelator(loudspeaker);
    decorrelator.process(response);
    CHECK(decorrelator.is_quiet());
    CHECK(std::abs(response[0]) > 0.1);
    CHECK(std::none_of(response.begin(), response.end(),
                       [](float x) { return std::fpclassify(x) == FP_SUBNORMAL; }));
    // A flat filter has no correlation with itself at any lag but 0.
    for (const int lag : {0, 1, 8, 19, 50}) {
      CHECK(std::abs(
                std::inner_product(response.begin() + lag, response.end(), response.begin(), 0.0) -
                (lag == 0 ? 1 : 0)) < 1e-5);
    }
    for (std::size_t other = 0; other < loudspeaker; ++other) {
      CHECK(std::abs(std::inner_product(response.begin(), response.begin() + 2000,
                                        responses[other].begin(), 0.0)) < 0.3);
    }
  }
}

TEST_CASE("a diffuse object keeps its power, and its channels are not alike") {
  Object object = object_at(0);
  object.coherent = false;
  const Entity entity{1, object};
  Renderer renderer(*built_in_layout("stereo"));
  const Signal signal = noise(20000, 1);
  const Sound sound = render_slices(renderer, {{20000, {&entity, 1}}}, signal);
  CHECK(std::hypot(rms(sound.channels[0]), rms(sound.channels[1])) ==
        doctest::Approx(rms(signal)).epsilon(0.002));
  const double product = std::inner_product(sound.channels[0].begin(), sound.channels[0].end(),
                                            sound.channels[1].begin(), 0.0);
  CHECK(std::abs(product / 20000) < 0.2 * rms(sound.channels[0]) * rms(sound.channels[1]));
}

}  // namespace
}  // namespace mda::test
