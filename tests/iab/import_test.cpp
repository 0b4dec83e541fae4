#include <doctest/doctest.h>

#include "iab/elements.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

using namespace std::string_literals;
namespace made = elements;

/// A stereo bed at 24 frames a second.
std::vector<std::string> stereo_frames(const Sound& sound) {
  std::vector<std::string> frames;
  for (std::size_t at = 0; at < sound.length(); at += 2000) {
    frames.push_back(
        made::frame({made::pcm(1, part_of(sound.channels[0], at, 2000)), made::bed({0, 4}),
                     made::pcm(2, part_of(sound.channels[1], at, 2000))}));
  }
  return frames;
}

/// The level of each channel, for a frame of one object with a signal of a quarter.
Signal levels_of(const Shell& shell, const made::Pan& pan, const std::string& layout) {
  shell.write("one.iab", made::frame({made::object(pan), made::pcm(1, Signal(2000, 0.25))}));
  Signal levels;
  for (const Signal& channel : shell.render("one.iab --layout " + layout).channels)
    levels.push_back(4 * channel.back());
  return levels;
}

TEST_CASE("a bed is bit-exact, and as long as it should be, at every rate and depth") {
  const std::vector<std::vector<std::size_t>> sizes_by_code = {{2000},
                                                               {1920},
                                                               {1600},
                                                               {1000},
                                                               {960},
                                                               {800},
                                                               {500},
                                                               {480},
                                                               {400},
                                                               {2002},
                                                               {1602, 1601, 1602, 1601, 1602},
                                                               {801, 801, 800, 801, 801}};
  const Shell shell;
  for (unsigned code = 0; code < sizes_by_code.size(); ++code) {
    for (const unsigned is_96k : {0U, 1U}) {
      std::vector<std::size_t> sizes = sizes_by_code[code];
      if (is_96k != 0) sizes[0] *= 2;
      if (is_96k != 0 && code == 10) sizes = {3204, 3203, 3203, 3203, 3203};
      if (is_96k != 0 && code == 11) sizes = sizes_by_code[10];
      const unsigned depth = (code + is_96k) % 2;
      const int bits = depth == 0 ? 16 : 24;
      Sound wanted{{{}, {}}};
      std::string stream;
      for (unsigned i = 2; i < 8; ++i) {
        std::vector<std::string> children = {made::bed({4, 0})};
        if (code >= 10) children.insert(children.begin(), made::element(0x800, made::plex(i % 5)));
        for (const unsigned side : {1U, 0U}) {
          const Signal signal = noise(sizes[i % sizes.size()], 2 * i + side, bits, 0.9);
          children.push_back(made::pcm(2 - side, signal, bits));
          wanted.channels[side].insert(wanted.channels[side].end(), signal.begin(), signal.end());
        }
        stream += made::frame(children, {code, is_96k, depth});
      }
      INFO("rate code ", code, is_96k != 0 ? " at 96 kHz" : "");
      shell.write("bed.iab", stream);
      shell.ok("mdaenc --strict bed.iab -fo bed.mda");
      const Sound heard = shell.render("bed.mda");
      CHECK(heard.sample_rate == (is_96k != 0 ? 96000 : 48000));
      CHECK(largest_difference(heard, wanted) == 0);
    }
  }
}

TEST_CASE("a range of IAB is that part of the whole, from a file or a pipe") {
  const Shell shell;
  const Signal signal = noise(std::size_t{72} * 2000, 1);
  std::string stream;
  for (std::size_t i = 0; i < 72; ++i) {
    const made::Pan pan{.x = static_cast<double>(i % 5) / 4, .y = static_cast<double>(i) / 72};
    stream += made::frame({made::object(pan), made::pcm(1, part_of(signal, 2000 * i, 2000))});
  }
  shell.write("long.iab", stream);
  Sound wanted = shell.render("long.iab --layout 5.1");
  for (Signal& channel : wanted.channels) channel = part_of(channel, 120'480, 12'000);
  const std::string range = " --start 2.51 --duration 0.25";
  CHECK(largest_difference(shell.render("long.iab --layout 5.1" + range), wanted) == 0);
  CHECK(largest_difference(shell.render("- --layout 5.1" + range + " < <(cat long.iab)"), wanted) ==
        0);
  shell.ok("mdaenc long.iab -o part.mda" + range);
  CHECK(residue(shell.render("part.mda --layout 5.1"), wanted) < -30);
  shell.fails("mdadec long.iab -o late.wav --start 60", 1, "leave nothing");
}

