#include "bench/block_times.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "bench/cinema_load.hpp"
#include "mda/codec.hpp"
#include "mda/formats.hpp"
#include "support/rendering.hpp"

namespace mda::bench {
namespace {

constexpr std::size_t read_size = 48;

/// A second of the cinema load, with as many objects as a broadcast has.
std::vector<std::byte> broadcast_stream() {
  constexpr std::size_t objects = 16;
  const std::vector<std::int32_t> noise = cinema_noise(frame_size);
  std::vector<std::byte> stream;
  Encoder encoder;
  for (std::size_t index = 0; index < 24; ++index) {
    CinemaFrame next(index, objects);
    for (Asset& asset : next.assets) asset.samples = std::span(noise);
    const Bytes bytes = encoder.encode(next.frame);
    stream.insert(stream.end(), bytes.begin(), bytes.end());
  }
  return stream;
}

/// Seconds, sorted. Each read counts at its best of five, which leaves out the system's pauses.
std::vector<double> read_times() {
  static const Layout layout = binaural_layout();
  static const std::vector<std::byte> stream = broadcast_stream();
  const Limits limits{.frame_bytes = 1 << 20, .metadata_bytes = 1 << 20, .preallocate = true};
  const test::Outputs out(2, read_size);
  std::vector<double> times(1000, HUGE_VAL);
  for (int pass = 0; pass < 5; ++pass) {
    Player player(layout, {.limits = limits});
    player.push(stream);
    for (double& time : times) {
      const auto start = std::chrono::steady_clock::now();
      benchmark::DoNotOptimize(player.read(out.pointers, read_size));
      const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
      time = std::min(time, taken.count());
    }
  }
  std::sort(times.begin(), times.end());
  return times;
}

void add_figure(const char* name, double (*seconds)()) {
  const auto run = [seconds](benchmark::State& state) {
    for ([[maybe_unused]] auto pass : state) state.SetIterationTime(seconds());
  };
  benchmark::RegisterBenchmark(name, run)->UseManualTime()->Iterations(1);
}

}  // namespace

void add_block_benchmarks() {
  add_figure("worst_block", [] { return read_times().back(); });
  add_figure("median_block", [] { return read_times()[500]; });
  add_figure("block_length", [] { return read_size / 48000.0; });
}

}  // namespace mda::bench
