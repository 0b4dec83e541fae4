// FFmpeg shares no code with us. What it writes must read as it reads it, and the other way round.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "audio/audio_file.hpp"
#include "audio/riff.hpp"
#include "support/error.hpp"
#include "support/text/words.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

Sound decoded_from(const std::string& path, std::uint64_t first = 0) {
  AudioFile file{InputFile(path)};
  const std::size_t channels = file.format().channels;
  Sound sound{std::vector<Signal>(channels), static_cast<int>(file.format().sample_rate)};
  file.skip(first);
  Signal block(1000 * channels);
  while (const std::size_t count = file.read(block)) {
    for (std::size_t i = 0; i < count * channels; ++i)
      sound.channels[i % channels].push_back(block[i]);
  }
  CHECK(file.warnings() == std::vector<std::string>{});
  return sound;
}

/// A lone pair of surrounds is the same pair, whether it is called back or side.
std::vector<std::uint32_t> with_surrounds_at_back(std::vector<std::uint32_t> speakers) {
  if (std::count(speakers.begin(), speakers.end(), 0x10U) != 0) return speakers;
  std::replace(speakers.begin(), speakers.end(), 0x200U, 0x10U);
  std::replace(speakers.begin(), speakers.end(), 0x400U, 0x20U);
  return speakers;
}

class Ffmpeg : public Shell {
 public:
  /// The name gives the codec and the container, as in "5.1-pcm_s16le.wav".
  void add(const std::string& prefix, std::string_view kind, const std::string& options) {
    names.push_back(fmt::format("{}-{}", prefix, kind));
    const std::string_view codec = kind.substr(0, kind.find('.'));
    outputs_ += fmt::format(" {} -c:a {} '{}'", options, codec, names.back());
  }

  /// Makes all the files in one run, and decodes them to "NAME.ref.wav" in another.
  void write_and_decode(const std::string& inputs) {
    ok("ffmpeg -v error " + inputs + outputs_);
    std::string sources;
    std::string targets;
    for (std::size_t i = 0; i < names.size(); ++i) {
      // Its own Opus decoder is not bit-exact with the reference.
      sources += fmt::format(
          " {} -i '{}'", contains(names[i], "opus") ? "-request_sample_fmt flt -c:a libopus" : "",
          names[i]);
      targets += fmt::format(" -map {} -c:a pcm_f64le '{}.ref.wav'", i, names[i]);
    }
    ok("ffmpeg -v error" + sources + targets);
  }

  /// A different tone in each channel.
  static std::string tones(std::string_view layout, std::size_t channels, double seconds) {
    std::string terms;
    for (std::size_t i = 0; i < channels; ++i)
      terms += fmt::format("{}0.1*sin(2*PI*{}*t)", i == 0 ? "" : "|", 61 + 47 * i);
    return fmt::format(" -f lavfi -i 'aevalsrc={}:c={}:s=48000:d={}'", terms, layout, seconds);
  }

  /// Lossless codecs are exact. Two decoders of a lossy one differ by their rounding, and FFmpeg's
  /// for MP2 has 16 bits. It drops the last 128 samples of Vorbis, so there the source is the
  /// guide.
  static void expect_same(const std::string& name, Signal ours, const Signal& theirs,
                          std::size_t source_length) {
    const bool is_lossy = contains(name, "-lib") || contains(name, "-mp2");
    if (contains(name, "vorbis")) {
      CHECK(ours.size() == source_length);
      ours.resize(std::max(theirs.size(), source_length - 128));
    }
    CHECK(ours.size() == theirs.size());
    CHECK(largest_difference(ours, theirs) <= (is_lossy ? 1e-4 : 0));
  }

  std::vector<std::string> names;

 private:
  std::string outputs_;
};

