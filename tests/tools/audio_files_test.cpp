#include <doctest/doctest.h>
#include <fmt/core.h>
#include <sndfile.h>

#include <cmath>
#include <tuple>

#include "audio/audio_file.hpp"
#include "model/channels.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

TEST_CASE_FIXTURE(Shell, "a bed rendered to its own layout is bit-exact") {
  for (const StandardLayout& layout : standard_layouts()) {
    const std::string name(layout.name);
    CAPTURE(name);
    const Sound bed = noises(layout.channels().size(), 2500);
    write("bed.wav", bed);
    ok(
        fmt::format("mdaenc bed.wav -fo bed.mda --layout {0}; mdadump --check --strict bed.mda; "
                    "mdadec bed.mda -fo out.wav --layout {0}",
                    name));
    CHECK(largest_difference(sound("out.wav"), bed) == 0);
    if (layout.wav_mask == 0) continue;
    // Our own output's mask leads back to the same layout.
    CHECK(largest_difference(render("<(mdaenc out.wav -o -) --layout " + name), bed) == 0);
  }
}

TEST_CASE_FIXTURE(Shell, "integer PCM of every width and container is bit-exact") {
  const std::tuple<int, int, const char*> cases[] = {
      {SF_FORMAT_WAV | SF_FORMAT_PCM_16, 16, "s16"},
      {SF_FORMAT_WAV | SF_FORMAT_PCM_U8, 8, "s16"},
      {SF_FORMAT_WAVEX | SF_FORMAT_PCM_32, 32, "s32"},
      {SF_FORMAT_RF64 | SF_FORMAT_PCM_24, 24, "s24"},
      {SF_FORMAT_FLAC | SF_FORMAT_PCM_24, 24, "s32"},
      {SF_FORMAT_AIFF | SF_FORMAT_PCM_16, 16, "f32"},
      {SF_FORMAT_CAF | SF_FORMAT_PCM_32, 32, "s32"},
      {SF_FORMAT_WAV | SF_FORMAT_FLOAT, 24, "s24"}};
  for (const auto& each : cases) {
    CAPTURE(std::get<0>(each));
    const auto& [format, bits, output] = each;
    Sound stereo = noises(2, 4001, bits);
    stereo.sample_rate = bits == 16 ? 96000 : 48000;
    stereo.channels[0][7] = -1;
    write("in.dat", stereo, format);
    ok(std::string(
           "cat in.dat | mdaenc - -o - --verify | mdadec - --strict -fo out.wav --format ") +
       output);
    CHECK(largest_difference(sound("out.wav"), stereo) == 0);
    CHECK(sound("out.wav").sample_rate == stereo.sample_rate);
  }
}

TEST_CASE_FIXTURE(Shell, "WAV and BS.2051 orders differ, and a bed finds its channels in either") {
  const Sound bed = noises(8, 100);
  write("bed.wav", bed);
  ok("mdaenc bed.wav -o bed.mda");
  const Sound itu = render("bed.mda --layout 0+7+0");
  CHECK(itu.channels[4] == bed.channels[6]);
  CHECK(itu.channels[7] == bed.channels[5]);
  CHECK(render("<(mdaenc bed.wav --layout L,C,R,Lss,Rss,Lrs,Rrs,LFE -o -) --layout 7.1")
            .channels[3] == bed.channels[7]);
}

TEST_CASE_FIXTURE(Shell, "a WAV from a pipe has no sizes, and reads back whole") {
  write("in.wav", noises(1, 3001));
  ok("mdaenc in.wav -o - | mdadec - --layout mono -o - | tee piped.wav | mdaenc - -o again.mda");
  CHECK(largest_difference(render("again.mda --layout mono"), noises(1, 3001)) == 0);
  CHECK(largest_difference(render("<(mdaenc piped.wav -o -) --layout mono"), noises(1, 3001)) == 0);
}

TEST_CASE_FIXTURE(Shell, "several files are mixed in parallel") {
  write("a.wav", Sound{{Signal(100, 0.25)}});
  write("b.wav", Sound{{Signal(3000, 0.125)}});
  const Signal mix = render("<(mdaenc a.wav b.wav -o -) --layout mono").channels[0];
  CHECK(mix.size() == 3000);
  CHECK(mix[99] == 0.375);
  CHECK(mix[100] == 0.125);
}

