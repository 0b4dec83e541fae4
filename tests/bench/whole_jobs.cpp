#include "bench/whole_jobs.hpp"

#include <expat.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>

#include "audio/riff.hpp"
#include "bench/film_load.hpp"
#include "bench/process.hpp"
#include "support/files.hpp"

namespace mda::bench {
namespace {

struct Job {
  const char* name;
  const char* what;
  const char* command;
  const char* unit;  ///< Another job, or a baseline.
  const char* target;
};

constexpr Job jobs[] = {
    {"plain", "", "mdadec cinema.mda --layout 7.1.4 -o /dev/null", "", ""},
    {"convert", "ADM to MDA, in Expat passes", "mdaenc cinema.wav -o /dev/null", "expat", "<= 2.5"},
    {"render_adm", "Render ADM, in Expat passes", "mdadec cinema.wav --layout 7.1.4 -o /dev/null",
     "expat", "<= 2"},
    {"match", "--match for two layouts, in conversions",
     "mdaenc cinema.wav --match 5.1 --match 7.1.4 -o /dev/null", "convert", "<= 2"},
    {"loudness", "--loudness, in plain renders", "mdaenc cinema.mda --loudness -o /dev/null",
     "plain", "<= 6"},
    {"headphones", "Headphones, in plain renders",
     "mdadec cinema.mda --layout binaural -o /dev/null", "plain", "<= 2.5"},
    {"ear", "--renderer ear, in plain renders",
     "mdadec cinema.mda --layout 7.1.4 --renderer ear -o /dev/null", "plain", "<= 4"},
    {"to_adm", "--to adm, in plain renders", "mdadec cinema.mda --to adm -o /dev/null", "plain",
     ""},
    {"to_scene", "--to scene, in plain renders", "mdadec cinema.mda --to scene -fo scene", "plain",
     ""},
    {"to_spatdif", "--to spatdif, in plain renders", "mdadec cinema.mda --to spatdif -fo spatdif",
     "plain", ""},
    {"render_iab", "Render IAB with PCM, in plain renders",
     "mdadec pcm.iab --layout 7.1.4 -o /dev/null", "plain", ""},
    {"render_dlc", "Render IAB with DLC, in plain renders",
     "mdadec dlc.iab --layout 7.1.4 -o /dev/null", "plain", ""},
    {"convert_iab", "IAB with PCM to MDA, in plain renders", "mdaenc pcm.iab -o /dev/null", "plain",
     ""},
    {"convert_dlc", "IAB with DLC to MDA, in plain renders", "mdaenc dlc.iab -o /dev/null", "plain",
     ""},
    {"to_iab", "--to iab, in plain renders", "mdadec cinema.mda --to iab -o /dev/null", "plain",
     ""},
    {"to_dlc", "--to iab-cinema, in plain renders",
     "mdadec cinema.mda --to iab-cinema -o /dev/null", "plain", ""},
    {"convert_film", "Convert the film, in memcpys", "mdaenc steps.wav -o /dev/null", "film_memcpy",
     "<= 12"},
    {"convert_glides", "Convert the gliding film, in memcpys", "mdaenc glides.wav -o /dev/null",
     "film_memcpy", "<= 12"},
    {"render_film", "Render the film, in memcpys", "mdadec steps.wav --layout 7.1.4 -o /dev/null",
     "film_memcpy", "<= 9"},
    {"render_glides", "Render the gliding film, in memcpys",
     "mdadec glides.wav --layout 7.1.4 -o /dev/null", "film_memcpy", "<= 9"},
};

/// Holds the cinema load as MDA, ADM and IAB, and the film load.
std::string folder_of_loads(const std::function<std::string()>& cinema_stream) {
  constexpr int film_seconds = 20;
  static const test::ScratchFolder folder;
  if (std::filesystem::exists(folder / "cinema.mda")) return folder.path();
  std::filesystem::create_symlink(cinema_stream(), folder / "cinema.mda");
  for (const std::string output :
       {"adm -o cinema.wav", "iab -o pcm.iab", "iab-cinema -o dlc.iab"}) {
    if (!run_in(folder.path(), "mdadec -q cinema.mda --to " + output))
      throw std::runtime_error("cannot export the cinema load");
  }
  write_film(folder / "steps.wav", film_seconds, FilmMoves::steps);
  write_film(folder / "glides.wav", film_seconds, FilmMoves::glides);
  sync();  // Or the kernel would write them out during a measurement.
  return folder.path();
}

/// With no handlers, on XML that is already in memory.
void bare_expat_pass(benchmark::State& state, const std::string& path) {
  constexpr std::size_t block_size = 1 << 16;
  const InputFile file(path);
  const std::vector<Chunk> chunks = read_chunks(file);
  const Chunk* axml = find_chunk(chunks, "axml");
  const std::string xml = file.peek(axml->begin, axml->size.value_or(0));
  for ([[maybe_unused]] auto pass : state) {
    XML_Parser parser = XML_ParserCreate(nullptr);
    bool is_valid = true;
    for (std::size_t at = 0; at < xml.size() && is_valid; at += block_size) {
      const auto size = static_cast<int>(std::min(block_size, xml.size() - at));
      is_valid = XML_Parse(parser, &xml[at], size, XML_FALSE) == XML_STATUS_OK;
    }
    XML_ParserFree(parser);
    if (!is_valid) return state.SkipWithError("the XML is not valid");
  }
}

void copy_file_bytes(benchmark::State& state, const std::string& path) {
  static const std::vector<std::byte> bytes = test::read_bytes(path);
  static std::vector<std::byte> copy(bytes.size(), std::byte{1});
  for ([[maybe_unused]] auto pass : state) {
    std::memcpy(copy.data(), bytes.data(), bytes.size());
    benchmark::DoNotOptimize(copy.data());
    benchmark::ClobberMemory();
  }
}

template <class Run>
void add_job(const std::string& name, const Run& run) {
  benchmark::RegisterBenchmark(("job_" + name).c_str(), run)->UseRealTime()->Repetitions(7);
}

}  // namespace

std::vector<Ratio> add_job_benchmarks(const std::function<std::string()>& cinema_stream) {
  const auto folder = [cinema_stream] { return folder_of_loads(cinema_stream); };
  add_job("expat",
          [folder](benchmark::State& state) { bare_expat_pass(state, folder() + "/cinema.wav"); });
  add_job("film_memcpy",
          [folder](benchmark::State& state) { copy_file_bytes(state, folder() + "/steps.wav"); });
  std::vector<Ratio> ratios;
  for (const int threads : {1, 2}) {
    const auto full_name = [threads](std::string_view name) {
      const bool is_baseline = name == "expat" || name == "film_memcpy";
      return is_baseline ? std::string(name) : fmt::format("{}_{}", name, threads);
    };
    for (const Job& job : jobs) {
      const std::string command =
          fmt::format("{} -q --threads {} 2> /dev/null", job.command, threads);
      add_job(full_name(job.name), [folder, command](benchmark::State& state) {
        time_process(state, folder(), command);
      });
      ratios.push_back({fmt::format("{} on {}", job.what, threads == 1 ? "one thread" : "two"),
                        "job_" + full_name(job.name), "job_" + full_name(job.unit), job.target});
    }
  }
  return ratios;
}

}  // namespace mda::bench