TEST_CASE("a damaged IAB frame is named, and becomes silence of its own length") {
  const Sound sound = noises(2, 8000);
  const Signal quiet(2000, 0.0);
  const std::string audio = made::pcm(1, quiet);
  std::string uncounted = made::frame({audio, made::bed({0})});
  uncounted[17] = 1;
  const std::pair<std::string, std::string> faults[] = {
      {made::frame({made::bed({0, 4}), audio}), "plays audio 2, which the frame lacks"},
      {made::frame({audio, audio}), "two audio elements have the id 1"},
      {made::frame({made::pcm(1, Signal(1999))}),
       "has 5997 bytes of PCM, but the frame needs 6000"},
      {made::frame({made::object({.gain = "11"}), audio}), "reserved prefix"},
      {made::frame({made::element(0x40, "\1\1")}), "runs past the end"},
      {made::frame({made::bed({0}), made::element(0x200, "\1\0\2\0\0"s)}), "into its DLC"},
      {made::frame({audio, "\0\0"s}), "zeros where an element should be"},
      {made::frame({audio, made::object({}, "\1", {"\0\0"s})}), "zeros where an element"},
      {uncounted, "after the elements that it counts"}};
  const Shell shell;
  for (const auto& fault : faults) {
    for (const std::size_t index : {0U, 2U}) {
      std::vector<std::string> frames = stereo_frames(sound);
      frames[index] = fault.first;
      shell.write("bad.iab", wrapping::joined(frames));
      const Outcome outcome = shell.run("mdadec bad.iab -fo out.wav");
      INFO(fault.second, "\n", outcome.err);
      CHECK(outcome.status == 1);
      CHECK(contains(outcome.err, "bad.iab: frame " + std::to_string(index) + ", byte "));
      CHECK(contains(outcome.err, fault.second));
      Sound wanted = sound;
      for (Signal& channel : wanted.channels) std::fill_n(&channel[2000 * index], 2000, 0.0);
      CHECK(largest_difference(shell.sound("out.wav"), wanted) == 0);
    }
  }
}

TEST_CASE("an MXF file that states another rate than its frames have gives a warning") {
  using namespace wrapping;
  const Shell shell;
  shell.write("25.mxf", imf_file({made::frame({made::pcm(1, Signal(1920)), made::bed({0})}, {1})}));
  CHECK(contains(shell.ok("mdadec 25.mxf -o 25.wav").err,
                 "states 24 frames a second, but its frames have 25"));
  CHECK(shell.sound("25.wav").length() == 1920);

  const auto with_track = [](const std::string& number) {
    const std::string track = klv(hex("060e2b34 02530101 0d010101 01013b00"),
                                  hex("4804 0004" + number + "4b01 0008 00005dc0 000003e9"));
    return header(imf_descriptor, 1) + track + partition(3) +
           klv(imf_essence, stereo_frames(noises(2, 2000))[0]) + footer();
  };
  shell.write("timecode.mxf", with_track("00000000"));
  shell.ok("mdadump timecode.mxf --check --strict");
  shell.write("essence.mxf", with_track("16010d01"));
  CHECK(contains(shell.ok("mdadump essence.mxf --check").out, "states 23.976 frames a second"));
}

TEST_CASE("notes on how a stream will sound are given only when a stream is made") {
  const Shell shell;
  shell.write("in.iab", made::frame({made::pcm(1, noise(2000, 1)), made::object({.y = 0.3})}));
  CHECK(contains(shell.ok("mdaenc in.iab -o in.mda").err, "--match"));
  CHECK(!contains(shell.ok("mdadec in.iab --to adm -o in.wav").err, "--match"));
  CHECK(contains(shell.ok("mdaenc in.wav -o adm.mda").err, "from the EAR's"));
  CHECK(!contains(shell.ok("mdadec in.wav --to iab -o adm.iab").err, "from the EAR's"));
}

TEST_CASE("IAB whose rate changes is refused") {
  const Shell shell;
  shell.write("two.iab", stereo_frames(noises(2, 2000))[0] + made::frame({}, {1}));
  shell.fails("mdaenc two.iab -o two.mda", 1, "frame 1, byte ");
}

TEST_CASE("MDA inside MXF is still played, with an error for the wrapping") {
  const Shell shell;
  const std::string stream = read_text(vector_path("bitstream/core.mda"));
  shell.write("track.mxf",
              wrapping::partition(2) + wrapping::klv(wrapping::generic_stream, stream));
  CHECK(shell.run("mdadec track.mxf -o out.wav --format f32").status == 1);
  CHECK(largest_difference(shell.sound("out.wav"), shell.render("$V/bitstream/core.mda")) == 0);
}

