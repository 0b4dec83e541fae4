// Programmes that were joined with cat.
#include <doctest/doctest.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "tools/shell.hpp"

namespace mda::test {
namespace {

Sound steady(double level, std::size_t length, int sample_rate = 48000) {
  return {{Signal(length, level)}, sample_rate};
}

TEST_CASE_FIXTURE(Shell, "--start finds its place when a URI comes again at a lower bit rate") {
  for (const std::size_t seconds : {1, 3}) {
    CAPTURE(seconds);
    write("wide.wav", noises(12, seconds * 48000));
    write("thin.wav", Sound{{noise(1440000, 7)}});
    ok("{ mdaenc wide.wav --layout 7.1.4 --program-uri urn:a:b -o -;"
       "  mdaenc thin.wav --program-uri urn:a:b -o -; } > both.mda");
    const Signal whole = render("both.mda --layout mono").channels[0];
    for (const std::size_t start : {2, 4, 12, 30}) {
      const Sound part =
          render("both.mda --layout mono --duration 0.01 --start " + std::to_string(start));
      CHECK((part.channels[0] == part_of(whole, start * 48000, 480)));
    }
  }
}

TEST_CASE_FIXTURE(Shell, "a long programme is not read up to --start") {
  write("wide.wav", noises(12, 480000));
  ok("mdaenc wide.wav --layout 7.1.4 -o a.mda; cp a.mda bad.mda;"
     "dd if=/dev/zero of=bad.mda bs=100000 seek=80 count=1 conv=notrunc");
  CHECK(largest_difference(render("bad.mda --start 9.9"), render("a.mda --start 9.9")) == 0);
}

TEST_CASE_FIXTURE(Shell, "names are looked up afresh in each programme") {
  write("en.wav", steady(0.125, 9600));
  write("fr.wav", steady(0.25, 9600));
  write("de.wav", steady(0.5, 9600));
  const std::string en = "{name: en, audio: en.wav, interactivity: {gain: 20}},";
  const std::string fr = "{name: fr, audio: fr.wav},";
  const std::string de = "{name: de, audio: de.wav, interactivity: {gain: 20}},";
  const std::string programmes[] = {en + fr + de, en + de + fr, en + de, de + en, en + fr + de};
  for (const std::string& members : programmes) {
    encode("entities: [{type: switch, members: [" + members + "]}]");
    ok("cat scene.mda >> all.mda");
  }
  const auto levels = [this](const std::string& options) {
    const Signal played = render("all.mda --layout mono " + options).channels[0];
    Signal firsts;
    for (std::size_t n = 0; n < played.size(); n += 9600) firsts.push_back(played[n]);
    return firsts;
  };
  for (const std::string threads : {"--threads 1", "--threads 3"}) {
    CHECK(largest_difference(levels(threads + " --select fr"), {0.25, 0.25, 0.125, 0.5, 0.25}) <
          1e-6);
    CHECK(largest_difference(levels(threads + " --adjust en:gain=-20"),
                             {0.0125, 0.0125, 0.0125, 0.5, 0.0125}) < 1e-6);
  }
}

TEST_CASE_FIXTURE(Shell, "a range is in seconds on both sides of a change of sample rate") {
  write("a.wav", steady(0.25, 96000, 96000));
  write("b.wav", Sound{{noise(120000, 1)}});
  ok("{ mdaenc a.wav -o -; mdaenc b.wav -o -; } > both.mda; mdaenc both.mda --duration 2 -o "
     "cut.mda");
  CHECK(contains(ok("mdadump cut.mda").out, "48000 samples at 48000 Hz"));
  ok("mdaenc both.mda --start 3 -o end.mda");
  const Signal end = part_of(noise(120000, 1), 96000, 24000);
  CHECK((render("end.mda --layout mono").channels[0] == end));
  CHECK((render("both.mda --renderer ear --layout 0+5+0 --start 3").channels[2] == end));
}

TEST_CASE_FIXTURE(Shell, "--target-loudness measures each programme that declares none") {
  write("loud.wav", Sound{{tone(48000, 1000, 0.5)}});
  write("soft.wav", Sound{{tone(48000, 1000, 0.01)}});
  ok("{ mdaenc loud.wav -o -; mdaenc soft.wav -o -; mdaenc loud.wav --loudness -o -; } > all.mda");
  // One loudspeaker's tone of 1 kHz reads as its mean power.
  const Signal played = render("all.mda --layout mono --target-loudness -23").channels[0];
  for (std::size_t second = 0; second < 3; ++second) {
    const double level = rms(played, second * 48000 + 24000, second * 48000 + 48000);
    CHECK(std::abs(20 * std::log10(level) + 23) < 0.1);
  }
  // A loud programme does not start at the gain of the quiet one before it.
  CHECK(std::abs(20 * std::log10(rms(played, 96000, 96048)) + 23) < 0.1);
}

/// A show, an advert and the rest of the show. The two stretches of the show have one URI.
struct Broadcast : Shell {
  void join(const std::string& show, const std::string& advert) const {
    write("show.yaml", "programURI: urn:a:show\nentities: " + show);
    write("advert.yaml", "entities: " + advert);
    ok("{ mdaenc show.yaml --duration 1 -o -; mdaenc advert.yaml -o -;"
       "  mdaenc show.yaml --start 1 -o -; } > all.mda");
  }
};

TEST_CASE_FIXTURE(Broadcast, "each stretch gets its own loudness") {
  Signal show = tone(96000, 1000, 0.1);
  for (std::size_t n = 48000; n < show.size(); ++n) show[n] /= 10;
  write("show.wav", Sound{{show}});
  write("advert.wav", Sound{{tone(48000, 1000, 0.5)}});
  join("[{audio: show.wav}]", "[{audio: advert.wav}]");
  ok("mdaenc all.mda --loudness --loudness-layouts mono -o loud.mda");
  const auto dump = nlohmann::json::parse(ok("mdadump loud.mda --json --loudness --strict").out);
  const double wanted[] = {-23, -9, -43};
  for (std::size_t i = 0; i < 3; ++i) {
    CHECK(dump["summary"]["programs"][i]["loudness"][0]["integrated"] == wanted[i]);
    CHECK(dump["measured"][i]["loudness"][0]["integrated"] == wanted[i]);
  }
}

TEST_CASE_FIXTURE(Broadcast, "a profile keeps each programme's own priorities") {
  write("show.wav", steady(0.125, 96000));
  write("advert.wav", steady(0.125, 48000));
  // Only an object that is kept can come from the left side of 7.1.
  const auto five = [](const std::string& file, int important) {
    std::string list;
    for (int id = 1; id <= 5; ++id) {
      list += "{audio: " + file + ", id: " + std::to_string(id) +
              (id == important ? ", priority: 200, azimuth: -90}," : "},");
    }
    return "[" + list + "]";
  };
  join(five("show.wav", 4), five("advert.wav", 5));
  ok("mdaenc all.mda --profile baseline -o fitted.mda; mdadump --check --profile baseline "
     "fitted.mda");
  CHECK((render("fitted.mda --layout 7.1").channels[6] == Signal(144000, 0.125)));
}

TEST_CASE_FIXTURE(Broadcast, "every job plays joined programmes one after another") {
  const Signal show = noise(192000, 1);
  const Signal advert = noise(5000, 2);
  write("show.wav", Sound{{show}});
  write("advert.wav", Sound{{advert}});
  // Id 1 is an object in one, and a group in the other.
  join("[{audio: show.wav}]", "[{type: group, members: [{audio: advert.wav}]}]");
  Signal wanted = show;
  wanted.insert(wanted.begin() + 48000, advert.begin(), advert.end());
  ok("mdadec all.mda --to adm -o adm.wav; mdadec all.mda --to scene -o scene;"
     "mdadec all.mda --to spatdif -o spatdif; mdaenc all.mda -o copy.mda");
  for (const std::string input : {"all.mda", "all.mda --renderer ear", "copy.mda", "adm.wav",
                                  "scene/scene.yaml", "spatdif/scene.xml"}) {
    INFO(input);
    CHECK((render(input + " --layout 5.1").channels[2] == wanted));
    CHECK((render(input + " --layout 5.1 --start 4").channels[2] == part_of(wanted, 192000, 5000)));
  }
}

TEST_CASE_FIXTURE(Shell, "a seek does not stride over a short advert") {
  write("wide.wav", noises(12, 480000));
  write("advert.wav", steady(0.5, 100));
  for (const std::string rate : {"25", "29.97"}) {
    ok("mdaenc wide.wav --layout 7.1.4 -fo a.mda --frame-rate " + rate +
       "; { mdaenc a.mda --duration 6.006 -o -; mdaenc advert.wav -o -;"
       "    mdaenc a.mda --start 6.006 -o -; } > all.mda");
    CHECK((render("all.mda --layout 7.1.4 --start 9.9 --duration 0.01").channels[0] ==
           part_of(sound("wide.wav").channels[0], 475100, 480)));
  }
}

}  // namespace
}  // namespace mda::test
