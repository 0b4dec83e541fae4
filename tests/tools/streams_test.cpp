#include <doctest/doctest.h>

#include "tools/shell.hpp"

namespace mda::test {
namespace {

/// scene.mda: four seconds, 3.5 MB, of a bed and an object that keeps moving.
struct Show : Shell {
  explicit Show(const std::string& more = "") {
    write("six.wav", noises(6, 192000));
    encode(
        "programURI: urn:example:show\nentities:\n- {type: bed, audio: six.wav, gain: -6}\n- "
        "{audio: six.wav, channel: 1, name: Bee, " +
        more +
        "path: [{time: 0, azimuth: -100}, {time: 4, azimuth: 70, elevation: 50, aperture: 40}]}");
  }
};

Sound in_ranges(const Shell& shell) {
  Sound all = shell.render("scene.mda --duration 1.23456");
  for (const char* range : {"--start 1.23456 --duration 2.0001", "--start 0:03.23466"}) {
    const Sound part = shell.render(std::string("scene.mda ") + range);
    for (std::size_t i = 0; i < 2; ++i)
      all.channels[i].insert(all.channels[i].end(), part.channels[i].begin(),
                             part.channels[i].end());
  }
  return all;
}

TEST_CASE_FIXTURE(Show, "consecutive ranges join into exactly the whole render") {
  CHECK(largest_difference(in_ranges(*this), render("scene.mda")) == 0);
  ok("cmp <(mdadec scene.mda --start 3.5 -o -) <(cat scene.mda | mdadec - --start 3.5 -o -)");
  fails("mdadec scene.mda --start 4 -o x.wav", 1, "leave nothing of the programme");
}

TEST_CASE(
    "with a diffuse object, ranges join to within 1e-7, and any number of threads gives the same "
    "bytes") {
  const Show show("coherent: false, ");
  CHECK(largest_difference(in_ranges(show), show.render("scene.mda")) <= 1e-7);
  for (const std::string how : {"--layout 7.1.4", "--layout binaural", "--renderer ear"}) {
    show.ok(
        "for n in 1 2 5; do mdadec scene.mda " + how +
        " --format f32 --threads $n --force -o $n.wav; done; cmp 1.wav 2.wav && cmp 1.wav 5.wav");
  }
}

TEST_CASE_FIXTURE(Show, "--start seeks, yet counts every programme before it") {
  ok("cp scene.mda bad.mda; dd if=/dev/zero of=bad.mda bs=1000 seek=200 count=100 conv=notrunc");
  CHECK(!contains(ok("mdadec bad.mda --start 3.9 -o a.wav").err, "error"));
  ok("cat scene.mda scene.mda > twice.mda; mdadec twice.mda --start 7.9 -o b.wav; cmp a.wav b.wav");
}

TEST_CASE_FIXTURE(Show, "damage becomes silence of the right length, with its place and status 1") {
  const Sound clean = render("scene.mda");
  ok("n=$(($(wc -c < scene.mda) / 100)); { head -c $((27 * n + 5000)) scene.mda; tail -c +$((30 * "
     "n + 9000)) scene.mda | head -c -1000; } > bad.mda");
  const Outcome outcome = run("mdadec bad.mda --format f32 --threads 2 -o out.wav");
  CHECK(outcome.status == 1);
  CHECK(contains(outcome.err, "bad.mda: frame 27, byte "));
  CHECK(contains(outcome.err, "cut short"));
  const Signal played = sound("out.wav").channels[0];
  REQUIRE(played.size() == 192000);
  CHECK(rms(played, 27 * 1920, 31 * 1920) == 0);
  CHECK(largest_difference(part_of(played, 32 * 1920, 67 * 1920),
                           part_of(clean.channels[0], 32 * 1920, 67 * 1920)) == 0);
  CHECK(run("mdadump bad.mda").status == 1);
  CHECK(contains(run("mdadump --check bad.mda").out, "NOT valid"));
}

TEST_CASE_FIXTURE(Show,
                  "mdaenc keeps the length of a stream whose first and last frames are lost") {
  ok("head -c -1000 scene.mda > bad.mda; dd if=/dev/zero of=bad.mda bs=1 seek=50 count=9 "
     "conv=notrunc");
  REQUIRE(run("mdadec bad.mda --format f32 -o played.wav").status == 1);
  CHECK(sound("played.wav").length() == 192000);
  CHECK(run("mdaenc bad.mda -o mended.mda").status == 1);
  CHECK(largest_difference(render("mended.mda"), sound("played.wav")) == 0);
  CHECK(run("mdaenc bad.mda --frame-rate 24 -o reframed.mda").status == 1);
  CHECK(render("reframed.mda").length() == 192000);
}

TEST_CASE_FIXTURE(Show, "mdaenc warns of what it cannot keep true") {
  ok("mdaenc scene.mda --loudness -o loud.mda; mdaenc loud.mda --start 1 --loudness --strict -o "
     "a.mda");
  fails("mdaenc loud.mda --start 1 --strict -o x.mda", 1, "still that of the whole programme");
  fails("mdaenc loud.mda --slice-size 64 --strict -o x.mda", 1, "keeps its slices");
  write("outside.yaml", "entities: [{assetURI: 'file:six.wav', duration: 0.5}]");
  fails("mdaenc outside.yaml --loudness --strict -o x.mda", 1,
        "leaves out the audio that is outside");
}

TEST_CASE_FIXTURE(Shell, "a change of sample rate is named") {
  write("a.wav", noises(1, 100));
  write("b.wav", Sound{{noise(100, 1)}, 96000});
  ok("{ mdaenc a.wav -o -; mdaenc b.wav -o -; } > both.mda");
  fails("mdadec both.mda -o x.wav", 1, "the sample rate changes from 48000 Hz to 96000 Hz");
}

TEST_CASE_FIXTURE(Shell, "a JSON dump encodes to the same bytes, and an edit takes effect") {
  ok("for n in minimal core broadcast hoa; do mdadump --json --audio $V/bitstream/$n.mda | mdaenc "
     "- -o - | cmp - $V/bitstream/$n.mda; done");
  ok("mdaenc '" + source_path("tests/samples/dump-v1.json") +
     "' -o - | cmp - $V/bitstream/broadcast.mda");
  ok("f=$V/bitstream/other-encoder.mda; cmp <(mdadump --json --audio $f | mdaenc - -o -) <(mdaenc "
     "$f -o -)");
  ok("mdadump --json --audio $V/bitstream/minimal.mda | sed 's/\"asset\": 1/&, \"azimuth\": 90/' > "
     "edited.json");
  CHECK(contains(ok("mdaenc edited.json -o - | mdadump - --fields").out,
                 "azimuth = 3072  (90.00 deg)"));
  fails("sed 's/\"asset\": 1/\"asset\": 2/' edited.json | mdaenc - -o x.mda", 1,
        "no asset with this id");
  fails("sed 's/\"version\": 1/\"version\": 2/' edited.json | mdaenc - -o x.mda", 1,
        "from a later release");
  fails("mdadump --json $V/bitstream/minimal.mda | mdaenc - -o x.mda", 1, "mdadump --json --audio");
}

TEST_CASE_FIXTURE(Show, "a stream is trimmed and re-framed to the sample") {
  const Sound whole = render("scene.mda");
  ok("mdaenc scene.mda -o - | cmp - scene.mda");
  ok("mdaenc scene.mda --start 1.0003125 --duration 2 --frame-rate 29.97 --verify -o cut.mda; "
     "mdadump --check --strict cut.mda");
  const std::string summary = ok("mdadump cut.mda").out;
  CHECK(contains(summary, "60 of 1601 to 1602 samples"));
  CHECK(contains(summary, "\"Bee\""));
  CHECK(largest_difference(render("cut.mda").channels[0],
                           part_of(whole.channels[0], 48015, 96000)) < 0.002);
}

TEST_CASE_FIXTURE(Shell, "re-framing keeps what it does not understand") {
  ok("mdaenc $V/bitstream/other-encoder.mda --frame-size 50 -o cut.mda");
  const std::string fields = ok("mdadump --fields cut.mda").out;
  for (const std::string part : {"unknown = 7f", "unknown = 82010203", "payload = c0ffee",
                                 "unknown tail = a1b2", "offset = 1099511627826"}) {
    CHECK_MESSAGE(contains(fields, part), part);
  }
}

TEST_CASE_FIXTURE(Shell, "external assets come only from --assets") {
  write("outside.wav", noises(1, 500));
  encode("entities: [{assetURI: 'file:../outside.wav', assetOffset: 5, duration: 0.01}]");
  ok("mkdir empty");
  CHECK(contains(ok("mdadec scene.mda -o a.wav --assets empty").err, "outside the stream"));
  CHECK(rms(sound("a.wav").channels[0]) == 0);
  CHECK(render("scene.mda --layout mono --assets .").channels[0] == part_of(noise(500, 1), 5, 480));
}

TEST_CASE_FIXTURE(Shell, "mdadump lists and checks") {
  const std::string packets = ok("mdadump --packets --frames 1:2 $V/bitstream/core.mda").out;
  CHECK(contains(packets, "frame  offset 187"));
  CHECK(!contains(packets, "frame  offset 0"));
  CHECK(contains(ok("mdadump --fields $V/bitstream/minimal.mda").out,
                 "     119.5    16    crc = 0x00a0\n"));
  const Outcome checked =
      run("mdadump --check --json --profile baseline $V/bitstream/broadcast.mda");
  CHECK(checked.status == 1);
  CHECK(contains(
      checked.out,
      R"({"code": "profile-objects", "severity": "error", "frame": 0, "byteOffset": 0, "field": "maxNumberObjects", "clause": "7.5.2")"));
  CHECK(run("mdadump --check $V/bitstream/other-encoder.mda").status == 0);
  CHECK(run("mdadump --check --strict $V/bitstream/other-encoder.mda").status == 1);
}

}  // namespace
}  // namespace mda::test
