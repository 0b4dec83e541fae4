// What DTS's renderer makes of streams with each feature of IAB.
#include <doctest/doctest.h>

#include "iab/dts_rooms.hpp"
#include "iab/elements.hpp"
#include "support/cases.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

/// With the three steady signals that the vectors were made with. Their levels are in eighths.
std::string steady_frame(const std::string& element_hex, unsigned rate, std::size_t size) {
  return elements::frame(
      {wrapping::hex(element_hex), elements::pcm(1, Signal(size, 0.125)),
       elements::pcm(2, Signal(size, 0.0625)), elements::pcm(3, Signal(size, 0.09375))},
      {rate});
}

/// As a share of the loudest channel.
double worst_level(const Sound& sound, Signal wanted, std::size_t first, std::size_t end) {
  Signal heard;
  for (const Signal& channel : sound.channels) heard.push_back(8 * rms(channel, first, end));
  return largest_difference(heard, wanted) / std::max(*std::ranges::max_element(wanted), 1e-3);
}

TEST_CASE("places, spread, snap, zones, beds, remaps and conditions have DTS's levels") {
  const Shell shell;
  const auto cases = read_cases("iab/dts-levels.jsonl");
  std::string stream;
  for (const auto& line : cases) stream += steady_frame(line["element"], 0, 2000);
  shell.write("all.iab", stream);
  shell.ok("mdaenc all.iab -o all.mda && mdadump --check all.mda");
  for (const std::string room : {"7.1.4", "5.1.4"}) {
    shell.write("room.cfg", dts_room(room));
    for (const std::string input : {"all.iab", "all.mda"}) {
      const Sound sound = shell.render(input + " --layout room.cfg");
      REQUIRE(sound.length() == 2000 * cases.size());
      for (std::size_t i = 0; i < cases.size(); ++i) {
        const std::string element = cases[i]["element"];
        // Off its home room, an extent has the tolerance of the other DTS vectors.
        const bool is_extent_elsewhere = room != "7.1.4" && cases[i]["kind"] == "spread";
        const double bound = element.starts_with("10") ? 0.01 : is_extent_elsewhere ? 0.1 : 0.05;
        INFO(input, " on ", room, ": ", cases[i].dump());
        CHECK(worst_level(sound, cases[i][room].get<Signal>(), 2000 * i + 1999, 2000 * i + 2000) <=
              bound);
      }
    }
  }
}

TEST_CASE("glides, jumps and changing remaps have DTS's levels in every frame") {
  const Shell shell;
  shell.write("room.cfg", dts_room("7.1.4"));
  for (const auto& line : read_cases("iab/dts-moves.jsonl")) {
    const std::size_t size = line["samples"];
    std::string stream;
    for (const auto& element : line["elements"])
      stream += steady_frame(element, line["rate"], size);
    shell.write("move.iab", stream);
    const Sound sound = shell.render("move.iab --layout room.cfg");
    INFO(line["kind"].dump(), " at the rate with code ", line["rate"].dump());
    REQUIRE(sound.length() == 4 * size);
    for (std::size_t i = 0; i < 4; ++i) {
      const Signal wanted = line["rms"][i];
      if (std::ranges::max(wanted) < 0.1) continue;  // A share of near silence means little.
      CHECK(worst_level(sound, wanted, i * size, (i + 1) * size) <= 0.05);
    }
  }
}

TEST_CASE("IAB sounds the same directly and through MDA, with unit power on every layout") {
  const Shell shell;
  std::string stream;
  std::size_t count = 0;
  for (const auto& line : read_cases("iab/dts-levels.jsonl")) {
    if (line["kind"] != "place" && line["kind"] != "zones" && line["kind"] != "snap") continue;
    stream += steady_frame(line["element"], 0, 2000);
    ++count;
  }
  shell.write("in.iab", stream);
  shell.ok("mdaenc in.iab -o in.mda --match 9.1.6");
  for (const std::string layout : {"mono", "stereo", "5.1", "7.1", "7.1.2", "7.1.4", "9.1.6"}) {
    INFO(layout);
    const Sound direct = shell.render("in.iab --threads 2 --layout " + layout);
    CHECK(largest_difference(direct, shell.render("in.mda --layout " + layout)) < 1e-6);
    for (std::size_t i = 1; i <= count; ++i) {
      double power = 0;
      for (const Signal& channel : direct.channels) power += std::pow(8 * channel[2000 * i - 1], 2);
      CHECK(power == doctest::Approx(1).epsilon(1e-4));
    }
  }
}

}  // namespace
}  // namespace mda::test
