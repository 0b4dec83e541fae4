// Files whose headers and contents disagree, as recorders, taggers and cat leave them.
#include <doctest/doctest.h>
#include <sndfile.h>

#include <cmath>
#include <filesystem>
#include <fstream>

#include "audio/audio_file.hpp"
#include "audio/riff.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

class OddFiles : public Shell {
 public:
  [[nodiscard]] std::string bytes_as(int format) const {
    write("clean", stereo, format);
    return text("clean");
  }

  static std::string number(std::uint64_t value, std::size_t size) {
    std::string bytes;
    append_little_endian(bytes, value, size);
    return bytes;
  }

  /// By name, from a pipe and in a scene. With no warning given, there must be none.
  void expect_whole(const std::string& bytes, const std::string& warning = "") const {
    write("odd", bytes);
    write("scene.yaml", "entities: [{type: bed, audio: odd}]");
    for (const std::string command : {"mdaenc odd", "cat odd | mdaenc -", "mdaenc scene.yaml"}) {
      const std::string said =
          ok(command + " -fo odd.mda" + (warning.empty() ? " --strict" : "")).err;
      CHECK_MESSAGE(contains(said, warning), command, ": ", said);
      CHECK(largest_difference(render("odd.mda"), stereo) == 0);
    }
  }

  Sound stereo = noises(2, 2000, 16);
  std::string tag = std::string("ID3\3\0\0\0\0\x10\0", 10) + std::string(2048, '\0');
};

TEST_CASE_FIXTURE(OddFiles, "tags before and after a file of any format change nothing") {
  for (const int container :
       {SF_FORMAT_WAV, SF_FORMAT_FLAC, SF_FORMAT_AIFF, SF_FORMAT_CAF, SF_FORMAT_W64})
    expect_whole(tag + tag + bytes_as(container | SF_FORMAT_PCM_16) + "TAG" +
                 std::string(125, 'a'));
  write("cut", tag.substr(0, 99));
  fails("mdaenc cut -o x.mda", 1, "cut short inside its ID3 tag");
}

TEST_CASE_FIXTURE(OddFiles,
                  "audio past a stale size, or in several chunks, is read with a warning") {
  const std::string wav = bytes_as(SF_FORMAT_WAV | SF_FORMAT_PCM_16);
  const std::string head = wav.substr(0, 40);
  const std::string samples = wav.substr(44);
  expect_whole(head + number(400, 4) + samples, "declares 400 bytes of audio, but 8000");
  expect_whole(head + number(400, 4) + samples + "LIST" + number(4, 4) + "INFO", "is stale");
  expect_whole(head + number(400, 4) + samples.substr(0, 400) + "data" + number(7600, 4) +
                   samples.substr(400),
               "2 chunks of audio");
  expect_whole(wav + wav, "joined to another");
  std::string w64 = bytes_as(SF_FORMAT_W64 | SF_FORMAT_PCM_16);
  expect_whole(w64 + "levl" + std::string(12, 'x') + number(32, 8) + std::string(8, '\x7F'));
  expect_whole(w64.replace(w64.find("data") + 16, 8, number(424, 8)), "is stale");
  std::string flac = bytes_as(SF_FORMAT_FLAC | SF_FORMAT_PCM_16);
  write("two.flac", flac + flac);
  fails("mdaenc two.flac -o x.mda", 1, "a second FLAC stream");
  expect_whole(flac.replace(24, 2, "\1\1"), "declares 257 samples, but 2000");
}

TEST_CASE_FIXTURE(OddFiles, "a size that has wrapped past 4 GiB is put right") {
  constexpr std::uint64_t wrap = std::uint64_t{1} << 32;
  const std::string wav = bytes_as(SF_FORMAT_WAV | SF_FORMAT_PCM_16);
  write("long.wav", wav.substr(0, 44));
  std::filesystem::resize_file(path("long.wav"), 44 + wrap);
  std::ofstream(path("long.wav"), std::ios::app) << wav.substr(44) << "LIST" << number(0, 4);
  AudioFile file{InputFile(path("long.wav"))};
  CHECK(file.format().length == wrap / 4 + 2000);
  CHECK(contains(file.warnings().at(0), "wrapped past 4 GiB"));
  file.skip(wrap / 4 + 1999);
  Signal last(4);
  REQUIRE(file.read(last) == 1);
  CHECK(last[1] == stereo.channels[1].back());
}