TEST_CASE_FIXTURE(Ffmpeg,
                  "each container, codec and rate reads as FFmpeg reads it, from any start") {
  const std::pair<std::string_view, std::string_view> kinds[] = {
      {"wav w64", "pcm_u8 pcm_s16le pcm_s24le pcm_s32le pcm_f32le pcm_f64le pcm_alaw pcm_mulaw"},
      {"aiff caf au",
       "pcm_s8 pcm_s16be pcm_s24be pcm_s32be pcm_f32be pcm_f64be pcm_alaw pcm_mulaw"},
      {"caf", "pcm_s16le pcm_s24le pcm_s32le pcm_f32le pcm_f64le alac"},
      {"aiff ircam", "pcm_s16le"},
      {"flac oga", "flac"},
      {"ogg", "libvorbis"},
      {"opus", "libopus"},
      {"mp3", "libmp3lame"},
      {"mp2", "mp2"}};
  for (const auto& [containers, codecs] : kinds) {
    for (const std::string_view container : split(containers, " ")) {
      for (const std::string_view codec : split(codecs, " "))
        add("48000", fmt::format("{}.{}", codec, container), "");
    }
  }
  for (const std::string rate : {"8000", "22050", "44100", "96000", "192000"}) {
    for (const char* kind :
         {"pcm_s24le.wav", "pcm_f32le.w64", "pcm_s16be.aiff", "alac.caf", "flac.oga"})
      add(rate, kind, "-ar " + rate);
    if (std::stoi(rate) < 48000) add(rate, "libmp3lame.mp3", "-ar " + rate);
  }
  add("rf64", "pcm_s24le.wav", "-rf64 always");
  add("16", "alac.caf", "-sample_fmt s16p");
  add("16", "flac.flac", "-sample_fmt s16");
  add("bare", "libmp3lame.mp3", "-write_xing 0 -write_id3v1 1 -metadata title=a");
  add("in", "libmp3lame.wav", "");
  write_and_decode(tones("stereo", 2, 0.3));
  for (const std::string& name : names) {
    CAPTURE(name);
    const Sound theirs = sound(name + ".ref.wav");
    Sound ours;
    CHECK_NOTHROW(ours = decoded_from(path(name)));
    if (ours.channels.empty()) continue;
    REQUIRE(ours.channels.size() == 2);
    CHECK(ours.sample_rate == theirs.sample_rate);
    for (const std::size_t i : {0, 1})
      expect_same(name, ours.channels[i], theirs.channels[i], 14400);
    for (const std::size_t first : {ours.length() / 3, ours.length() - 9, ours.length()}) {
      CHECK(largest_difference(decoded_from(path(name), first).channels[1],
                               part_of(ours.channels[1], first, ours.length() - first)) == 0);
    }
  }
}

TEST_CASE_FIXTURE(Ffmpeg, "each channel of each layout is the one that FFmpeg takes it for") {
  struct Layout {
    std::string name;
    std::size_t channels;
    std::string_view codecs;  ///< Beyond those that take any layout.
  };
  const Layout layouts[] = {{"2.1", 3, ""},
                            {"3.0", 3, "alac.caf libvorbis.ogg libopus.opus"},
                            {"3.0(back)", 3, ""},
                            {"4.0", 4, "alac.caf"},
                            {"quad", 4, "libvorbis.ogg libopus.opus"},
                            {"quad(side)", 4, ""},
                            {"3.1", 4, ""},
                            {"5.0", 5, "alac.caf libvorbis.ogg libopus.opus"},
                            {"5.0(side)", 5, ""},
                            {"4.1", 5, ""},
                            {"5.1", 6, "alac.caf libvorbis.ogg libopus.opus flac.oga"},
                            {"5.1(side)", 6, ""},
                            {"6.0", 6, ""},
                            {"6.0(front)", 6, "flac.oga"},
                            {"hexagonal", 6, ""},
                            {"6.1", 7, "libvorbis.ogg libopus.opus"},
                            {"6.1(back)", 7, "alac.caf"},
                            {"6.1(front)", 7, ""},
                            {"7.0", 7, ""},
                            {"7.0(front)", 7, ""},
                            {"7.1", 8, "libvorbis.ogg libopus.opus"},
                            {"7.1(wide)", 8, "alac.caf"},
                            {"7.1(wide-side)", 8, ""},
                            {"octagonal", 8, ""}};
  std::string inputs;
  int index = 0;
  for (const Layout& layout : layouts) {
    inputs += tones(layout.name, layout.channels, 0.1);
    const std::string kinds =
        "pcm_s24le.wav pcm_f32le.w64 pcm_s16be.aiff pcm_s16le.caf flac.flac " +
        std::string(layout.codecs);
    for (const std::string_view kind : split(kinds, " "))
      add(layout.name, kind, fmt::format("-map {}", index));
    ++index;
  }
  write_and_decode(inputs);
  for (const std::string& name : names) {
    CAPTURE(name);
    const std::uint64_t mask = little_endian(text(name + ".ref.wav"), 40, 4);
    std::vector<std::uint32_t> expected;
    for (std::uint32_t bit = 1; bit <= mask; bit <<= 1) {
      if ((mask & bit) != 0) expected.push_back(bit);
    }
    expected = with_surrounds_at_back(expected);
    const auto found = with_surrounds_at_back(AudioFile(InputFile(path(name))).format().speakers);
    const bool is_same =
        std::is_permutation(found.begin(), found.end(), expected.begin(), expected.end());
    CHECK(is_same);
    if (!is_same) continue;
    const Sound ours = decoded_from(path(name));
    const Sound theirs = sound(name + ".ref.wav");
    for (std::size_t i = 0; i < found.size(); ++i) {
      const auto place = std::find(expected.begin(), expected.end(), found[i]) - expected.begin();
      expect_same(name, ours.channels[i], theirs.channels[static_cast<std::size_t>(place)], 4800);
    }
  }
}

