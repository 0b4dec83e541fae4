// Changes that land together, or while an earlier one is still under way.
#include <doctest/doctest.h>

#include "live/studio.hpp"

namespace mda::test {
namespace {

constexpr std::uint32_t slow = 48000;
constexpr std::uint16_t grids[] = {0, 4};
constexpr std::size_t left_side = 6;
constexpr std::size_t centre = 2;

/// A second and a half of a steady 0.5, on 7.1.
Sound played(Studio& studio) {
  studio.push(72000);
  CHECK(studio.findings.text() == "");
  return studio.heard_on("7.1");
}

TEST_CASE("a mute takes its own time, during a slower fade of either kind") {
  for (const bool is_leaving : {false, true}) {
    CAPTURE(is_leaving);
    Studio studio({.channels = 1});
    studio.encoder.set(0, object_on(1, 0, -90));
    if (is_leaving) {
      studio.encoder.fade_out(4800, 1, slow);
    } else {
      studio.encoder.set_gain(4800, 1, silent, slow);
    }
    studio.encoder.set_gain(16800, 1, silent);
    const Signal left = played(studio).channels[left_side];
    CHECK(std::abs(left[16799] - 0.375) < 0.01);
    CHECK(distance_from(0, left, 16800 + 960) == 0);
    CHECK(largest_step(left) < 0.001);
  }
}

TEST_CASE("a fade out does not undo a mute that is under way") {
  Studio studio({.channels = 1});
  studio.encoder.set(0, object_on(1, 0, -90));
  studio.encoder.set_gain(4800, 1, silent);
  studio.encoder.fade_out(4900, 1, slow);
  CHECK(distance_from(0, played(studio).channels[left_side], 4800 + 960) == 0);
}

TEST_CASE("a fader can hurry a fade to the same level, but neither it nor a pan can delay one") {
  Studio studio({.channels = 1});
  studio.encoder.set(0, object_on(1, 0, -90));
  studio.encoder.set_gain(0, 1, {-20}, slow);
  studio.encoder.ramp_to(4800, object_on(1, 0, -90, -20), 480);
  studio.encoder.set_gain(9600, 1, {-20}, 4 * slow);
  studio.encoder.set_gain(24000, 1, {-20}, 480);
  const Signal left = played(studio).channels[left_side];
  CHECK(std::abs(left[23999] - 0.275) < 0.01);
  CHECK(distance_from(0.05, left, 24480) < 1e-4);
}

TEST_CASE("a move and a change of gain that land together keep their own lengths") {
  for (const std::uint16_t grid : grids) {
    CAPTURE(grid);
    const std::uint64_t early = grid == 0 ? 4800 : 4700;
    Studio muted({.channels = 1, .slices_per_frame = grid});
    muted.encoder.set(0, object_on(1, 0, -90));
    muted.encoder.ramp_to(early, object_on(1, 0, 0), slow);
    muted.encoder.set_gain(4800, 1, silent);
    for (const Signal& channel : played(muted).channels)
      CHECK(distance_from(0, channel, 4800 + 960) == 0);

    Studio moved({.channels = 1, .slices_per_frame = grid});
    moved.encoder.set(0, object_on(1, 0, -90));
    moved.encoder.set(early, object_on(1, 0, 0));
    moved.encoder.set_gain(4800, 1, silent, slow);
    const Sound sound = played(moved);
    CHECK(distance_from(0, sound.channels[left_side], 4800 + 960) == 0);
    CHECK(std::abs(sound.channels[centre][4800 + slow / 2] - 0.25) < 0.01);
  }
}

TEST_CASE("a ramp that lands with a new entity starts from the values that it was given") {
  for (const std::uint16_t grid : grids) {
    CAPTURE(grid);
    const std::uint64_t early = grid == 0 ? 4800 : 4700;
    Studio panned({.channels = 1, .slices_per_frame = grid});
    panned.encoder.set(early, object_on(1, 0, -90));
    panned.encoder.ramp_to(4800, object_on(1, 0, 90), slow);
    const Sound pan = played(panned);
    CHECK(std::abs(pan.channels[left_side][4800] - 0.5) < 0.01);
    CHECK(distance_from(0.5, pan.channels[left_side + 1], 4800 + slow) == 0);

    Studio ducked({.channels = 2, .slices_per_frame = grid});
    ducked.encoder.set_bed(early, {.id = 10, .layout = "stereo"});
    ducked.encoder.set_gain(4800, 10, {-20}, slow);
    const Signal duck = played(ducked).channels[0];
    CHECK(duck[4800] == 0.5);
    CHECK(std::abs(duck[4800 + slow / 2] - 0.275) < 0.01);
    CHECK(distance_from(0.05, duck, 5280 + slow) < 1e-4);

    Studio faded({.channels = 1, .slices_per_frame = grid});
    faded.encoder.set(early, object_on(1, 0, 0));
    faded.encoder.set_gain(4800, 1, {-6});
    faded.encoder.fade_out(4800, 1, 4800);
    const Signal fade = played(faded).channels[centre];
    CHECK(std::abs(fade[4800] - 0.2506) < 1e-4);
    CHECK(largest_step(part_of(fade, 4800, 9600)) < 0.001);
    CHECK(distance_from(0, fade, 9600) == 0);
  }
}

TEST_CASE("a fader that lands with a new entity sets its first level, or that of its fade in") {
  Studio studio({.channels = 1});
  studio.encoder.set(0, object_on(1, 0, 0));
  studio.encoder.set_gain(0, 1, {-20});
  studio.encoder.ramp_to(0, object_on(2, 0, -90), slow);
  studio.encoder.set_gain(0, 2, {-20});
  const Sound sound = played(studio);
  CHECK(distance_from(0.05, sound.channels[centre]) < 1e-4);
  CHECK(sound.channels[left_side][0] == 0);
  CHECK(std::abs(sound.channels[left_side][slow / 2] - 0.025) < 0.001);
}

}  // namespace
}  // namespace mda::test
