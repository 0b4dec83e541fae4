// A sound card takes 48 samples every millisecond, while frames of 40 ms come over a network.
#include <doctest/doctest.h>

#include <functional>
#include <map>

#include "live/studio.hpp"

namespace mda::test {
namespace {

constexpr int frame_ms = 40;
constexpr std::size_t latency = 960;

/// A slow ramp on the left of 7.1, so that each sample tells its own time.
constexpr double rise = 0x1p-20;

std::vector<Stream> speaking_clock(std::size_t frame_count) {
  Studio studio({.channels = 1});
  studio.encoder.set(0, object_on(1, 0, -90));
  std::vector<float> audio(frame_count * frame_samples);
  for (std::size_t n = 0; n < audio.size(); ++n)
    audio[n] = static_cast<float>(0.25 + rise * static_cast<double>(n));
  const float* channels[] = {audio.data()};
  studio.encoder.push(channels, audio.size());
  return studio.frames;
}

/// `arrivals` gives the milliseconds at which copies of a frame come.
Signal received(std::size_t frame_count, const std::function<std::vector<int>(int)>& arrivals) {
  const std::vector<Stream> frames = speaking_clock(frame_count);
  std::multimap<int, const Stream*> network;
  for (std::size_t i = 0; i < frame_count; ++i) {
    for (const int ms : arrivals(static_cast<int>(i))) network.emplace(ms, &frames[i]);
  }
  LivePlayer player(*built_in_layout("7.1"));
  const Outputs out(8, 48);
  Signal left;
  for (int ms = 0; ms < frame_ms * static_cast<int>(frame_count); ++ms) {
    for (auto [next, end] = network.equal_range(ms); next != end; ++next)
      player.push(*next->second);
    player.read(out.pointers, 48);
    left.insert(left.end(), out.samples[6].begin(), out.samples[6].end());
  }
  return left;
}

/// Whether these frames were heard whole, at the usual latency, after a fade of 5 ms at most.
bool is_on_time(const Signal& left, std::size_t first_frame, std::size_t end_frame) {
  const std::size_t end = std::min(end_frame * frame_samples, left.size() - latency);
  for (std::size_t n = first_frame * frame_samples + 240; n < end; ++n) {
    if (left[n + latency] != 0.25 + rise * static_cast<double>(n)) return false;
  }
  return true;
}

TEST_CASE("jitter within the latency is not heard") {
  CHECK(is_on_time(received(50, [](int i) { return std::vector{frame_ms * i + i * 7 % 20}; }), 0,
                   50));
}

TEST_CASE("after an outage it resumes at once, at its old latency") {
  const Signal left = received(100, [](int i) {
    const bool is_lost = (i >= 10 && i < 60) || i == 70 || i == 72;
    return is_lost ? std::vector<int>{} : std::vector{frame_ms * i};
  });
  CHECK(is_on_time(left, 0, 10));
  CHECK(distance_from(0, left, 11 * frame_samples, 60 * frame_samples) == 0);
  CHECK(is_on_time(left, 60, 70));
  CHECK(is_on_time(left, 71, 72));
  CHECK(is_on_time(left, 73, 100));
  CHECK(largest_step(left) < 0.01);
}

TEST_CASE("frames that were held up and come in a burst do not leave it late") {
  const Signal left =
      received(60, [](int i) { return std::vector{frame_ms * (i >= 10 && i < 30 ? 30 : i)}; });
  CHECK(is_on_time(left, 31, 60));
  CHECK(largest_step(left) < 0.01);
}

TEST_CASE("a frame that comes twice is played once") {
  const auto twice = [](int i) { return std::vector{frame_ms * i, frame_ms * i + 50}; };
  CHECK(is_on_time(received(30, twice), 0, 30));
}

TEST_CASE("it tells how much is buffered") {
  const std::vector<Stream> frames = speaking_clock(2);
  LivePlayer player(*built_in_layout("mono"), {.latency_ms = 10});
  const Outputs out(1, 5000);
  CHECK(player.read(out.pointers, 100) == 0);
  player.push(frames[0]);
  player.push(frames[1]);
  CHECK(player.buffered() == 480 + 2 * frame_samples);
  CHECK(player.read(out.pointers, 1000) == 1000);
  CHECK(player.buffered() == 3320);
  CHECK(player.read(out.pointers, 5000) == 3320);
  CHECK(player.buffered() == 0);
}

TEST_CASE("after reset() a player goes on from wherever the bytes are") {
  const std::vector<Stream> frames = speaking_clock(50);
  Findings findings;
  Player player(*built_in_layout("7.1"), {.diagnostics = &findings});
  const Outputs out(8, 1000);
  player.push(frames[20]);
  CHECK(player.read(out.pointers, 1000) == 1000);
  for (const std::size_t target : {40, 3}) {
    player.renderer().reset();
    const Stream bytes = joined({frames[target - 1], frames[target]});
    player.push(Bytes(bytes).subspan(100));
    CHECK(player.read(out.pointers, 1000) == 1000);
    CHECK(out.samples[6][0] == 0.25 + rise * static_cast<double>(target * frame_samples));
  }
  CHECK(findings.text() == "");
}

}  // namespace
}  // namespace mda::test
