#include <doctest/doctest.h>

#include <cmath>
#include <numeric>
#include <random>

#include "mda/formats.hpp"
#include "render/dome.hpp"
#include "render/literal_renderer.hpp"
#include "render/wire_cases.hpp"
#include "support/findings.hpp"
#include "support/simd.hpp"

namespace mda::test {
namespace {

double power_of(const Signal& gains) {
  return std::inner_product(gains.begin(), gains.end(), gains.begin(), 0.0);
}

TEST_CASE("the outside gains on room.cfg, from the renderer and from the oracle") {
  const Layout room = load_layout(vector_path("vbap/room.cfg"));
  const auto cases = read_cases("vbap/room-gains.jsonl");
  REQUIRE(cases.size() == 300);
  on_every_simd_target([&] {
    Renderer renderer(room);
    for (const auto& line : cases)
      REQUIRE_MESSAGE(largest_difference(gains_of(renderer, object_of(line)),
                                         line["gains"].get<Signal>()) <= 1e-4,
                      line.dump());
  });
  const LiteralRenderer oracle(room);
  for (const auto& line : cases) {
    const Object object = object_of(line);
    const Signal gains =
        oracle.gains(object.position->azimuth->value, object.position->elevation->value,
                     object.aperture->value, object.divergence->value);
    REQUIRE_MESSAGE(largest_difference(gains, line["gains"].get<Signal>()) <= 1e-4, line.dump());
  }
}

TEST_CASE("the outside renders of whole streams") {
  const Layout room = load_layout(vector_path("vbap/room.cfg"));
  on_every_simd_target([&] {
    for (const std::string name : {"minimal", "core", "broadcast", "other-encoder"}) {
      CAPTURE(name);
      Player player(room);
      const Sound sound =
          play_stream(player, read_bytes(vector_path("bitstream/" + name + ".mda")));
      CHECK(largest_difference(sound, read_sound(vector_path("bitstream/" + name + ".wav"))) <=
            1e-5);
    }
  });
}

TEST_CASE("random objects agree with the literal clause 5") {
  std::mt19937 random(5);
  for (const Layout& layout : {*built_in_layout("stereo"), *built_in_layout("7.1.4"),
                               *built_in_layout("22.2"), dome_of_42()}) {
    Renderer renderer(layout);
    const LiteralRenderer oracle(layout);
    for (int trial = 0; trial < 400; ++trial) {
      // Every so often an angle is a round one, or an extent is tiny: that is where ties are.
      const auto code = [&](int count, int round) {
        return static_cast<int>(random() % 4 == 0 ? random() % (count / round + 1) * round % count
                                                  : random() % count);
      };
      const float azimuth = AzimuthCode{code(4096, 512)}.value().value;
      const float elevation = ElevationCode{code(2047, 341)}.value().value;
      const float aperture =
          ExtentCode{trial % 4 == 0 ? code(trial % 8 == 0 ? 256 : 9, trial % 8 == 0 ? 85 : 1) : 0}
              .value()
              .value;
      const float divergence = ExtentCode{trial % 6 == 0 ? code(256, 85) : 0}.value().value;
      INFO(layout.name, " ", azimuth, " ", elevation, " ", aperture, " ", divergence);
      REQUIRE(largest_difference(
                  gains_of(renderer, object_at(azimuth, elevation, aperture, divergence)),
                  oracle.gains(azimuth, elevation, aperture, divergence)) <= 1e-4);
    }
  }
}

/// For each output, the one at the mirrored position.
std::vector<std::size_t> mirror_of(const Layout& layout, std::size_t channels) {
  std::vector<std::size_t> mirror(channels);
  for (std::size_t i = 0; i < channels; ++i) {
    mirror[i] = i;
    for (std::size_t j = 0; j < channels; ++j) {
      const Loudspeaker& a = layout.loudspeakers[i];
      const Loudspeaker& b = layout.loudspeakers[j];
      if (!a.is_lfe && !b.is_lfe && a.azimuth.value == -b.azimuth.value &&
          a.elevation == b.elevation)
        mirror[i] = j;
    }
  }
  return mirror;
}

TEST_CASE("every built-in layout: unit power, own directions, continuity and symmetry") {
  std::mt19937 random(6);
  std::uniform_real_distribution<double> share(-1, 1);
  for (const std::string& name : built_in_layout_names()) {
    CAPTURE(name);
    const Layout layout = *built_in_layout(name);
    if (layout.kind != Layout::Kind::loudspeakers) continue;
    Findings findings;
    Renderer renderer(layout, {.diagnostics = &findings});
    for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
      if (!loudspeaker.channel || loudspeaker.is_lfe) continue;
      REQUIRE(gains_of(renderer, object_at(loudspeaker.azimuth.value,
                                           loudspeaker.elevation.value))[*loudspeaker.channel] ==
              1);
    }
    const std::vector<std::size_t> mirror = mirror_of(layout, renderer.channel_count());
    for (int trial = 0; trial < 600; ++trial) {
      const double grid = trial % 2 == 0 ? 15 : 0.001;  // Round angles lie on the edges of patches.
      const double azimuth = std::round(180 * share(random) / grid) * grid;
      const double elevation = std::round(90 * share(random) / grid) * grid;
      INFO(azimuth, " ", elevation);
      const Signal gains = gains_of(renderer, object_at(azimuth, elevation));
      REQUIRE(std::abs(power_of(gains) - 1) < 1e-5);
      REQUIRE(largest_difference(gains, gains_of(renderer, object_at(azimuth + 0.01,
                                                                     elevation * 0.9999))) < 0.003);
      const Signal mirrored = gains_of(renderer, object_at(-azimuth, elevation));
      for (std::size_t i = 0; i < gains.size(); ++i)
        REQUIRE(std::abs(gains[i] - mirrored[mirror[i]]) < 1e-5);
      REQUIRE(
          std::abs(power_of(gains_of(renderer, object_at(azimuth, elevation,
                                                         90 + 90 * share(random), trial % 50))) -
                   1) < 1e-5);
    }
    CHECK(findings.text() == "");
  }
}

TEST_CASE(
    "outside the patches an object plays from the nearest covered direction, with one warning") {
  Layout front{.loudspeakers = {{"L", "", {-30}, {0}, false, 0},
                                {"R", "", {30}, {0}, false, 1},
                                {"T", "", {0}, {60}, false, 2}}};
  Findings findings;
  Renderer renderer(front, {.diagnostics = &findings});
  CHECK(largest_difference(gains_of(renderer, object_at(10, -40)),
                           gains_of(renderer, object_at(10, 0))) < 1e-6);
  CHECK(gains_of(renderer, object_at(100, -10)) == Signal{0, 1, 0});
  CHECK(findings.codes == std::vector<std::string>{"outside-patches"});

  front.loudspeakers.resize(1);
  Renderer lone(front);
  CHECK(gains_of(lone, object_at(100, 20)) == Signal{1});
}

TEST_CASE("an unusable layout is refused") {
  CHECK_THROWS_WITH(Renderer(Layout{}), "the layout has no physical loudspeaker");
  Layout layout = *built_in_layout("5.1");
  layout.loudspeakers.back().feeds = {{layout.loudspeakers.size() - 1, 1}};
  CHECK_THROWS_WITH(Renderer{layout}, "virtual loudspeaker \"nadir\" feeds itself");
  layout.loudspeakers.resize(257);
  CHECK_THROWS_WITH(Renderer{layout}, "the layout is over the limit of 256 loudspeakers");
}

}  // namespace
}  // namespace mda::test