TEST_CASE_FIXTURE(Shell, "other rates are resampled, in time and with a note") {
  write("in.wav", Sound{{tone(22050, 1000, 0.5, 44100)}, 44100});
  CHECK(
      contains(ok("mdaenc in.wav -o in.mda --strict").err, "resampling from 44100 Hz to 48000 Hz"));
  const Sound out = render("in.mda --layout mono");
  REQUIRE(out.length() == 24000);
  CHECK(largest_difference(part_of(out.channels[0], 1000, 22000),
                           part_of(tone(24000, 1000, 0.5), 1000, 22000)) < 1e-5);
}

TEST_CASE_FIXTURE(Shell,
                  "samples beyond full scale are clipped and reported, going in and coming out") {
  write("hot.wav", Sound{{{0.5, 1.5, -7, NAN}}}, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
  CHECK(contains(ok("mdaenc hot.wav -o hot.mda").err, "were clipped"));
  CHECK(render("hot.mda --layout mono").channels[0] == Signal{0.5, 1 - 0x1p-23, -1, 0});
  fails("mdaenc hot.wav -o strict.mda --strict", 1, "--strict");

  CHECK(contains(
      ok("mdaenc hot.wav hot.wav -qo - | mdadec - --layout mono --format s16 -o out.wav").err,
      "2 samples clipped, by up to 6.0 dB"));
  CHECK(sound("out.wav").channels[0] == Signal{1 - 0x1p-15, 1 - 0x1p-15, -1, 0});
}

TEST_CASE_FIXTURE(
    Shell, "frames follow the rate or the size asked for, and a URI makes them reproducible") {
  write("in.wav", noises(1, 8008));
  CHECK(contains(ok("mdaenc in.wav --frame-rate 29.97 -o - | mdadump -").out,
                 "5 of 1601 to 1602 samples, 5 slices"));
  CHECK(contains(ok("mdaenc in.wav --frame-size 4000 --pcm 32 -o - | mdadump -").out,
                 "3 of 4000 samples"));
  ok("cmp <(mdaenc in.wav --program-uri urn:a:b -o -) <(cat in.wav | mdaenc - --program-uri "
     "urn:a:b -o -)");
  CHECK(run("cmp <(mdaenc in.wav -o -) <(mdaenc in.wav -o -)").status == 1);
}

TEST_CASE_FIXTURE(Shell, "bad audio is refused by its cause") {
  write("five.wav", noises(5, 100));
  write("a.wav", noises(1, 30000));
  write("a.flac", noises(1, 30000), SF_FORMAT_FLAC | SF_FORMAT_PCM_24);
  write("a.aiff", noises(1, 30000), SF_FORMAT_AIFF | SF_FORMAT_PCM_24);
  write("none.wav", Sound{{{}}});
  ok("for f in a.*; do head -c 50000 $f > cut-$f; done; head -c 30 a.wav > stub.wav; : > empty; "
     "head -c 999 /dev/zero > zeros");
  fails("mdaenc five.wav -o x.mda", 1,
        "5 channels and no channel mask, so its layout is unknown; give --layout");
  fails("mdaenc five.wav --layout 5.1 -o x.mda", 1, "has 5 channels, but layout \"5.1\" has 6");
  fails("mdaenc five.wav --layout 5,1 -o x.mda", 2,
        "unknown layout \"5,1\"; did you mean \"5.1\"?");
  for (const std::string name : {"cut-a.wav", "cut-a.flac", "cut-a.aiff", "stub.wav"}) {
    fails("mdaenc " + name + " -o x.mda", 1, "cut short");
    fails("cat " + name + " | mdaenc - -o x.mda", 1, "cut short");
  }
  fails("mdaenc none.wav -o x.mda", 1, "no audio");
  fails("mdaenc empty -o x.mda", 1, "empty: the file is empty");
  fails("mdaenc zeros -o x.mda", 1, "zeros: cannot read this as audio");
  fails("mdaenc absent.wav -o x.mda", 3, "absent.wav: cannot open: No such file");
}

TEST_CASE_FIXTURE(Shell, "audio that libsndfile would quietly shorten is refused") {
  for (const int format :
       {SF_FORMAT_W64 | SF_FORMAT_PCM_16, SF_FORMAT_AU | SF_FORMAT_PCM_16,
        SF_FORMAT_CAF | SF_FORMAT_PCM_16, SF_FORMAT_WAV | SF_FORMAT_PCM_16 | SF_ENDIAN_BIG,
        SF_FORMAT_OGG | SF_FORMAT_OPUS, SF_FORMAT_OGG | SF_FORMAT_VORBIS}) {
    CAPTURE(format);
    write("whole", noises(1, 48000), format);
    ok("mdaenc whole -fo whole.mda; head -c -100 whole > cut");
    fails("mdaenc cut -o x.mda", 1, "cut: the file is cut short");
  }
  fails("cat whole whole | mdaenc - -o x.mda", 1, "a second Ogg stream starts here");
}

TEST_CASE_FIXTURE(Shell, "audio in a codec that cannot seek is skipped by reading") {
  write("gsm.wav", noises(1, 6400), SF_FORMAT_WAV | SF_FORMAT_GSM610);
  AudioFile file{InputFile(path("gsm.wav"))};
  file.skip(3000);
  Signal found(100);
  REQUIRE(file.read(found) == 100);
  CHECK(found == part_of(sound("gsm.wav").channels[0], 3000, 100));
}

TEST_CASE_FIXTURE(Shell, "an MP3 is read to its end, with or without a stated length") {
  Signal loud_then_silent = noise(48000, 1);
  loud_then_silent.resize(240000);
  write("a.mp3", Sound{{loud_then_silent}}, SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III);
  CHECK(render("<(mdaenc a.mp3 -o -)").length() == 240000);
  const std::string whole = text("a.mp3");
  write("cut.mp3", whole.substr(0, whole.size() / 2));
  fails("mdaenc cut.mp3 -o x.mda", 1, "cut short");
  // The first frame holds only the length.
  write("bare.mp3", whole.substr(whole.find(whole.substr(0, 2), 4)));
  CHECK(render("<(mdaenc bare.mp3 -o -)").length() >= 240000);
}

TEST_CASE_FIXTURE(Shell, "the layouts that AIFF and FLAC state are followed") {
  using namespace std::string_literals;
  using Speakers = std::vector<std::uint32_t>;
  const auto speakers = [this](const std::string& name) {
    return AudioFile(InputFile(path(name))).format().speakers;
  };
  write("plain.aiff", noises(6, 100), SF_FORMAT_AIFF | SF_FORMAT_PCM_24);
  const auto tagged = [this](char tag, char mask) {
    const std::string layout{0, tag, 0, mask != 0 ? '\0' : '\6', 0, 0, 1, mask, 0, 0, 0, 0};
    write("a.aiff", text("plain.aiff").insert(12, "CHAN\0\0\0\x0C"s + layout));
    return "a.aiff";
  };
  CHECK(speakers(tagged(123, 0)) == Speakers{1, 4, 2, 0x10, 0x20, 8});
  CHECK(speakers(tagged(1, 0x37)) == Speakers{1, 2, 4, 0x10, 0x20, 0x100});
  tagged(99, 0);
  fails("mdaenc a.aiff -o x.mda", 1, "states a layout that is not known; give --layout");

  write("a.flac", noises(4, 100), SF_FORMAT_FLAC | SF_FORMAT_PCM_24);
  CHECK(speakers("a.flac") == Speakers{1, 2, 0x10, 0x20});
  const std::string comments =
      "\4\0\0\x31\0\0\0\0\1\0\0\0\x25\0\0\0"s + "WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0xF";
  write("b.flac", text("a.flac").insert(42, comments));
  CHECK(speakers("b.flac") == Speakers{1, 2, 4, 8});
}

TEST_CASE_FIXTURE(Shell, "a Wave64 file with the sizes that FFmpeg leaves in a pipe reads whole") {
  write("a.w64", noises(1, 1000), SF_FORMAT_W64 | SF_FORMAT_PCM_24);
  std::string bytes = text("a.w64");
  bytes.replace(16, 8, std::string(8, '\xFF'));
  bytes.replace(bytes.find("data") + 16, 8, std::string(7, '\xFF') + '\x7F');
  write("a.w64", bytes);
  CHECK(largest_difference(render("<(mdaenc a.w64 -o -) --layout mono"), noises(1, 1000)) == 0);
}

}  // namespace
}  // namespace mda::test
