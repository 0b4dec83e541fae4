// On a steady 0.5, no change may step by more than 0.01 from one sample to the next.
#include <doctest/doctest.h>

#include "live/studio.hpp"

namespace mda::test {
namespace {

constexpr double click = 0.01;

TEST_CASE("a pan takes 20 ms wherever it falls, and whatever else changes") {
  for (const std::uint64_t time : {1920, 2880, 3792, 3838, 3839}) {
    for (const std::uint64_t others : {0, 1, 40}) {
      CAPTURE(time);
      CAPTURE(others);
      Studio studio({.channels = 2});
      studio.encoder.set(0, object_on(1, 0, -30));
      studio.encoder.set(time, object_on(1, 0, 30));
      for (std::uint64_t i = 1; i <= others; ++i)
        studio.encoder.set(time + i * i, object_on(2, 1, static_cast<float>(i)));
      studio.push(3 * frame_samples, {0.5F, 0});
      const Sound sound = studio.heard_on();
      CHECK(largest_step(sound) < click);
      CHECK(distance_from(0.5, sound.channels[0], 0, time) < 1e-3);
      CHECK(sound.channels[0][time + 900] > 0.01);
      CHECK(distance_from(0.5, sound.channels[1], time + 960) < 1e-3);
    }
  }
}

TEST_CASE("random moves and fades among busy neighbours never click") {
  std::mt19937 random(3);
  for (int round = 0; round < 12; ++round) {
    CAPTURE(round);
    Studio studio({.channels = 2, .frame_rate = {30000, 1001}});
    const auto angle = [&] { return static_cast<float>(random() % 360); };
    for (std::uint64_t time = 0; time < 24000; time += 2 + random() % 1500)
      studio.encoder.set(time, object_on(1, 0, angle(), -static_cast<float>(random() % 40)));
    for (std::uint64_t time = 0; time < 24000; time += 1 + random() % (round < 6 ? 200 : 20))
      studio.encoder.set(time, object_on(2 + static_cast<std::uint32_t>(random() % 3), 1, angle()));
    studio.push(24000, {0.5F, 0});
    CHECK(largest_step(studio.heard_on(round % 2 == 0 ? "stereo" : "7.1.4")) < click);
  }
}

TEST_CASE("two changes one sample apart jump, even across the end of a frame") {
  for (const std::uint64_t time : {1000, 1918, 1919, 1920}) {
    CAPTURE(time);
    Studio studio({.channels = 1});
    studio.encoder.set(0, object_on(1, 0, -90));
    studio.encoder.set(time, object_on(1, 0, 90));
    studio.encoder.set(time + 1, object_on(1, 0, 90));
    studio.push(2 * frame_samples);
    const Sound sound = studio.heard_on("7.1");
    CHECK(distance_from(0.5, sound.channels[6], 0, time) == 0);
    CHECK(distance_from(0.5, sound.channels[7], time + 1) == 0);
  }
}

TEST_CASE("the caller chooses the length of a ramp, a fade in and a fade out") {
  Studio studio({.channels = 1});
  studio.encoder.ramp_to(1000, object_on(1, 0, -90), 4800);
  studio.encoder.set_gain(7000, 1, {-6}, 3000);
  studio.encoder.fade_out(12000, 1, 4000);
  studio.push(10 * frame_samples);
  const Signal left = studio.heard_on("7.1").channels[6];
  CHECK(largest_step(left) < 2e-4);
  CHECK(distance_from(0, left, 0, 1001) == 0);
  CHECK(std::abs(left[3400] - 0.25) < 0.01);
  CHECK(distance_from(0.5, left, 5801, 7000) == 0);
  CHECK(std::abs(left[8500] - 0.375) < 0.01);
  CHECK(distance_from(0.2506, left, 10000, 12000) < 1e-4);
  CHECK(std::abs(left[14000] - 0.125) < 0.005);
  CHECK(distance_from(0, left, 16000) == 0);
  CHECK(studio.findings.text() == "");
}

TEST_CASE("a bed is bit-exact beside moving objects, and one member can change alone") {
  constexpr std::size_t length = 6 * frame_samples;
  constexpr std::size_t change = 4 * frame_samples;
  const Sound input = noises(6, length);
  std::vector<std::vector<float>> audio;
  std::vector<const float*> channels = {nullptr};
  for (const Signal& channel : input.channels)
    channels.push_back(audio.emplace_back(channel.begin(), channel.end()).data());
  Studio studio({.channels = 7});
  CHECK(studio.encoder.set_bed(0, {.id = 10, .layout = "5.1", .first_channel = 1}));
  for (std::uint64_t time = 0; time < length; time += 333)
    studio.encoder.set(time, object_on(1, 0, static_cast<float>(time)));
  CHECK(studio.encoder.set_gain(change, 13, silent));
  studio.encoder.push(channels, length);

  const Sound sound = studio.heard_on("5.1");
  for (const std::size_t i : {0, 1, 3, 4, 5})
    CHECK(largest_difference(sound.channels[i], input.channels[i]) == 0);
  CHECK(part_of(sound.channels[2], 0, change) == part_of(input.channels[2], 0, change));
  CHECK(distance_from(0, sound.channels[2], change + 960) == 0);
  CHECK(decode_all(joined(studio.frames), {.validate = true}).findings.text() == "");
}

TEST_CASE("set_member moves one member, and leaves the other") {
  Studio studio({.channels = 2});
  const Entity members[] = {object_on(2, 0, -90), object_on(3, 1, 0)};
  studio.encoder.set(0, {1, Group{members}});
  CHECK(studio.encoder.set_member(2000, object_on(2, 0, 90)));
  studio.push(3 * frame_samples, {0.5F, 0.25F});
  const Sound sound = studio.heard_on("7.1");
  CHECK(largest_step(sound) < click);
  CHECK(distance_from(0.5, sound.channels[7], 2960) == 0);
  CHECK(distance_from(0.25, sound.channels[2], 2960) == 0);
}

TEST_CASE("a grid bounds the slices of a frame, and so the bit rate") {
  const auto record = [](std::uint16_t grid, std::uint64_t stagger) {
    Studio studio({.channels = 24, .slices_per_frame = grid});
    for (std::uint64_t time = 0; time < 5 * frame_samples; time += 480) {
      for (int i = 0; i < 24; ++i)
        studio.encoder.set(time + stagger * i, object_on(1 + i, i, static_cast<float>(time) / 100));
    }
    studio.push(5 * frame_samples);
    return studio.frames.back();
  };
  const Stream on_grid = record(4, 19);
  Decoder decoder;
  decoder.push(on_grid);
  REQUIRE(decoder.next() == Decoder::Step::frame);
  CHECK(decoder.frame().slices.size() == 4);
  CHECK(on_grid.size() <= record(0, 0).size());
  CHECK(record(0, 19).size() > on_grid.size() * 5 / 4);
}

TEST_CASE("a switch cross-fades") {
  Studio studio({.channels = 2});
  const Entity members[] = {object_on(2, 0, -90), object_on(3, 1, -90)};
  studio.encoder.set(0, {1, Switch{members}});
  // Short slices must not shorten the fade.
  for (std::uint64_t i = 0; i < 9; ++i) studio.encoder.set(3840 + 3 * i, object_on(9, 0, 90, -100));
  studio.push(5 * frame_samples, {0.5F, -0.5F});
  const Stream stream = joined(studio.frames);
  Player player(*built_in_layout("7.1"));
  player.push(stream);
  const Outputs out(8, 3000);
  Sound sound;
  for (int i = 0; i < 3; ++i) {
    out.append_to(sound, player.read(out.pointers, 3000));
    player.renderer().select(3);
  }
  CHECK(largest_step(sound) < click);
  CHECK(distance_from(0.5, sound.channels[6], 0, 3840) == 0);
  CHECK(distance_from(-0.5, sound.channels[6], 3840 + 960) == 0);
}

TEST_CASE("a gap fades out and back in, and keeps the programme's length") {
  Studio studio({.channels = 1});
  studio.encoder.set(0, object_on(1, 0, -90));
  studio.push(5 * frame_samples);
  studio.frames.erase(studio.frames.begin() + 2);
  const Signal left = studio.heard_on("7.1").channels[6];
  CHECK(left.size() == 5 * frame_samples);
  CHECK(largest_step(left) < click);
  CHECK(distance_from(0.5, left, 0, 2 * frame_samples) == 0);
  CHECK(distance_from(0, left, 2 * frame_samples + 240, 3 * frame_samples) == 0);
  CHECK(distance_from(0.5, left, 3 * frame_samples + 240) == 0);
}

TEST_CASE("a loss soon after the start, or soon after another, does not click") {
  Studio studio({.channels = 1, .frame_rate = {1000, 1}});
  studio.encoder.set(0, object_on(1, 0, -30));
  studio.push(frame_samples);
  const std::vector<Stream> frames = studio.frames;
  for (std::ptrdiff_t first = 1; first < 8; ++first) {
    for (std::ptrdiff_t second = first; second < first + 8; ++second) {
      studio.frames = frames;
      studio.frames.erase(studio.frames.begin() + first);
      studio.frames.erase(studio.frames.begin() + second);
      CAPTURE(first);
      CAPTURE(second);
      CHECK(largest_step(studio.heard_on()) < 0.005);
    }
  }
}

TEST_CASE("a member that is faded down first can be left out without a click") {
  Studio studio({.channels = 6});
  studio.encoder.set_bed(0, {.id = 10, .layout = "5.1"});
  for (std::uint32_t id = 13; id <= 16; ++id) studio.encoder.set_gain(1000, id, silent, 4800);
  studio.encoder.set_bed(5800, {.id = 10, .layout = "stereo"});
  studio.push(5 * frame_samples);
  CHECK(largest_step(studio.heard_on("5.1")) < 0.001);
  CHECK(studio.findings.text() == "");
}

}  // namespace
}  // namespace mda::test
