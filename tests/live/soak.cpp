// soak HOURS [FIRST_OFFSET]: runs a programme through the live encoder, a lossy channel and a live
// player, as fast as it can, and checks every sample that comes out.
//
// The left side loudspeaker carries a sawtooth, so each sample tells its own time. Other objects
// come, move and go on the right. The channel drops, repeats and garbles packets, and now and then
// fails altogether for a while.
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>

#include "mda/live.hpp"
#include "mda/render.hpp"
#include "support/allocations.hpp"

namespace {

using namespace mda;

constexpr std::uint32_t sample_rate = 48000;
constexpr FrameRate frame_rate{30000, 1001};
constexpr std::size_t block = 480;
constexpr std::uint16_t channels = 4;
constexpr std::size_t left_side = 6;
constexpr Limits limits{.frame_bytes = 1 << 20,
                        .metadata_bytes = 1 << 20,
                        .entities_per_slice = 64,
                        .preallocate = true};

/// A frame may be held up by two more after damage, and the latency covers that.
constexpr std::uint32_t latency_ms = 120;
constexpr std::uint64_t fade = 240;

float sawtooth(std::uint64_t time) {
  constexpr std::uint64_t period = 1000003;
  return 0.25F + static_cast<float>(time % period) * 0x1p-22F;
}

/// Each frame starts on the sample nearest its time.
std::uint64_t start_of_frame(std::uint64_t index) {
  const std::uint64_t ticks = index * sample_rate * frame_rate.denominator;
  return (ticks + frame_rate.numerator / 2) / frame_rate.numerator;
}

long peak_kilobytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss;
}

class LossyChannel : public FrameSink {
 public:
  explicit LossyChannel(LivePlayer& player) : player_(player) {}

  void write(Bytes frame) noexcept override {
    const bool may_fail = frames > 0;
    if (may_fail && random_() % 2000 == 0) outage_ = 1 + random_() % 90;
    bool is_whole = outage_ == 0;
    for (std::size_t sent = 0; sent < frame.size() && outage_ == 0; sent += packet_size) {
      const Bytes packet = frame.subspan(sent, std::min(packet_size, frame.size() - sent));
      if (may_fail && random_() % 1000 == 0) {
        damage(packet);
        is_whole = false;
      } else {
        player_.push(packet);
      }
    }
    if (outage_ != 0) --outage_;
    is_whole_[frames++ % is_whole_.size()] = is_whole;
    damaged += is_whole ? 0 : 1;
  }

  /// For recent frames.
  [[nodiscard]] bool was_whole(std::uint64_t frame) const {
    return is_whole_[frame % is_whole_.size()];
  }

  std::uint64_t frames = 0;
  std::uint64_t damaged = 0;

 private:
  static constexpr std::size_t packet_size = 1316;

  void damage(Bytes packet) {
    const auto kind = random_() % 4;
    if (kind == 0) {
      player_.push(packet);
      player_.push(packet);
    } else if (kind == 1) {
      std::array<std::byte, packet_size> junk{};
      for (std::byte& byte : junk) byte = static_cast<std::byte>(random_());
      player_.push(Bytes(junk).first(packet.size()));
    }
  }

  LivePlayer& player_;
  std::mt19937 random_{1};
  std::uint64_t outage_ = 0;
  std::array<bool, 64> is_whole_{};
};

/// Each object has an id that was never used before, and lives for a few seconds.
class Operator {
 public:
  bool act(LiveEncoder& encoder, std::uint64_t now) {
    const auto channel = static_cast<std::uint16_t>(1 + random_() % (channels - 1));
    std::uint32_t& id = ids_[channel];
    const std::uint64_t time = now + random_() % block;
    const Entity object{id != 0 ? id : next_id_,
                        Object{.source = {.asset = channel},
                               .position = Position{Degrees{static_cast<float>(random_() % 90)}}}};
    if (id == 0) {
      id = next_id_++;
      return encoder.ramp_to(time, object, 2400);
    }
    if (random_() % 100 != 0) return encoder.set(time, object);
    id = 0;
    return encoder.fade_out(time, object.id, 2400);
  }

 private:
  std::mt19937 random_{2};
  std::array<std::uint32_t, channels> ids_{};
  std::uint32_t next_id_ = 2;
};

/// Compares what is heard with what was sent a fixed time before, so any drift is a wrong sample.
class Listener {
 public:
  explicit Listener(const LossyChannel& channel) : channel_(channel) {}

