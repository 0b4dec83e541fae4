// The figures of docs/speed.md. Run with ./tools/run bench.
#include <benchmark/benchmark.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>
#include <deque>
#include <filesystem>
#include <fstream>

#include "bench/block_times.hpp"
#include "bench/cinema_load.hpp"
#include "bench/ear_load.hpp"
#include "bench/growth.hpp"
#include "bench/process.hpp"
#include "bench/ratios.hpp"
#include "bench/whole_jobs.hpp"
#include "mda/codec.hpp"
#include "mda/formats.hpp"
#include "render/dome.hpp"
#include "render/literal_renderer.hpp"
#include "render/object_gains.hpp"
#include "support/files.hpp"
#include "support/rendering.hpp"

namespace mda::bench {
namespace {

/// Ten seconds, and 198 MB: several times any cache.
constexpr std::size_t frame_count = 235;
constexpr std::size_t frames_in_a_second = 24;

template <class Sample>
const std::vector<Sample>& planar_audio() {
  static const std::vector<Sample> audio = [] {
    std::vector<Sample> samples;
    for (const std::int32_t sample : cinema_noise(frame_count * cinema_objects * frame_size)) {
      samples.push_back(
          static_cast<Sample>(std::is_same_v<Sample, float> ? sample * 0x1p-31 : sample));
    }
    return samples;
  }();
  return audio;
}

template <class Sample>
std::deque<CinemaFrame> cinema_frames() {
  std::deque<CinemaFrame> frames;
  std::span<const Sample> rest = planar_audio<Sample>();
  for (std::size_t index = 0; index < frame_count; ++index) {
    for (Asset& asset : frames.emplace_back(index).assets)
      asset.samples = std::exchange(rest, rest.subspan(frame_size)).first(frame_size);
  }
  return frames;
}

Bytes cinema_stream() {
  static const std::vector<std::byte> stream = [] {
    std::vector<std::byte> bytes;
    Encoder encoder;
    for (const CinemaFrame& next : cinema_frames<std::int32_t>()) {
      const Bytes more = encoder.encode(next.frame);
      bytes.insert(bytes.end(), more.begin(), more.end());
    }
    return bytes;
  }();
  return stream;
}

void copy_bytes(benchmark::State& state) {
  const Bytes stream = cinema_stream();
  std::vector<std::byte> copy(stream.size(), std::byte{1});
  for ([[maybe_unused]] auto pass : state) {
    std::memcpy(copy.data(), stream.data(), stream.size());
    benchmark::DoNotOptimize(copy.data());
    benchmark::ClobberMemory();
  }
}

template <class Use>
void decode(benchmark::State& state, bool validate, std::size_t frames, const Use& use) {
  const Bytes stream = cinema_stream();
  for ([[maybe_unused]] auto pass : state) {
    Decoder decoder({.validate = validate});
    decoder.push(stream);
    for (std::size_t i = 0; i < frames; ++i) {
      if (decoder.next() != Decoder::Step::frame) return state.SkipWithError("a frame was refused");
      use(decoder.frame());
    }
  }
}

void parse_and_validate(benchmark::State& state) {
  decode(state, true, frame_count, [](const Frame& frame) { benchmark::DoNotOptimize(&frame); });
}

void render(benchmark::State& state, const Layout& layout, std::size_t frames) {
  Renderer renderer(layout);
  const test::Outputs out(renderer.channel_count(), frame_size);
  decode(state, false, frames, [&](const Frame& frame) { renderer.render(frame, out.pointers); });
}

void render_some_objects(benchmark::State& state, const Layout& layout, std::size_t objects) {
  CinemaFrame load(0, objects);
  std::span<const float> rest = planar_audio<float>();
  for (Asset& asset : load.assets)
    asset.samples = std::exchange(rest, rest.subspan(frame_size)).first(frame_size);
  Renderer renderer(layout);
  const test::Outputs out(renderer.channel_count(), frame_size);
  for ([[maybe_unused]] auto pass : state) {
    renderer.render(load.frame, out.pointers);
    load.frame.offset += frame_size;
  }
}

template <class Sample>
void encode(benchmark::State& state) {
  const std::deque<CinemaFrame> frames = cinema_frames<Sample>();
  for ([[maybe_unused]] auto pass : state) {
    Encoder encoder;
    for (const CinemaFrame& next : frames) {
      if (encoder.encode(next.frame).empty()) return state.SkipWithError("a frame was refused");
    }
  }
}

/// A file of the load, that many times as long.
std::string load_file(int times) {
  static const test::ScratchFolder folder;
  std::string path = folder / (std::to_string(times) + ".mda");
  if (std::filesystem::exists(path)) return path;
  std::ofstream file(path, std::ios::binary);
  std::deque<CinemaFrame> frames = cinema_frames<std::int32_t>();
  Encoder encoder;
  for (std::size_t index = 0; index < times * frame_count; ++index) {
    Frame& frame = frames[index % frame_count].frame;
    frame.offset = index * frame_size;
    const Bytes bytes = encoder.encode(frame);
    file.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
  }
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
  sync();  // Or the kernel would write it out during a measurement.
  return path;
}

void whole_mdadec(benchmark::State& state, int threads, int times) {
  time_process(state, ".",
               "mdadec -q --layout 7.1.4 --format f32 -o /dev/null --threads " +
                   std::to_string(threads) + " '" + load_file(times) + "'");
}

void start_up(benchmark::State& state) {
  const Bytes first_frames = cinema_stream().first(1 << 20);
  const test::Outputs out(24, 1);
  for ([[maybe_unused]] auto pass : state) {
    Player player(*built_in_layout("22.2"));
    player.push(first_frames);
    if (player.read(out.pointers, 1) != 1) return state.SkipWithError("no sample came");
  }
}

/// The load's own objects: the points among them, or the extents. A given aperture replaces theirs.
std::vector<Pose> cinema_poses(bool extents, double aperture) {
  std::vector<Pose> poses;
  for (std::size_t i = 0; poses.size() < 256; ++i) {
    Pose pose = pose_of(cinema_object(i % cinema_objects, 50 * i));
    if ((pose.aperture != 0) != extents) continue;
    if (aperture != 0) pose.aperture = aperture;
    poses.push_back(pose);
  }
  return poses;
}

void tuned_gains(benchmark::State& state, const Layout& layout, bool extents, double aperture) {
  const Room room(layout, {});
  const std::vector<Pose> poses = cinema_poses(extents, aperture);
  std::vector<float> gains(padded_size(room.routing.lane_count()));
  for ([[maybe_unused]] auto pass : state) {
    for (const Pose& pose : poses) {
      std::fill(gains.begin(), gains.end(), 0.0F);
      benchmark::DoNotOptimize(room.panner->pan(pose, gains));
    }
  }
}

void literal_gains(benchmark::State& state, const Layout& layout, bool extents) {
  const test::LiteralRenderer literal(layout);
  const std::vector<Pose> poses = cinema_poses(extents, 0);
  for ([[maybe_unused]] auto pass : state) {
    for (const Pose& pose : poses)
      benchmark::DoNotOptimize(literal.gains(pose.azimuth, pose.elevation, pose.aperture));
  }
}

/// A diffuse object of noise, or of one click in each frame, whose tail would end in denormals.
void decorrelate(benchmark::State& state, bool is_click) {
  Renderer renderer(*built_in_layout("7.1.4"));
  std::vector<float> samples(16384);
  std::copy_n(planar_audio<float>().begin(), is_click ? 1 : samples.size(), samples.begin());
  const Asset asset{0, Encoding::pcm24, std::span<const float>(samples)};
  const Entity entity{1, Object{.aperture = Degrees{180}, .coherent = false}};
  const Slice slice{16384, {&entity, 1}};
  const test::Outputs out(renderer.channel_count(), slice.duration);
  for ([[maybe_unused]] auto pass : state)
    renderer.render({"urn:a", 48000, 0, slice.duration, {}, {&asset, 1}, {&slice, 1}},
                    out.pointers);
}

template <class Function, class... Arguments>
void add(const std::string& name, Function function, const Arguments&... arguments) {
  benchmark::RegisterBenchmark(name.c_str(), function, arguments...)->UseRealTime();
}

void add_benchmarks() {
  add("memcpy", copy_bytes);
  add("render", render, *built_in_layout("7.1.4"), frame_count);
  add("render_1s", render, *built_in_layout("7.1.4"), frames_in_a_second);
  add("render_binaural", render, binaural_layout(), frame_count);
  add("binaural_16", render_some_objects, binaural_layout(), 16);
  add("binaural_128", render_some_objects, binaural_layout(), 128);
  add("render_ear", render_with_ear, [] { return std::span(planar_audio<float>()); });
  add("parse", parse_and_validate);
  add("encode_integers", encode<std::int32_t>);
  add("encode_floats", encode<float>);
  add("mdadec", whole_mdadec, 1, 1);
  add("mdadec_long_1", whole_mdadec, 1, 6);
  add("mdadec_long_2", whole_mdadec, 2, 6);
  add("start_up", start_up);
  add("diffuse_noise", decorrelate, false);
  add("diffuse_click", decorrelate, true);
  for (const auto& [name, layout] :
       {std::pair<std::string, Layout>{"12", *built_in_layout("7.1.4")},
        {"42", test::dome_of_42()}}) {
    add("point_" + name, tuned_gains, layout, false, 0);
    add("extent_" + name, tuned_gains, layout, true, 0);
    add("literal_point_" + name, literal_gains, layout, false);
    add("literal_extent_" + name, literal_gains, layout, true);
  }
  add_block_benchmarks();
  for (const int aperture : {10, 180})
    add("aperture_" + std::to_string(aperture), tuned_gains, *built_in_layout("7.1.4"), true,
        aperture);
}

const std::vector<Ratio> library_ratios = {
    {"Parse, compute gains, unpack and mix, in memcpys", "render", "memcpy", "<= 8"},
    {"From ADM with the EAR: gains and mix, in memcpys", "render_ear", "memcpy", "<= 20"},
    {"Parse and render to headphones, in memcpys", "render_binaural", "memcpy", ""},
    {"Headphones with 128 objects against 16", "binaural_128", "binaural_16", "< 8"},
    {"Headphones, 48 samples: the worst read against the median", "worst_block", "median_block",
     ""},
    {"Headphones, 48 samples: the worst read against 1 ms", "worst_block", "block_length", "< 1"},
    {"The whole mdadec process, in memcpys", "mdadec", "memcpy", "<= 11"},
    {"Parse and validate, in memcpys", "parse", "memcpy", "<= 1.5"},
    {"Encode from integers, in memcpys", "encode_integers", "memcpy", "<= 3"},
    {"Encode from floats, in memcpys", "encode_floats", "memcpy", "<= 3"},
    {"Gains of a point on 7.1.4, times faster than literal", "literal_point_12", "point_12",
     ">= 5"},
    {"Gains of a point on 42, times faster than literal", "literal_point_42", "point_42", ">= 5"},
    {"Gains of an extent on 7.1.4, times faster than literal", "literal_extent_12", "extent_12",
     ">= 100"},
    {"Gains of an extent on 42, times faster than literal", "literal_extent_42", "extent_42",
     ">= 100"},
    {"An aperture of 180 degrees against one of 10", "aperture_180", "aperture_10", "near 1"},
    {"Decorrelating a dying click against noise", "diffuse_click", "diffuse_noise", "near 1"},
    {"mdadec on a minute, two threads times faster than one", "mdadec_long_1", "mdadec_long_2",
     ">= 1.6"},
    {"Start-up on 22.2 against rendering one second", "start_up", "render_1s", "<= 1"},
};

}  // namespace
}  // namespace mda::bench

int main(int argc, char** argv) try {
  // Shuffled repetitions put each baseline under the same conditions as what it is compared with.
  std::string defaults[] = {"--benchmark_repetitions=15", "--benchmark_min_time=0.1",
                            "--benchmark_enable_random_interleaving=true"};
  std::vector<char*> arguments = {argv[0], defaults[0].data(), defaults[1].data(),
                                  defaults[2].data()};
  arguments.insert(arguments.end(), argv + 1, argv + argc);
  argc = static_cast<int>(arguments.size());
  benchmark::Initialize(&argc, arguments.data());
  if (benchmark::ReportUnrecognizedArguments(argc, arguments.data())) return 2;
  mda::bench::add_benchmarks();
  const std::vector<mda::bench::Ratio> growth = mda::bench::add_growth_benchmarks();
  const std::vector<mda::bench::Ratio> jobs =
      mda::bench::add_job_benchmarks([] { return mda::bench::load_file(1); });
  mda::bench::RatioReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  reporter.print(mda::bench::library_ratios);
  reporter.print(jobs);
  reporter.print(growth);
  return reporter.has_failed ? 1 : 0;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
