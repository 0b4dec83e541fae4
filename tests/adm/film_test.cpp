// What makes a long master quick must not change its sound: silence that is passed over, slow moves
// in long slices, runs of blocks that skip Expat, and threads.
#include <cmath>
#include <nlohmann/json.hpp>

#include "adm/masters.hpp"
#include "formats/adm/document/master.hpp"
#include "mda/files.hpp"

namespace mda::test {
namespace {

struct Film : Masters {
  static constexpr std::size_t frame = 1920;
  static constexpr std::size_t film_length = 12 * frame;

  /// Twelve blocks, each as long as a frame and on a line of its own, across the ceiling.
  static std::string crossing(double step, int object = 1) {
    std::string blocks;
    for (int i = 0; i < 12; ++i) {
      blocks +=
          adm_block(fmt::format(R"(<cartesian>1</cartesian><position coordinate="X">{}</position>)"
                                R"(<position coordinate="Y">{}</position>)"
                                R"(<position coordinate="Z">0.6</position>)",
                                -0.9 + step * i, -0.8 + 0.1 * object),
                    fmt::format(R"(rtime="{:.2f}" duration="0.04")", 0.04 * i)) +
          "\n";
    }
    return blocks;
  }

  void make_film(const Signal& audio, const std::string& blocks) const {
    write("in.wav", Sound{{Signal(film_length), audio}});
    make(adm_of(adm_object(1, plays(1)) + formats(1, blocks)));
  }

  /// Only those samples sound.
  static Signal burst(std::size_t begin, std::size_t end) {
    Signal audio(film_length);
    std::fill(&audio[begin], &audio[end], 0.5);
    return audio;
  }

  struct Shape : FrameConsumer {
    void frame(const Frame& given) override {
      slices.push_back(given.slices.size());
      const auto& last = std::get<Object>(given.slices.end()[-1].entities[0].body);
      has_exceptions.push_back(!last.channel_exceptions.empty());
    }
    std::vector<std::size_t> slices;
    std::vector<bool> has_exceptions;
  };