  void hear(std::uint64_t now, const std::array<float, block>& samples) {
    for (std::size_t n = 0; n < block; ++n) {
      if (delay_ == 0 && samples[n] != 0) delay_ = now + n;
      if (delay_ == 0) continue;
      const std::uint64_t time = now + n - delay_;
      if (time == frame_end_) next_frame();
      if (time < check_from_) continue;
      ++checked;
      if (samples[n] != sawtooth(time) && wrong++ == 0)
        std::printf("The first wrong sample is %" PRIu64 ", in frame %" PRIu64 ".\n", time, frame_);
    }
  }

  std::uint64_t checked = 0;
  std::uint64_t wrong = 0;

 private:
  void next_frame() {
    const std::uint64_t start = frame_end_;
    frame_end_ = start_of_frame(++frame_ + 1);
    check_from_ = channel_.was_whole(frame_ - 1) ? start : start + fade;
    if (!channel_.was_whole(frame_)) check_from_ = frame_end_;
  }

  const LossyChannel& channel_;
  std::uint64_t delay_ = 0;  ///< Until the first sound.
  std::uint64_t frame_ = 0;
  std::uint64_t frame_end_ = start_of_frame(1);
  std::uint64_t check_from_ = fade;
};

bool soak(std::uint64_t length, std::uint64_t first_offset) {
  LivePlayer player(*built_in_layout("7.1"), {{.limits = limits}, latency_ms, 1 << 20});
  LossyChannel channel(player);
  LiveEncoder encoder({.program_uri = "urn:example:soak",
                       .channels = channels,
                       .frame_rate = frame_rate,
                       .first_offset = first_offset,
                       .limits = limits},
                      channel);
  Operator person;
  Listener listener(channel);
  std::array<float, block> clock{};
  std::array<float, block> hiss{};
  std::minstd_rand random;
  for (float& sample : hiss) sample = static_cast<float>(random() % 2001) / 10000 - 0.1F;
  const std::array<const float*, channels> inputs = {clock.data(), hiss.data(), hiss.data(),
                                                     hiss.data()};
  std::array<std::array<float, block>, 8> heard{};
  std::array<float*, 8> outputs{};
  for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i] = heard[i].data();

  const std::size_t allocations_at_start = test::allocations_so_far();
  long early_kilobytes = 0;
  std::uint64_t refused = encoder.set(0, {1, Object{.position = Position{Degrees{-90}}}}) ? 0 : 1;
  for (std::uint64_t now = 0; now < length; now += block) {
    for (std::size_t n = 0; n < block; ++n) clock[n] = sawtooth(now + n);
    refused += person.act(encoder, now) && encoder.push(inputs, block) ? 0 : 1;
    player.read(outputs, block);
    listener.hear(now, heard[left_side]);
    if (early_kilobytes == 0 && now >= length / 10) early_kilobytes = peak_kilobytes();
  }

  const std::size_t allocations = test::allocations_so_far() - allocations_at_start;
  const long growth = peak_kilobytes() - early_kilobytes;
  std::printf("From sample %" PRIu64 ": %" PRIu64 " frames, %" PRIu64 " of them damaged or lost\n",
              first_offset, channel.frames, channel.damaged);
  std::printf("  %" PRIu64 " samples checked, %" PRIu64 " wrong; %" PRIu64 " calls refused\n",
              listener.checked, listener.wrong, refused);
  std::printf("  %zu allocations; peak memory grew by %ld kB after the first tenth\n", allocations,
              growth);
  const bool kept_cadence =
      start_of_frame(channel.frames) <= length && start_of_frame(channel.frames + 1) > length;
  return kept_cadence && channel.damaged != 0 && listener.checked > length / 10 * 9 &&
         listener.wrong == 0 && refused == 0 && allocations == 0 && growth < 1024;
}

}  // namespace

int main(int argc, char** argv) {
  const double hours = argc >= 2 ? std::strtod(argv[1], nullptr) : 0;
  if (!(hours > 0 && hours < 1e6) || argc > 3) {
    std::fputs("usage: soak HOURS [FIRST_OFFSET]\n", stderr);
    return 2;
  }
  const auto blocks = static_cast<std::uint64_t>(std::llround(hours * 3600 * sample_rate / block));
  const bool has_passed = soak(blocks * block, argc == 3 ? std::strtoull(argv[2], nullptr, 10) : 0);
  std::puts(has_passed ? "Passed." : "FAILED.");
  return has_passed ? 0 : 1;
}