TEST_CASE("what MDA cannot carry of IAB is reported") {
  const Shell shell;
  const std::string zones_19 = made::element(0x80, made::packed(std::string(45, '0')));
  shell.write(
      "odd.iab",
      made::frame({made::object({.spread = "11" + made::field(100, 12) + made::field(0, 24),
                                 .decorrelation = "10 01000000"},
                                "\x06", {zones_19}),
                   made::pcm(1, noise(2000, 1)), made::element(0x100, "http://example.org\0"s),
                   made::element(0x101, std::string(20, 'u')), made::element(0x999, "?")}));
  const std::string said = shell.ok("mdaenc odd.iab -o odd.mda --report losses.json").err;
  for (const char* loss : {"19 zones", "three widths", "partial decorrelation", "mixes kinds",
                           "authoring tool", "user data", "unknown kind"}) {
    CHECK_MESSAGE(contains(said, loss), loss);
    CHECK_MESSAGE(contains(shell.text("losses.json"), loss), loss);
  }
  shell.fails("mdaenc --strict odd.iab -o strict.mda", 1, "user data");
}

TEST_CASE("an IAB object keeps its id, name, kind and diffuseness") {
  const Shell shell;
  shell.write("voice.iab", made::frame({made::object({.decorrelation = "01"}, "\x82Ren\xE9\0"s),
                                        made::pcm(1, noise(2000, 1))}));
  shell.ok("mdadec voice.iab --to scene -o scene");
  const std::string scene = shell.text("scene/scene.yaml");
  for (const char* part : {"id: 7", "René", "dialog", "coherent: false"})
    CHECK_MESSAGE(contains(scene, part), part, " in ", scene);
}

TEST_CASE("snap keeps an object's gain, and keeps the centre in stereo") {
  const Shell shell;
  const made::Pan pan{.x = 0.45, .gain = "10" + made::field(64, 10), .snap = "1 0 0"};
  CHECK(largest_difference(levels_of(shell, pan, "5.1"), {0, 0, 0.5, 0, 0, 0}) < 0.002);
  CHECK(largest_difference(levels_of(shell, {.snap = "1 0 0"}, "stereo"), {0.7071, 0.7071}) <
        0.001);
}

TEST_CASE("what is on one side of the cube stays there on the built-in layouts") {
  const Shell shell;
  const auto is_near = [](const Signal& heard, const Signal& wanted) {
    return largest_difference(heard, wanted) < 0.02;
  };
  CHECK(is_near(levels_of(shell, {1, 0, 1}, "7.1.4"), {0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0}));
  CHECK(is_near(levels_of(shell, {1, 1, 0}, "7.1.4"), {0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0}));
  CHECK(is_near(levels_of(shell, {1, 0.5, 1}, "7.1"), {0, 0, 0, 0, 0, 0, 0, 1}));
  CHECK(is_near(levels_of(shell, {1, 0.5, 1}, "stereo"), {0, 1}));

  shell.write("top.iab", made::frame({made::bed({0xB}), made::pcm(1, Signal(2000, 0.25))}));
  shell.ok("mdaenc top.iab -o top.mda --strict && mdadec top.mda --to iab -o again.iab --strict");
  CHECK(contains(shell.ok("mdadump again.iab").out, "Objects: none"));
  for (const std::string input : {"top.iab", "top.mda", "again.iab"}) {
    const Sound sound = shell.render(input + " --layout 7.1.4");
    for (std::size_t i = 0; i < 12; ++i)
      CHECK(4 * sound.channels[i].back() == doctest::Approx(i == 8 || i == 10 ? 0.70711 : 0));
    CHECK(rms(shell.render(input).channels[1]) == 0);
  }
}

TEST_CASE("on 7.1.2 a side of the ceiling plays from its own top loudspeaker, end to end") {
  const Shell shell;
  for (const double x : {0.0, 1.0}) {
    for (const double y : {0.0, 0.3, 0.5, 0.8, 1.0}) {
      INFO("x ", x, ", y ", y);
      Signal wanted(10, 0.0);
      wanted[x == 0 ? 8 : 9] = 1;
      CHECK(largest_difference(levels_of(shell, {x, y, 1}, "7.1.2"), wanted) < 0.02);
      shell.ok("mdaenc one.iab -fo one.mda");
      CHECK(largest_difference(shell.render("one.mda --layout 7.1.2"),
                               shell.render("one.iab --layout 7.1.2")) < 1e-6);
    }
  }
}

