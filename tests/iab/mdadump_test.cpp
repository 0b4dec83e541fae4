// mdadump on IAB, whose frames are spelt out here bit by bit.
#include <doctest/doctest.h>

#include "iab/wrapping.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

using namespace wrapping;

/// Pairs of a width and a value, padded to a byte.
std::string packed(const std::vector<std::pair<unsigned, unsigned>>& fields) {
  std::string bytes;
  unsigned count = 0;
  for (const auto& [width, value] : fields) {
    for (unsigned bit = width; bit-- != 0; ++count) {
      if (count % 8 == 0) bytes += '\0';
      if ((value >> bit & 1) != 0)
        bytes.back() = static_cast<char>(bytes.back() | 0x80 >> count % 8);
    }
  }
  return bytes;
}

/// A quarter of full scale, at 1 kHz.
std::string square_wave() {
  std::string samples;
  for (int i = 0; i < 480; ++i) samples += i % 48 < 24 ? hex("000020") : hex("0000e0");
  return samples;
}

/// At 100 fps: a track, a bed of L and R with a child for 5.1, an object, tool info and user data.
std::string described_frame(const std::string& extra = "") {
  const std::string child =
      packed({{8, 2}, {1, 1}, {8, 1}, {4, 1}, {4, 2}, {8, 1}, {3, 0}, {10, 0x180}}) + hex("01 00");
  const std::string bed = packed({{8, 1},
                                  {1, 0},
                                  {4, 2},
                                  {4, 0},
                                  {8, 1},
                                  {3, 0},
                                  {4, 4},
                                  {8, 1},
                                  {2, 2},
                                  {10, 64},
                                  {1, 0},
                                  {10, 0x180}}) +
                          "\x84"
                          "Music\x1b[2J" +
                          hex("00 01") + element(0x10, child);
  const std::string object = packed({{8, 7},
                                     {8, 1},
                                     {2, 0},
                                     {2, 0},
                                     {3, 1},
                                     {16, 49151},
                                     {16, 32767},
                                     {16, 0},
                                     {2, 0},
                                     {2, 0},
                                     {8, 51},
                                     {6, 0},
                                     {1, 0}}) +
                             hex("01 00");
  return bare_frame(hex("01 17 03") + number(extra.empty() ? 5 : 6, 1) +
                        element(0x400, "\1" + square_wave()) + element(0x10, bed) +
                        element(0x40, object) + element(0x100, "urn:\x1b</script>" + hex("00")) +
                        element(0x101, hex("060e2b34 01020304 05060708 090a0b0c ffff")) + extra,
                    "");
}

std::vector<std::string> described_frames() {
  return std::vector<std::string>(50, described_frame());
}

void check_has(const std::string& text, std::initializer_list<std::string> parts) {
  for (const std::string& part : parts)
    CHECK_MESSAGE(contains(text, part), part, "\n", text.substr(0, 6000));
  CHECK(!contains(text, "\x1b"));
}

TEST_CASE("the summary is in IAB's own terms, from a file or a pipe") {
  const Shell shell;
  shell.write("x", imf_file(described_frames(), 100));
  const Outcome text = shell.ok("mdadump x");
  check_has(text.out, {"IAB, in an IMF track file", "24000 samples at 48000 Hz, 24 bits",
                       "50 at 100 fps", "PCM, up to 1 track", "cinema limit of 187500", ": L R\n",
                       "id 2 in place of bed 1, only for 5.1: C", "Objects: 1, up to 1 at once",
                       "bed gain, child beds, conditional beds, spread\n", "Tool: \"urn:",
                       "urn:smpte:ul:060e2b34.01020304.05060708.090a0b0c (50 times, 100 bytes"});
  CHECK(text.err.empty());
  CHECK(shell.ok("cat x | mdadump -").out == text.out);
  check_has(shell.ok("mdadump x --json").out,
            {R"("iab-summary")", R"("samples": 24000)", R"("channels": ["L", "R"])",
             R"("bitRate": )" + std::to_string(800 * described_frame().size())});
  check_has(shell.ok("mdadump x --loudness").out, {"IAB, in", "Measured on stereo: -"});
  shell.ok("mdadump x --json --audio > x.json && mdaenc x.json -o x.mda");
  CHECK(shell.render("x.mda --layout stereo").channels ==
        shell.render("x --layout stereo").channels);
}

