#include <doctest/doctest.h>

#include "adm/masters.hpp"

namespace mda::test {
namespace {

struct Timed : Masters {
  /// As ffmpeg writes it, in samples since midnight.
  void write_bwf(std::uint64_t time_reference, int rate = 48000) const {
    ok(
        fmt::format("ffmpeg -v error -y -i in.wav -ar {} -c:a pcm_s24le -write_bext 1 "
                    "-metadata time_reference={} bwf.wav",
                    rate, time_reference));
  }

  std::string time_reference_of(const std::string& file) const {
    return ok("ffprobe -v error -show_entries format_tags=time_reference -of csv=p=0 " + file).out;
  }
};

TEST_CASE_FIXTURE(Timed, "a master at 1:00:00 stays there through MDA, to WAV and to ADM") {
  write_bwf(172'800'000);
  CHECK(contains(ok("mdaenc bwf.wav -o m.mda").err, "starts at 1:00:00.000"));
  ok("mdadec m.mda -o out.wav; mdadec m.mda --to adm -o adm.wav");
  CHECK(largest_difference(sound("out.wav"), sound("in.wav")) == 0);
  CHECK(time_reference_of("out.wav") == "172800000\n");
  CHECK(time_reference_of("adm.wav") == "172800000\n");
  CHECK(contains(text("adm.wav"), R"(start="01:00:00.00000")"));
  ok("mdadec m.mda --start 0.05 -fo out.wav");
  CHECK(time_reference_of("out.wav") == "172802400\n");
}

TEST_CASE_FIXTURE(Timed, "a time reference is counted at its own file's rate") {
  write_bwf(3600ULL * 44100, 44100);
  ok("mdaenc bwf.wav -o m.mda; mdadec m.mda -o out.wav");
  CHECK(time_reference_of("out.wav") == "172800000\n");
}

TEST_CASE_FIXTURE(Timed, "a scene says which time references it has not used") {
  write_bwf(172'848'000);
  ok("mv bwf.wav late.wav");
  write_bwf(3600ULL * 44100, 44100);
  const auto notes_on = [this](const std::string& scene) {
    write("s.yaml", scene);
    return ok("mdaenc s.yaml -fo s.mda --strict").err;
  };
  const std::string stems = "entities: [{audio: bwf.wav, channel: 1}, {audio: late.wav, channel: 1";
  const std::string unplaced = notes_on(stems + "}]");
  CHECK(contains(unplaced, "time references are 1:00:00.000 and 1:00:01.000"));
  CHECK(contains(unplaced, "firstSample: 172800000"));
  const std::string placed = notes_on("firstSample: 172800000\n" + stems + ", start: 1}]");
  CHECK(!contains(placed, "1:00:0"));
}

TEST_CASE_FIXTURE(Timed, "a stem that starts after the scene's end is a loss") {
  write("s.yaml", "duration: 1\nentities: [{type: bed, audio: in.wav, start: 1.5}]");
  fails("mdaenc s.yaml -o s.mda --strict", 1, "s.yaml:2: in.wav starts after");
}

TEST_CASE_FIXTURE(Timed, "a master with priorities can be trimmed in the middle of a ramp") {
  const std::string priority = "<importance>5</importance>";
  make(adm_of(
      adm_object(1, plays(1)) +
      formats(1, adm_block(at_azimuth(30) + priority, "rtime='00:00:00.0' duration='00:00:00.01'") +
                     adm_block(at_azimuth(-30) + priority,
                               "rtime='00:00:00.01' duration='00:00:00.09'"))));
  ok("mdaenc m.wav -o whole.mda; mdaenc m.wav --start 0.05 -o part.mda; mdadump --check part.mda");
  CHECK(largest_difference(render("part.mda"), render("whole.mda --start 0.05")) < 0.002);
}

TEST_CASE_FIXTURE(Timed, "an ADM programme's start becomes the programme's start") {
  make(replaced(plain_xml, R"(ID="APR_1001")", R"(ID="APR_1001" start="10:00:00.50000")"));
  ok("mdaenc m.wav -o m.mda; mdadec m.mda -o through.wav; mdadec m.wav -o direct.wav");
  CHECK(time_reference_of("through.wav") == "1728024000\n");
  CHECK(time_reference_of("direct.wav") == "1728024000\n");
  expect_on_left(signal);
}

TEST_CASE_FIXTURE(Timed, "timecode in options follows the stream's rate, or a stated one") {
  const auto samples_skipped = [this](const std::string& options) {
    return length - render("m.mda " + options).length();
  };
  for (const auto& [rate, samples] : {std::pair{"24", 2000}, {"25", 1920}, {"23.976", 2002}}) {
    ok(fmt::format("mdaenc in.wav -fo m.mda --frame-rate {}", rate));
    CHECK(samples_skipped("--start 00:00:00:01") == samples);
  }
  CHECK(samples_skipped("--start 00:00:00:01 --frame-rate 50") == 960);
}

TEST_CASE_FIXTURE(Timed, "drop-frame timecode skips two numbers at the minute") {
  write("long.wav", Sound{{Signal(61 * 48000)}});
  ok("mdaenc long.wav --frame-rate 29.97 -o m.mda");
  // 00:01:00;02 is frame 1800, of 1601.6 samples each.
  CHECK(render("m.mda --start '00:01:00;02'").length() == 61 * 48000 - 2'882'880);
}

}  // namespace
}  // namespace mda::test