TEST_CASE_FIXTURE(OddFiles, "a CAF file may have large chunks, and audio of no stated size") {
  std::string caf = bytes_as(SF_FORMAT_CAF | SF_FORMAT_PCM_16);
  const std::size_t data = caf.find("data");
  expect_whole(std::string(caf).insert(
      data, "free" + number(0x020000000000, 8) + std::string(0x20000, '\0')));
  expect_whole(caf.replace(data + 4, 8, number(UINT64_MAX, 8)));
}

TEST_CASE_FIXTURE(OddFiles, "ALAC from libsndfile's encoder is exact at every word length") {
  // Tones, since that encoder spoils noise at 20 and 24 bits: FFmpeg cannot get it back either.
  for (int n = 0; n < 2000; ++n) {
    for (int i = 0; i < 2; ++i)
      stereo.channels[i][n] = std::trunc(8000 * std::sin(0.05 * n + i)) / 32768;
  }
  for (const int codec :
       {SF_FORMAT_ALAC_16, SF_FORMAT_ALAC_20, SF_FORMAT_ALAC_24, SF_FORMAT_ALAC_32}) {
    CAPTURE(codec);
    write("a.caf", stereo, SF_FORMAT_CAF | codec);
    CHECK(largest_difference(render("<(mdaenc a.caf --strict -o -)"), stereo) == 0);
  }
}

TEST_CASE_FIXTURE(OddFiles, "joined MP3 files play in turn, and damage is reported by us alone") {
  const std::string mp3 = bytes_as(SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III);
  const Signal once = render("<(mdaenc clean -o -)").channels[0];
  REQUIRE(once.size() == 2000);
  Signal twice = once;
  twice.insert(twice.end(), once.begin(), once.end());
  write("two.mp3", tag + mp3 + tag + mp3);
  CHECK(ok("mdaenc two.mp3 -qo two.mda --strict").err.empty());
  CHECK(largest_difference(render("two.mda").channels[0], twice) == 0);
  write("junk.mp3", mp3 + std::string(3000, 'x') + mp3);
  const std::string said = ok("mdaenc junk.mp3 -o junk.mda 2>&1 | grep -v '^mdaenc: ' || true").out;
  CHECK_FALSE(contains(said, "Note:"));
  fails("mdaenc junk.mp3 --strict -o x.mda", 1, "3000 bytes between or after its MPEG frames");
}

TEST_CASE_FIXTURE(OddFiles, "an ADM master is read behind a tag and past a stale size") {
  write("in.wav", stereo);
  ok("mdaenc in.wav -o - | mdadec - --to adm -o master.wav");
  const Sound expected = render("master.wav");
  std::string master = text("master.wav");
  const std::vector<Chunk> chunks = read_chunks(InputFile(path("master.wav")));
  write("odd.wav", tag + master.replace(find_chunk(chunks, "data")->begin - 4, 4, number(600, 4)));
  CHECK(largest_difference(render("<(cat odd.wav)"), expected) == 0);
  CHECK(contains(ok("mdadump odd.wav").out, "ADM"));
  fails("mdadec odd.wav --strict -o x.wav", 1, "is stale");
  fails("mdaenc odd.wav --strict -o x.mda", 1, "is stale");
}

TEST_CASE_FIXTURE(OddFiles, "a cut file of any format that has a length is noticed") {
  for (const int format :
       {SF_FORMAT_NIST | SF_FORMAT_PCM_16, SF_FORMAT_VOC | SF_FORMAT_PCM_16,
        SF_FORMAT_CAF | SF_FORMAT_ALAC_16, SF_FORMAT_WAV | SF_FORMAT_IMA_ADPCM}) {
    const std::string whole = bytes_as(format);
    ok("mdaenc clean --strict -fo clean.mda");
    write("cut", whole.substr(0, whole.size() - 400));
    fails("mdaenc cut --strict -o x.mda", 1, "cut short");
  }
  stereo = noises(2, 96000, 16);
  const std::string ogg = bytes_as(SF_FORMAT_OGG | SF_FORMAT_VORBIS);
  write("cut", ogg.substr(0, ogg.rfind("OggS")));
  fails("mdaenc cut --strict -o x.mda", 1, "no end mark");
}

TEST_CASE_FIXTURE(Shell, "the second of two joined AIFF or Wave64 files is not lost in silence") {
  for (const int container : {SF_FORMAT_AIFF, SF_FORMAT_W64}) {
    write("one", noises(2, 480), container | SF_FORMAT_PCM_24);
    CHECK(contains(ok("cat one one > two; mdaenc two -fo m.mda").err, "warning"));
    CHECK(largest_difference(render("m.mda"), noises(2, 480)) == 0);
  }
}

}  // namespace
}  // namespace mda::test