TEST_CASE("the listings give IAB's fields and elements, for the frames that were chosen") {
  const Shell shell;
  shell.write("x", joined(described_frames()));
  const std::size_t start = 3 * described_frame().size();
  const std::string fields = shell.ok("mdadump x --fields --frames 3:4").out;
  check_has(fields,
            {"frame = 3\n", std::to_string(start + 15) + ".4     4      frameRate = 7  (100 fps)",
             "channelId = 4  (R)", "gain.code = 64  (-6.02 dB)", "useCase = 1  (5.1)",
             "subBlock0.x = 49151  (0.5000)", "subBlock0.spread.width = 51  (0.2000)",
             "subBlock1.present = 0", "description.text = \"Music"});
  CHECK(!contains(fields, "frame = 2"));
  CHECK(!contains(fields, "frame = 4"));
  check_has(shell.ok("mdadump x --packets --frames 3").out,
            {std::to_string(start + 18) + "     1447      AudioDataPCM  audioId 1\n"});
}

TEST_CASE("no view calls a damaged file fine") {
  const Shell shell;
  std::vector<std::string> frames = described_frames();
  shell.write("good", cinema_file(frames, 100));
  CHECK(shell.ok("mdadump good --check").out == "good: valid: 0 errors, 0 warnings\n");
  shell.fails("mdadump good --check --profile main", 2, "this is IAB");

  frames[2][0] = 9;
  shell.write("x", joined(frames));
  const std::string place = "frame 2, byte " + std::to_string(2 * frames[0].size());
  for (const char* view : {"", "--check", "--fields", "--packets", "--loudness"}) {
    const Outcome outcome = shell.run(std::string("mdadump x ") + view);
    CHECK(outcome.status == 1);
    check_has(outcome.err + outcome.out, {place});
  }
  for (const char* view :
       {"--json", "--json --check", "--json --audio", "--html x.html; cat x.html"})
    check_has(shell.run(std::string("mdadump x ") + view).out, {R"("errors": 1)", "iab-framing"});
  CHECK(!contains(shell.text("x.html"), "urn:\x1b</script>"));

  shell.write("locked",
              header(cinema_descriptor, 1) + klv(hex("060e2b34 02040101 0d010301 027e0100"), "?"));
  for (const char* view : {"", "--check", "--fields", "--html locked.html"})
    shell.fails(std::string("mdadump locked ") + view, 1, "encrypted");
}

TEST_CASE("the check decodes even audio that nothing plays, and warns of what it cannot know") {
  const Shell shell;
  shell.write("x", described_frame() + described_frame(element(0x200, hex("09 0002 10 00"))));
  const Outcome dlc = shell.run("mdadump x --check");
  CHECK(dlc.status == 1);
  check_has(dlc.out, {"frame 1, byte ", "audio 9", "NOT valid"});

  shell.write("x", described_frame(element(0x41, "?")));
  check_has(shell.ok("mdadump x --check").out, {"the id 0x41 is unknown", "0 errors, 1 warning"});
  shell.write("x", described_frame(hex("00 00")));
  check_has(shell.run("mdadump x --check").out, {"zeros where an element", "NOT valid"});
}

TEST_CASE("a folder is read as its frames, and no output replaces one") {
  const Shell shell;
  shell.ok("mkdir reel empty");
  shell.write("reel/a_9.iab", described_frame());
  shell.write("reel/a_10.iab", described_frame());
  check_has(shell.ok("mdadump reel/").out, {"a folder of frames", "2 at 100 fps"});
  shell.fails("mdadump empty", 1, "this is a folder, not a file");
  for (const char* command : {"mdaenc reel -f -o", "mdadec reel -f -o", "mdadump reel -f --html"})
    shell.fails(command + std::string(" reel/a_10.iab"), 2, "the same file as the input");
}

TEST_CASE("live pipes are not kept waiting by the search for a format") {
  const Shell shell;
  shell.write("x", joined(described_frames()));
  shell.ok("mdaenc x -o x.mda");
  // The shell holds the pipe open, so a tool that waited for more would never end.
  shell.ok("mkfifo a b");
  shell.ok("exec 3<>a; head -c 30000 x >&3; timeout 60 mdadump a --packets --frames 0");
  shell.ok("exec 3<>b; head -c 30000 x.mda >&3; timeout 60 mdadump b --packets --frames 0");
}

}  // namespace
}  // namespace mda::test
