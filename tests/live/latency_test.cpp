// Each sample tells when it was captured, so what a LivePlayer plays shows its delay.
#include <doctest/doctest.h>

#include <map>

#include "live/studio.hpp"

namespace mda::test {
namespace {

/// Times are in samples. A frame is sent when its last sample has been captured.
constexpr long frame_length = frame_samples;
constexpr long right_delay = 4 * frame_length;  // One frame, and a latency of three.
constexpr long fade_length = 240;
constexpr float tick = 0x1p-21F;

class Link {
 public:
  /// Frames captured from frame time `first` on, which the programme numbers from `offset`.
  static std::vector<Stream> capture(long first, long count, long offset,
                                     std::string_view program = "urn:example:a") {
    Studio studio({.program_uri = program,
                   .channels = 1,
                   .first_offset = static_cast<std::uint64_t>(offset * frame_length)});
    studio.encoder.set_bed(0, {.id = 1, .layout = "mono"});
    std::vector<float> audio(count * frame_length);
    for (long n = 0; n < std::ssize(audio); ++n)
      audio[n] = static_cast<float>(first * frame_length + n + 1) * tick;
    const float* channels[] = {audio.data()};
    studio.encoder.push(channels, audio.size());
    return studio.frames;
  }

  void deliver(long time, const Stream& frame) { network_.emplace(time, frame); }

  /// As they are captured, but none before frame time `held_until`.
  void send(long first, const std::vector<Stream>& frames, long held_until = 0) {
    for (long i = 0; i < std::ssize(frames); ++i)
      deliver(std::max(first + i + 1, held_until) * frame_length, frames[i]);
  }

  void play(long frames, std::size_t buffer_bytes = 1 << 20) {
    constexpr long block = 240;
    LivePlayer player(*built_in_layout("mono"), {{.diagnostics = &findings}, 120, buffer_bytes});
    const Outputs out(1, block);
    for (long now = 0; now < frames * frame_length + right_delay; now += block) {
      for (; !network_.empty() && network_.begin()->first <= now; network_.erase(network_.begin()))
        player.push(network_.begin()->second);
      player.read(out.pointers, block);
      heard_.insert(heard_.end(), out.samples[0].begin(), out.samples[0].end());
    }
  }

  /// How many samples captured between these frame times, after a fade, were not heard at `delay`.
  [[nodiscard]] long wrong(long first, long end, long delay = right_delay) const {
    long count = 0;
    for (long n = first * frame_length + fade_length; n < end * frame_length; ++n)
      count += heard_.at(n + delay) != static_cast<float>(n + 1) * tick ? 1 : 0;
    return count;
  }

  Findings findings;

 private:
  std::multimap<long, Stream> network_;
  std::vector<float> heard_;
};

TEST_CASE("repeats of any age are not heard") {
  const std::vector<Stream> frames = Link::capture(0, 150, 0);
  // The smaller buffers wrap round, and cannot hold all the repeats.
  for (const std::size_t buffer_bytes : {1 << 20, 60000, 45000}) {
    Link link;
    link.send(0, frames);
    for (long i = 21; i <= 60; ++i) link.deliver(61 * frame_length + 1, frames[i]);
    for (long i = 70; i < 140; i += 3) link.deliver(i * frame_length + 1, frames[i - 50]);
    link.play(150, buffer_bytes);
    CHECK(link.wrong(0, 150) == 0);
    CHECK(!link.findings.has("latency-corrected"));
  }
}

TEST_CASE("a stray frame in an outage does not move what follows") {
  const std::vector<Stream> frames = Link::capture(0, 100, 0);
  Link link;
  link.send(0, {frames.begin(), frames.begin() + 50});
  link.deliver(52 * frame_length, frames[48]);
  link.send(60, {frames.begin() + 60, frames.end()});
  link.play(100);
  CHECK(link.wrong(60, 100) == 0);
}

TEST_CASE("a sender that pauses or starts again is heard at once, at the old latency") {
  for (const long pause : {0, 1, 25}) {
    for (const long offset : {0, 19, 23, 24, 5000}) {
      // A pause that the margin covers is not known to be one until it has lasted.
      const long settling = pause == 1 && offset == 24 ? 50 : 0;
      Link link;
      link.send(0, Link::capture(0, 24, 0));
      link.send(24 + pause, Link::capture(24 + pause, 100, offset));
      link.play(124 + pause);
      CAPTURE(pause);
      CAPTURE(offset);
      CHECK(link.wrong(0, 24) == 0);
      CHECK(link.wrong(24 + pause + settling, 124 + pause) == 0);
      CHECK(link.findings.has("latency-corrected") == (settling != 0));
    }
  }
}

TEST_CASE("a backlog is shed after a second, in one step") {
  for (const long first : {0, 50}) {
    Link link;
    link.send(0, Link::capture(0, first, 0));
    link.send(first, Link::capture(first, 100, 0, "urn:example:b"), first + 26);
    link.play(first + 100);
    CHECK(link.wrong(first + 50, first + 100) == 0);
    CHECK(link.findings.codes == std::vector<std::string>{"latency-corrected"});
  }
}

TEST_CASE("frames that were held up and drain slowly do not leave it late") {
  const std::vector<Stream> frames = Link::capture(0, 220, 0);
  Link link;
  for (long i = 0; i < 220; ++i) {
    const long drained = 76 * frame_length + (i - 50) * frame_length * 4 / 5;
    link.deliver(i >= 50 && i < 175 ? drained : (i + 1) * frame_length, frames[i]);
  }
  link.play(220);
  CHECK(link.wrong(175, 220) == 0);
}

TEST_CASE("jitter and batches are not taken for a wrong latency") {
  const std::vector<Stream> frames = Link::capture(0, 200, 0);
  Link jittery;
  Link batched;
  for (long i = 0; i < 200; ++i) {
    jittery.deliver((i + 1) * frame_length + std::array{0, 5000, 3500, 1800}[i % 4], frames[i]);
    batched.deliver((i / 5 + 1) * 5 * frame_length, frames[i]);
  }
  jittery.play(200);
  batched.play(204);
  CHECK(jittery.wrong(0, 200) == 0);
  CHECK(batched.wrong(0, 200, right_delay + 4 * frame_length) == 0);
}

}  // namespace
}  // namespace mda::test
