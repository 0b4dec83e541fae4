#include <doctest/doctest.h>

#include "ear/ear_cases.hpp"
#include "formats/audio/riff.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

/// The Pro Tools master is silent, so its reference levels are for a tone on each track.
std::string with_tones(const std::string& path) {
  std::string bytes = read_text(path);
  const std::vector<Chunk> chunks = read_chunks(InputFile(path));
  const Chunk& data = *find_chunk(chunks, "data");
  std::string samples;
  for (std::size_t i = 0; i < *data.size / 3; ++i) {
    const std::size_t cycles = 100 * (i % 14 + 1) * (i / 14);
    const double value = 0.05 * std::sin(2 * M_PI * static_cast<double>(cycles) / 48000);
    append_little_endian(samples, static_cast<std::uint64_t>(std::lround(value * 0x1p23)), 3);
  }
  return bytes.replace(data.begin, samples.size(), samples);
}

TEST_CASE_FIXTURE(Shell, "real masters render at the EAR's levels, and convert") {
  const nlohmann::json renders = read_ear_file("renders.json");
  REQUIRE(renders.size() == 12);
  for (const auto& item : renders.items()) {
    INFO(item.key());
    const std::string master = corpus_path("adm/" + item.key());
    write("m.wav", item.value().contains("audio") ? with_tones(master) : read_text(master));
    for (const std::string layout : {"0+5+0", "4+7+0"}) {
      const Sound sound = render("m.wav --layout " + layout);
      for (std::size_t i = 0; i < sound.channels.size(); ++i) {
        const double wanted = item.value()[layout][i];
        CHECK(std::abs(rms(sound.channels[i]) - wanted) <= std::max(0.01 * wanted, 1e-5));
      }
    }
    ok("mdaenc m.wav -fo m.mda --verify --match 0+5+0 --report r.json; mdadump --check --strict "
       "m.mda");
    CHECK(nlohmann::json::parse(text("r.json"))["gainDifferences"][0]["worst"].get<double>() <=
          0.02);
  }
}

TEST_CASE_FIXTURE(Shell, "block timing matches the reference renders sample for sample") {
  for (const std::string name : {"interpolation_length", "object_delay", "silent_before_after",
                                 "timing_on_object", "zero_size"}) {
    INFO(name);
    const std::string base = corpus_path("adm/eat_" + name + ".wav");
    CHECK(largest_difference(render(base + " --layout 0+5+0"),
                             read_sound(corpus_path("adm/eat_" + name + "_0_5_0.wav"))) <= 0x1p-22);
  }
}

TEST_CASE_FIXTURE(Shell, "ADM without audio is summarised") {
  for (const std::string name : {"itu_example1", "itu_example1_bs2094", "itu_example5",
                                 "kitchen_sink", "silent_track", "time_format", "uid_to_channel"}) {
    CHECK(contains(ok("mdadump " + corpus_path("adm/" + name + ".xml")).out, "no audio"));
  }
  CHECK(contains(ok("mdadump " + corpus_path("adm/matrix.xml")).out, "Matrix"));
}

}  // namespace
}  // namespace mda::test
