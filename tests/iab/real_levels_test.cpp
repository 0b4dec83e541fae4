#include <doctest/doctest.h>

#include "support/cases.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

TEST_CASE("real IAB has DTS's length and levels: directly, through MDA, and as IAB again") {
  const Shell shell;
  const std::string room = " --layout " + corpus_path("layouts/IAB_c7.1.4.vbap.cfg");
  const auto renders = nlohmann::json::parse(read_text(vector_path("iab/dts-renders.json")));
  REQUIRE(renders.size() == 3);
  for (const auto& render : renders.items()) {
    const std::string path = corpus_path("iab/" + render.key());
    const Signal wanted = render.value()["rms"];
    const double share = contains(render.key(), "objects") ? 0.05 : 0.01;
    const std::string kind = contains(render.key(), "cinema") ? "iab-cinema" : "iab";
    shell.ok("mdaenc " + path + " -fo real.mda");
    shell.ok("mdadec real.mda -fo again.iab --to " + kind);
    for (const std::string& input : {path, std::string("real.mda"), std::string("again.iab")}) {
      INFO(render.key(), " as ", input);
      const Sound sound = shell.render(input + room);
      Signal levels;
      for (const Signal& channel : sound.channels) levels.push_back(rms(channel));
      CHECK(sound.length() == render.value()["samples"].get<std::size_t>());
      CHECK(largest_difference(levels, wanted) <= share * std::ranges::max(wanted));
    }
  }
}

}  // namespace
}  // namespace mda::test
