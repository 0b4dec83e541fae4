#include "bench/growth.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <fstream>

#include "audio/wav_writer.hpp"
#include "bench/cinema_load.hpp"
#include "bench/process.hpp"
#include "support/files.hpp"

namespace mda::bench {
namespace {

void write_noise(const std::string& path, std::uint32_t rate, std::size_t samples) {
  OutputFile file({path});
  WavWriter wav(file, {rate});
  wav.write(cinema_noise(samples));
  wav.finish();
  file.commit();
}

/// A folder with a programme of that many cues in each format. One starts every 20 ms, and
/// lasts 40.
std::string folder_of_cues(std::size_t cues) {
  static const test::ScratchFolder scratch;
  std::string folder = scratch / std::to_string(cues);
  if (!std::filesystem::create_directory(folder)) return folder;
  write_noise(folder + "/cue.wav", 48000, 1920);
  write_noise(folder + "/reel.wav", 44100, (cues + 2) * 882);
  std::ofstream scene(folder + "/cues.yaml");
  std::ofstream clips(folder + "/clips.yaml");
  scene << "entities:\n";
  clips << "entities:\n";
  for (std::size_t i = 0; i < cues; ++i) {
    scene << fmt::format("- {{audio: cue.wav, start: {}e-2, azimuth: {}}}\n", 2 * i, i % 180);
    clips << fmt::format("- {{audio: reel.wav, start: {0}e-2, offset: {0}e-2, duration: 0.04}}\n",
                         2 * i);
  }
  scene.close();
  if (!run_in(folder,
              "mdaenc -q cues.yaml -o cues.mda && mdadump --json --audio cues.mda > dump.json &&"
              "mdadec -q cues.mda --to adm -o adm.wav && mdadec -q cues.mda --to scene -o scene &&"
              "mdadec -q cues.mda --to spatdif -o spatdif")) {
    throw std::runtime_error("cannot make the cues");
  }
  return folder;
}

}  // namespace

std::vector<Ratio> add_growth_benchmarks() {
  constexpr std::pair<const char*, const char*> jobs[] = {
      {"a scene", "mdaenc -q cues.yaml -o /dev/null"},
      {"clips of a 44.1 kHz reel", "mdaenc -q clips.yaml -o /dev/null"},
      {"a file for each", "mdaenc -q scene/scene.yaml -o /dev/null"},
      {"SpatDIF", "mdaenc -q spatdif/scene.xml -o /dev/null"},
      {"ADM", "mdaenc -q adm.wav -o /dev/null"},
      {"ADM through the EAR", "mdadec -q adm.wav -o /dev/null"},
      {"a dump", "mdaenc -q dump.json -o /dev/null"},
      {"--loudness", "mdaenc -q cues.mda --loudness -o /dev/null"},
      {"to ADM", "mdadec -q cues.mda --to adm -o /dev/null"},
      {"to SpatDIF", "mdadec -q cues.mda --to spatdif -fo again"}};
  std::vector<Ratio> ratios;
  for (const auto& [what, command] : jobs) {
    const auto add = [&, line = std::string(command)](std::size_t cues) {
      std::string name = fmt::format("growth_{}_{}", ratios.size(), cues);
      const auto run = [line, cues](benchmark::State& state) {
        time_process(state, folder_of_cues(cues), line);
      };
      benchmark::RegisterBenchmark(name.c_str(), run)->UseRealTime()->Iterations(1)->Repetitions(3);
      return name;
    };
    ratios.push_back({fmt::format("Ten times the cues: {}", what), add(8000), add(800), "<= 15"});
  }
  return ratios;
}

}  // namespace mda::bench
