#include <doctest/doctest.h>

#include <map>

#include "mda/formats.hpp"
#include "render/literal_renderer.hpp"
#include "render/wire_cases.hpp"
#include "support/simd.hpp"

namespace mda::test {
namespace {

TEST_CASE("the gains of DTS's renderer on twelve real rooms") {
  const auto cases = read_cases("vbap/dts-gains.jsonl");
  on_every_simd_target([&] {
    std::map<std::string, Renderer> rooms;
    for (const auto& line : cases) {
      const std::string name = line["layout"];
      if (!rooms.contains(name)) rooms.emplace(name, load_layout(corpus_path("layouts/" + name)));
      const double bound = line["aperture"] == 0 && line["divergence"] == 0 ? 1e-4 : 0.1;
      REQUIRE_MESSAGE(largest_difference(gains_of(rooms.at(name), object_of(line)),
                                         line["gains"].get<Signal>()) <= bound,
                      line.dump());
    }
    CHECK(rooms.size() == 12);
  });
}

TEST_CASE("extents in the largest real room agree with the literal clause 5") {
  const Layout layout = load_layout(corpus_path("layouts/IAB_c13.1HT.array.vbap.cfg"));
  Renderer renderer(layout);
  const LiteralRenderer oracle(layout);
  for (int i = 0; i < 100; ++i) {
    const double azimuth = i * 37 % 360 - 180;
    CHECK(largest_difference(gains_of(renderer, object_at(azimuth, i % 90, 5.5 + i, i % 3 * 20.5)),
                             oracle.gains(azimuth, i % 90, 5.5 + i, i % 3 * 20.5)) <= 1e-4);
  }
}

}  // namespace
}  // namespace mda::test
