// Programmes that were joined with cat.
#include <doctest/doctest.h>

#include <cmath>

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
}

}  // namespace
}  // namespace mda::test
