#include "adm/masters.hpp"
#include "ear/ear_cases.hpp"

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

TEST_CASE_FIXTURE(Shell, "mdadump measures a master with a bed as it does the master's stream") {
  write("tones.wav", with_tones(corpus_path("adm/protools_atmos.wav")));
  ok("mdaenc tones.wav -o tones.mda");
  const auto loudness_of = [this](const std::string& name) {
    return ok("mdadump --loudness " + name + " | grep LUFS").out;
  };
  CHECK(loudness_of("tones.wav") == loudness_of("tones.mda"));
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

TEST_CASE_FIXTURE(Shell, "a Pro Tools master comes back from MDA with its tracks and its sound") {
  write("m.wav", with_tones(corpus_path("adm/protools_atmos.wav")));
  ok("mdaenc m.wav -o m.mda; mdadec m.mda --to adm -o back.wav --strict");
  CHECK(largest_difference(sound("back.wav"), sound("m.wav")) == 0);
  for (const char* name : {"Atmos_Master", "Atmos_Master_Content", "Dialog", "Atmos_Bed_1",
                           "Atmos_Obj_4", "RoomCentricLeftTopSurround"})
    CHECK(contains(text("back.wav"), fmt::format("Name=\"{}\"", name)));
  const Sound wanted = render("m.wav --layout 7.1.4");
  CHECK(residue(render("back.wav --layout 7.1.4"), wanted) < -30);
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

TEST_CASE_FIXTURE(Shell, "ADM without audio has one summary, however it was saved") {
  const std::pair<std::string, std::string> samples[] = {
      {"itu_example1", "\"Speech\": DirectSpeakers, 2 channels"},
      {"itu_example1_bs2094", "\"Speech\": DirectSpeakers, 2 channels"},
      {"itu_example5", "DirectSpeakers, 24 channels"},
      {"kitchen_sink", "complementary"},
      {"matrix", "Downmix\": DirectSpeakers, 2 channels"},
      {"silent_track", "No programme"},
      {"time_format", "\"Main\""},
      {"uid_to_channel", "No programme"}};
  for (const auto& sample : samples) {
    INFO(sample.first);
    const auto& [name, part] = sample;
    // One more programme gives each sample a name that the encodings spell differently.
    std::string xml = read_text(corpus_path("adm/" + name + ".xml"));
    std::erase(xml, '\r');
    const std::size_t end = xml.rfind("</audioFormatExtended>");
    xml.insert(end, R"(<audioProgramme audioProgrammeID="APR_0001" audioProgrammeName="Café"/>)");
    write("a.xml", xml);
    write("bom.xml", "\xEF\xBB\xBF" + xml);
    write("crlf.xml", replaced(xml, "\n", "\r\n"));
    const std::string wanted = ok("cat a.xml | mdadump -").out;
    CHECK(contains(ok("mdadump '" + corpus_path("adm/" + name + ".xml") + "'").out, part));
    CHECK(contains(wanted, "\"Café\""));
    std::string all;
    for (const char* form : {"bom", "crlf", "UTF-16", "UTF-16BE", "ISO-8859-1"})
      all += fmt::format("{}{}.xml:\n{}", all.empty() ? "" : "\n", form, wanted);
    CHECK(ok(R"(printf '\xFE\xFF' > UTF-16BE.xml; : > UTF-16.xml; : > ISO-8859-1.xml
                for to in UTF-16 UTF-16BE ISO-8859-1; do
                  sed "1s/utf-8/$to/I" a.xml | iconv -f UTF-8 -t $to//TRANSLIT >> $to.xml
                done
                mdadump {bom,crlf,UTF-16,UTF-16BE,ISO-8859-1}.xml)")
              .out == all);
  }
}

TEST_CASE_FIXTURE(Shell, "a real master plays on headphones as its conversion does") {
  write("m.wav", with_tones(corpus_path("adm/protools_atmos.wav")));
  ok("mdaenc m.wav -o m.mda");
  const Sound heard = render("m.wav --layout binaural --duration 0.2");
  CHECK(rms(heard.channels.at(1)) > 0.02);
  CHECK(largest_difference(heard, render("m.mda --layout binaural --duration 0.2")) == 0);
}

}  // namespace
}  // namespace mda::test