TEST_CASE("a moving object stays one object in its place when its frames are cut anew") {
  const Shell shell;
  std::string stream;
  for (int i = 0; i < 25; ++i)
    stream +=
        made::frame({made::object({0.2 + i / 100.0, 0.4, 0.3}), made::pcm(1, Signal(2000, 0.25))});
  shell.write("in.iab", stream);
  shell.ok("mdadec in.iab --to iab --frame-rate 25 -o out.iab --strict");
  CHECK(contains(shell.ok("mdadump out.iab").out, "Objects: 1,"));
  Sound wanted = shell.render("in.iab --layout 9.1.6 --duration 1");
  CHECK(residue(shell.render("out.iab --layout 9.1.6 --duration 1"), wanted) < -35);
}

TEST_CASE("closed zones reach ADM and the EAR, and a half open one gives a warning") {
  const Shell shell;
  const auto with = [&](const made::Pan& pan) {
    shell.write("in.iab", made::frame({made::object(pan), made::pcm(1, Signal(2000, 0.25)),
                                       made::bed({0xB})}));
  };
  with({1, 0.9, 0.3});
  shell.ok("mdadec in.iab --to adm -o plain.wav --strict");
  with({.x = 1, .y = 0.9, .zones = "1 01 01 01 00 00 00 00 00 00"});
  shell.ok("mdadec in.iab --to adm -o closed.wav --strict");
  for (const std::string input : {"in.iab", "in.iab --renderer ear", "closed.wav"})
    CHECK(4 * shell.render(input + " --strict --layout 7.1.4").channels[1][1000] ==
          doctest::Approx(1));
  with({.x = 1, .y = 0.5, .zones = "1 01 01 01 00 01 01 01 01 01"});
  CHECK(contains(shell.ok("mdadec in.iab --to adm -o wall.wav").err, "rendering exception"));
  CHECK(4 * shell.render("wall.wav --layout 7.1.4").channels[7][1000] == doctest::Approx(1));
  with({.x = 1, .y = 0.9, .zones = "1 01 01 01 00 00 00 10 1000000000 00 00"});
  shell.fails("mdadec in.iab --to adm -o zones.wav --strict", 1, "rendering exception");
  shell.fails("mdadec in.iab --renderer ear -o zones.wav --strict", 1, "rendering exception");
}

TEST_CASE("a bed for one kind of room plays only there, and silence elsewhere is a warning") {
  const Shell shell;
  // For 9.1OH, with Lrs and the Ls that such a room lacks.
  const std::string bed =
      made::element(0x10, made::plex(0) +
                              made::packed("1 00000110 0010 0111 00000001 00 0 0110 00000001 00 0" +
                                           made::field(0x180, 10)) +
                              "\1\0"s);
  shell.write("in.iab", made::frame({bed, made::pcm(1, Signal(2000, 0.25))}));
  CHECK(contains(shell.ok("mdaenc in.iab -o in.mda").err, "only for certain rooms"));
  shell.fails("mdadec in.iab -o out.wav --layout 7.1 --strict", 1, "for other rooms");
  for (const std::string input : {"in.iab", "in.mda"}) {
    const Sound sound = shell.render(input + " --layout 7.1.2");
    CHECK(4 * sound.channels[4].back() == doctest::Approx(1.629).epsilon(0.002));
    CHECK(4 * sound.channels[6].back() == doctest::Approx(0.777).epsilon(0.002));
    CHECK(rms(shell.render(input + " --layout mono").channels[0]) == 0);
  }
  shell.fails("mdadec in.mda --to spatdif -o flat", 1, "no object with audio that can be played");
}

TEST_CASE("an object's id never meets a bed's") {
  const Shell shell;
  const std::string audio = made::pcm(1, Signal(2000, 0.25));
  const std::string object =
      made::element(0x40, made::plex(1'000'000) + made::object({}).substr(3));
  shell.write("in.iab", made::frame({made::bed({0}), audio}) + made::frame({object, audio}));
  shell.ok("mdaenc in.iab -o in.mda");
  CHECK(shell.render("in.mda --layout 5.1").channels[2].back() == 0.25);
}

TEST_CASE("zones that are no preset are obeyed too") {
  const Shell shell;
  // In the front left corner, with all of the left closed, and then with that corner at a half.
  const made::Pan closed{.x = 0, .zones = "1 00 01 01 00 01 00 01 00 01"};
  CHECK(largest_difference(levels_of(shell, closed, "5.1"), {0, 0, 1, 0, 0, 0}) < 0.001);
  const made::Pan half{.x = 0, .zones = "1 10" + made::field(512, 10) + "01 01 01 01 01 01 01 01"};
  CHECK(largest_difference(levels_of(shell, half, "5.1"), {0.5, 0, 0.866, 0, 0, 0}) < 0.01);
}

}  // namespace
}  // namespace mda::test