TEST_CASE_FIXTURE(Ffmpeg, "ALAC is exact for noise, which it cannot compress, silence and tones") {
  Sound in{{noise(9000, 1, 24, 0.99), noise(9000, 2, 24, 0.99)}};
  for (std::size_t i = 0; i < 2; ++i) {
    Signal& channel = in.channels[i];
    channel.resize(15000);
    for (const Signal& more : {noise(9000, 3, 16, 0.0001), tone(9000, 300, i == 0 ? 0.9 : 0.8)})
      channel.insert(channel.end(), more.begin(), more.end());
  }
  write("in.wav", in);
  add("24", "alac.caf", "");
  add("16", "alac.caf", "-sample_fmt s16p");
  add("mono", "alac.caf", "-ac 1");
  add("plain", "alac.caf", "-compression_level 0");
  write_and_decode("-i in.wav");
  for (const std::string& name : names)
    CHECK_MESSAGE(largest_difference(decoded_from(path(name)), sound(name + ".ref.wav")) == 0,
                  name);
}

TEST_CASE_FIXTURE(Ffmpeg, "what FFmpeg streams reads whole, and what we cannot decode is refused") {
  const Sound in = noises(2, 9000, 16);
  write("in.wav", in, 0);
  ok("ffmpeg -v error -i in.wav -f wav pipe:3 -f w64 pipe:4 -f aiff pipe:5 -f caf pipe:6 -f au "
     "pipe:7 "
     "-f flac pipe:8 -c:a aac a.m4a -c:a ac3 a.ac3 -c:a aac a.aac -c:a wavpack a.wv -c:a ac3 b.wav "
     "-c:a pcm_s16le a.voc -c:a adpcm_ima_qt b.caf 3>a.wav 4>a.w64 5>a.aiff 6>a.caf 7>a.au "
     "8>a.flac");
  for (const std::string name : {"a.wav", "a.w64", "a.aiff", "a.caf", "a.au", "a.flac"}) {
    CAPTURE(name);
    CHECK(largest_difference(render("<(cat " + name + " | mdaenc - --strict -o -)"), in) == 0);
  }
  for (const std::string name : {"a.m4a", "a.ac3", "a.aac", "a.wv", "b.wav", "a.voc", "b.caf"})
    fails("mdaenc " + name + " -o x.mda", 1, name + ": ");
}

TEST_CASE_FIXTURE(Ffmpeg, "FFmpeg reads our WAV files with the same samples on the same channels") {
  const std::tuple<std::string, std::size_t, std::string, std::string> cases[] = {
      {"stereo", 2, "s16", "FL+FR"},
      {"5.1", 6, "s24", "FL+FR+FC+LFE+BL+BR"},
      {"7.1", 8, "s32", "FL+FR+FC+LFE+BL+BR+SL+SR"},
      {"7.1.4", 12, "f32", "FL+FR+FC+LFE+BL+BR+SL+SR+TFL+TFR+TBL+TBR"}};
  for (const auto& [layout, channels, format, order] : cases) {
    const Sound bed = noises(channels, 1001, 16);
    write("bed.wav", bed);
    std::string by_name = order;
    std::replace(by_name.begin(), by_name.end(), '+', '|');
    ok(fmt::format(
        "mdaenc bed.wav --layout {0} -o - | mdadec - --layout {0} --format {1} -fo out.wav; "
        "ffmpeg -v error -y -guess_layout_max 0 -i out.wav -af 'channelmap={2}:{3}' -c:a pcm_f64le "
        "back.wav",
        layout, format, by_name, order));
    CHECK(largest_difference(sound("back.wav"), bed) == 0);
  }
}

}  // namespace
}  // namespace mda::test