  Shape shape() const {
    Shape found;
    FileReader(path("m.wav")).read(found);
    return found;
  }
};

TEST_CASE_FIXTURE(Film,
                  "an object that comes out of silence is in its place from the first sample") {
  for (const char* layout : {"stereo", "5.1", "7.1.4"}) {
    const std::string options = std::string("m.wav --layout ") + layout;
    make_film(Signal(film_length, 0.5), crossing(0.15));
    const Sound steady_vbap = render(options + " --renderer vbap");
    const Sound steady_ear = render(options);
    for (const std::size_t begin : {5 * frame, 6 * frame - 1}) {
      INFO(options, " from ", begin);
      const Signal audio = burst(begin, 8 * frame + 1);
      const auto gated = [&audio](Sound sound) {
        for (Signal& channel : sound.channels) {
          for (std::size_t n = 0; n < film_length; ++n) channel[n] *= 2 * audio[n];
        }
        return sound;
      };
      make_film(audio, crossing(0.15));
      CHECK(largest_difference(render(options + " --renderer vbap"), gated(steady_vbap)) < 1e-7);
      CHECK(largest_difference(render(options), gated(steady_ear)) < 1e-7);
    }
  }
}

TEST_CASE_FIXTURE(Film, "a silent object has no short slices or exceptions, but keeps its blocks") {
  make_film(burst(5 * frame, 7 * frame), crossing(0.15));
  const Shape found = shape();
  CHECK(found.slices == std::vector<std::size_t>{1, 1, 1, 1, 8, 8, 8, 1, 1, 1, 1, 1});
  for (std::size_t i = 0; i < 12; ++i) CHECK(found.has_exceptions[i] == (found.slices[i] == 8));

  ok("mdaenc m.wav -o m.mda && mdadump --check --strict m.mda && mdadec m.mda --to adm -o "
     "back.wav");
  const adm::Master back = adm::read_master(InputFile(path("back.wav")));
  Signal places;
  for (const adm::Block& block : back.document->channels.at("AC_00031001").blocks)
    places.push_back(block.values.position[0]);
  for (int i = 0; i < 12; ++i) {
    const auto is_there = [i](double x) { return std::abs(x - (-0.9 + 0.15 * i)) < 1e-4; };
    CHECK(std::any_of(places.begin(), places.end(), is_there));
  }
}

TEST_CASE_FIXTURE(Film, "a slow move needs no short slices, and a fast one follows the EAR too") {
  for (const double step : {0.045, 0.16}) {
    make_film(Signal(film_length, 0.5), crossing(step));
    CHECK(shape().slices[6] == (step < 0.05 ? 1 : 8));
    for (const char* layout : {"5.1", "7.1.4"}) {
      INFO(step, " on ", std::string(layout));
      const std::string options = std::string("m.wav --layout ") + layout;
      CHECK(largest_difference(render(options + " --renderer vbap"), render(options)) < 0.5 * 0.02);
    }
  }
}

TEST_CASE_FIXTURE(Film, "a fault among many blocks is refused at its own line") {
  const std::string blocks = crossing(0.1);
  const auto expect = [&](const std::string& from, const std::string& to,
                          const std::string& cause) {
    INFO(to);
    make_film(burst(0, 1), replaced(blocks, from, to));
    fails("mdaenc m.wav -o m.mda", 1, "(axml):8: " + cause);
  };
  const std::string eighth = R"(rtime="0.28")";
  expect(eighth, R"(rtime="soon")", "AC_00031001: rtime is \"soon\"");
  expect(eighth, eighth + " " + eighth, "this is not valid XML: duplicate attribute");
  expect(eighth, R"(rtime="0<28")", "this is not valid XML");
  expect(eighth, R"(rtime="0&28")", "this is not valid XML");
  expect(eighth, "rtime=\"0\x01\"", "this is not valid XML");
  expect(eighth, R"(rtime=0.28)", "this is not valid XML");
  expect(eighth + R"( duration="0.04">)", eighth + "><gain>", "this is not valid XML: the end tag");
  std::string deep;
  for (int i = 0; i < 70; ++i) deep.insert(0, "<a>").append("</a>");
  expect(eighth + R"( duration="0.04">)", eighth + ">" + deep, "the XML is nested more deeply");

  make(adm_of(formats(1, blocks) + "\n<audioObject/>"));
  fails("mdaenc m.wav -o m.mda", 1, "(axml):14: an audioObject has no");
}

TEST_CASE_FIXTURE(Film, "blocks read the same with comments, entities and blanks among them") {
  const std::string blocks = crossing(0.1);
  make_film(Signal(film_length, 0.5), blocks);
  const Sound plain = render("m.wav --layout 7.1.4");
  const std::string hidden = "<!-- " + adm_block(azimuth_30) + " -->\n";
  for (const std::string& varied :
       {replaced(blocks, "\n", hidden), replaced(blocks, ">0.6<", ">0&#46;6<"),
        replaced(blocks, ">0.6<", "><![CDATA[0.6]]><"), replaced(blocks, ">0.6<", ">\n\t0.6 <"),
        replaced(blocks, "audioBlockFormat", "adm:audioBlockFormat"),
        replaced(blocks, "\n", std::string(9000, ' '))}) {
    make_film(Signal(film_length, 0.5), varied);
    CHECK(largest_difference(render("m.wav --layout 7.1.4"), plain) == 0);
  }
}

TEST_CASE_FIXTURE(Film, "threads change nothing in a conversion or in a render of a master") {
  // Twenty objects, on two tracks, are enough for a second thread.
  std::string objects;
  for (int n = 1; n <= 20; ++n) objects += adm_object(n, plays(1 + n % 2));
  Sound tracks = noises(2, film_length);
  std::fill_n(&tracks.channels[1][frame], 6 * frame, 0.0);
  write("in.wav", tracks);
  const std::string diffuse = "<diffuse>0.5</diffuse><cartesian>";
  make(adm_of(objects + formats(1, crossing(0.15)) +
              formats(2, replaced(crossing(0.01, 2), "<cartesian>", diffuse))),
       chna_of(chna_entry(1, 2) + chna_entry(2, 1)));
  for (const char* threads : {"1", "2", "5"}) {
    ok(fmt::format(
        "mdaenc m.wav --program-uri urn:a:b --threads {0} -o {0}.mda --report {0}.json && "
        "mdadec m.wav --layout 7.1.4 --format f32 --threads {0} -o {0}.wav",
        threads));
    ok(fmt::format("cmp 1.mda {0}.mda && cmp 1.json {0}.json && cmp 1.wav {0}.wav", threads));
  }
  CHECK(rms(sound("2.wav").channels[10]) > 0.01);
}

TEST_CASE_FIXTURE(Film, "the largest gain difference is found in the middle of a slow pan") {
  // Each block alone gives its difference, and the whole must report the largest of them.
  const auto worst = [this](const std::string& blocks) {
    make_film(Signal(film_length, 0.5), blocks);
    ok("mdaenc m.wav -fo m.mda --report r.json");
    return nlohmann::json::parse(text("r.json"))["gainDifferences"][0]["worst"].get<double>();
  };
  std::string all;
  double largest = 0;
  for (int i = 0; i < 12; ++i) {
    const std::string place =
        fmt::format(R"(<position coordinate="azimuth">{}</position>)", 80 - 0.3 * std::abs(i - 6));
    largest = std::max(largest, worst(adm_block(place)));
    all += adm_block(place, fmt::format(R"(rtime="{:.2f}" duration="0.04")", 0.04 * i));
  }
  CHECK(largest > 0.02);
  CHECK(worst(all) == largest);
}

}  // namespace
}  // namespace mda::test
