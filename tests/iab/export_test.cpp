// IAB out: the bytes, the fields and the audio that a programme becomes.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>

#include "adm/masters.hpp"
#include "formats/iab/syntax/codes.hpp"
#include "formats/iab/syntax/cube.hpp"
#include "iab/written_iab.hpp"
#include "mda/files.hpp"
#include "support/hex.hpp"

namespace mda::test {
namespace {

constexpr PlaceCodes front_left{32767, 32767, 0};
constexpr PlaceCodes front_right{65535, 32767, 0};
constexpr PlaceCodes left_wall{32767, 49151, 0};
constexpr PlaceCodes right_wall{65535, 49151, 0};
constexpr PlaceCodes screen_centre{49151, 32767, 0};

struct IabExport : Shell {
  IabExport() { write("half.wav", Sound{{Signal(24000, 0.5)}}); }

  WrittenIab convert(const std::string& arguments, const std::string& format = "iab") {
    said = ok("mdadec -fo x.iab --to " + format + " " + arguments).err;
    return WrittenIab(path("x.iab"));
  }
  WrittenIab scene(const std::string& entities, const std::string& options = "",
                   const std::string& format = "iab") {
    write("in.yaml", "frameRate: 24\nentities: [" + entities + "]");
    return convert("in.yaml " + options, format);
  }

  std::string said;
};

std::string repeated_entity(int count, const std::string& entity) {
  std::string all;
  for (int i = 0; i < count; ++i) all += entity + ",";
  return all;
}

Signal lengthened(Signal signal, std::size_t length) {
  signal.resize(length);
  return signal;
}

TEST_CASE("the cube's map and its inverse agree") {
  for (int azimuth = -180; azimuth <= 180; azimuth += 5) {
    for (int elevation = 0; elevation <= 90; elevation += 6) {
      for (const double radius : {1.0, 0.5}) {
        const Vec3 towards = direction(azimuth, elevation);
        const iab::OnSphere back = iab::to_sphere(iab::to_cube({towards, radius}));
        INFO(azimuth, " ", elevation, " ", radius);
        REQUIRE(length(back.direction - towards) < 2e-5);
        REQUIRE(back.radius == doctest::Approx(radius));
      }
    }
  }
  CHECK(length(iab::to_cube({direction(-150, 0)}) - Vec3{-1, -1, 0}) < 1e-5);
  CHECK(length(iab::to_cube({direction(24.79, 35.99)}) - Vec3{1, 1, 1}) < 1e-3);
  CHECK(length(iab::to_cube({direction(90, 60)}) - Vec3{1, 0, 1}) < 1e-3);
}

TEST_CASE_FIXTURE(IabExport, "a frame has the bytes that the standard asks for") {
  const WrittenIab out =
      scene("{audio: half.wav, duration: 0.008, azimuth: -90, content: dialog, name: Hi}",
            "--frame-rate 120");
  const std::string hex = to_hex(out.bytes);
  // Eleven PCM elements of 1207 bytes, a bed of 26 and an object of 20, after 4 bytes of fields.
  CHECK(hex.substr(0, 54) ==
        to_hex(from_hex("01 00000000 02 00003413 08 ff340f 01 18 0b 0d ff0400 ff04b1 01 0000")));
  CHECK(contains(hex, to_hex(from_hex("ff0400 ff04b1 0b 000040 000040"))));
  // Always; unity; the left wall; spread mode 2 with 0; no second sub-block; dialogue.
  CHECK(hex.substr(hex.size() - 40) ==
        to_hex(from_hex("40 12 01 0b ffc1 7fff bfff 0000 200000 82 486900 00")));
  CHECK(contains(said, "filled up with 16 samples of silence"));
}

TEST_CASE_FIXTURE(IabExport, "a bed is bit-exact, on its own channels, at each rate") {
  for (const int sample_rate : {48000, 96000}) {
    Sound in = noises(6, 5000);
    in.sample_rate = sample_rate;
    write("in.wav", in);
    const std::map<std::string, int> codes = {{"23.976", 9}, {"24", 0}, {"25", 1}, {"120", 8}};
    for (const auto& rate : codes) {
      for (const bool is_cinema : {false, true}) {
        if (is_cinema && rate.second == 9) continue;
        INFO(sample_rate, " ", rate.first, " ", is_cinema);
        WrittenIab out =
            convert("in.wav --frame-rate " + rate.first, is_cinema ? "iab-cinema" : "iab");
        CHECK(out.timing.rate.code == rate.second);
        CHECK(out.timing.sample_rate == sample_rate);
        CHECK(out.has_dlc == is_cinema);
        CHECK(out.frames == 4999 / out.timing.frame_size() + 1);
        CHECK(out.bed.size() == 6);
        CHECK(out.objects.empty());
        std::size_t channel = 0;
        for (const std::uint32_t id : {0x0, 0x4, 0x2, 0xD, 0x6, 0xA})
          CHECK((out.bed[id] ==
                 lengthened(in.channels[channel++], out.frames * out.timing.frame_size())));
      }
    }
  }
}

TEST_CASE_FIXTURE(IabExport, "the heights of 7.1.4 are snapped objects in the ceiling's corners") {
  const Sound in = noises(12, 4000);
  write("in.wav", in);
  WrittenIab out = scene("{type: bed, audio: in.wav, layout: 7.1.4}");
  CHECK(out.bed.size() == 10);
  CHECK((out.bed[0x7] == in.channels[4]));
  CHECK((out.bed[0x9] == in.channels[7]));
  REQUIRE(out.objects.size() == 4);
  for (std::size_t i = 0; i < 4; ++i) {
    const WrittenObject& object = out.objects[i];
    CHECK((object.audio == in.channels[8 + i]));
    CHECK(object.pans[0].snap.has_value());
    CHECK(length(iab::place_of(object.pans[0]) - Vec3{i % 2 == 0 ? -1. : 1, i < 2 ? 1. : -1, 1}) <
          1e-3);
    CHECK(object.pans_present == 2);
  }
}

TEST_CASE_FIXTURE(IabExport, "fragments are summed, with their gains in the audio") {
  const std::string centre = "{audio: half.wav, channelExceptions: [{gains: [{channel: C}]}], ";
  WrittenIab out = scene(centre + "gain: -6}," + centre +
                         "gain: -12}, {type: lfe, audio: half.wav, gain: 3},"
                         "{audio: half.wav, gain: 7, duration: 0.125}");
  CHECK(out.bed[0x2][9999] == doctest::Approx(0.376188));
  CHECK(out.bed[0xD][9999] == doctest::Approx(0.706269));
  CHECK(out.objects.at(0).audio[0] == 1 - step_of_24_bits);
  CHECK(contains(said, "6000 samples clipped, by up to 1.0 dB"));
}

TEST_CASE_FIXTURE(IabExport,
                  "a long slice is ramped, and each sub-block has the place at its end") {
  const std::vector<float> half(6000, 0.5F);
  const Asset asset{.id = 1, .samples = std::span(half)};
  const Entity left{7, Object{.source = {1}, .position = Position{Degrees{-30}}}};
  const Entity right{7, Object{.source = {1, 1000, silent}, .position = Position{Degrees{30}}}};
  Entity loud_right = right;
  std::get<Object>(loud_right.body).source.gain = Decibels{-6.0206F};
  const Slice slices[] = {{1000, {&left, 1}}, {4000, {&loud_right, 1}}, {1000, {&right, 1}}};
  FileWriter writer(path("own.iab"), {.format = "iab"});
  writer.frame({.duration = 6000, .assets = {&asset, 1}, .slices = {slices, 3}});
  writer.gap(1000);
  writer.frame({.offset = 7000, .duration = 1000, .assets = {&asset, 1}, .slices = {slices, 1}});
  writer.finish();

  const WrittenIab out(path("own.iab"));
  REQUIRE(out.objects.size() == 1);
  const WrittenObject& object = out.objects[0];
  REQUIRE(object.audio.size() == 8000);
  const std::map<std::size_t, double> levels = {
      {1000, 0.5}, {3000, 0.375}, {5000, 0.25}, {5500, 0.125}, {6000, 0}, {6999, 0}, {7000, 0.5}};
  for (const auto& level : levels) CHECK(std::abs(object.audio[level.first] - level.second) < 1e-6);
  CHECK((object.place(3) == front_left));
  for (int block = 4; block < 20; ++block)
    CHECK((object.place(block) == PlaceCodes{32767 + 2048 * (block - 3), 32767, 0}));
  CHECK((object.place(23) == front_right));
  // It goes back during the gap.
  CHECK((object.place(24) == front_left));
}

TEST_CASE_FIXTURE(IabExport, "a detour within a sub-block gives a warning, and a jump does not") {
  const std::string jump =
      "{audio: half.wav, path: [{time: 0.101, azimuth: -90}, {time: 0.101, azimuth: 90}";
  CHECK((scene(jump + "]}", "--strict").objects.at(0).place(19) == right_wall));
  const WrittenIab out =
      scene(jump + ", {time: 0.103, azimuth: 90}, {time: 0.103, azimuth: -90}]}");
  CHECK((out.objects.at(0).place(19) == left_wall));
  CHECK(contains(said, "within a sub-block"));
}

TEST_CASE_FIXTURE(IabExport, "a slot is used again once it has rested, and moves while silent") {
  const WrittenIab out = scene(
      "{audio: half.wav, duration: 0.05},"
      "{audio: half.wav, start: 0.05, duration: 0.2, azimuth: 90},"
      "{audio: half.wav, start: 0.126, duration: 0.1, azimuth: -90, aperture: 180, snap: 1}");
  REQUIRE(out.objects.size() == 2);
  const WrittenObject& first = out.objects[0];
  CHECK(first.audio[2399] == 0.5);
  CHECK(rms(first.audio, 2400, 6048) == 0);
  CHECK(first.audio[6048] == 0.5);
  CHECK((first.place(9) == screen_centre));
  CHECK((first.place(21) == left_wall));
  CHECK(first.pans[21].spread.mode == 2);
  CHECK(first.pans[21].spread.width == 4095);
  CHECK(!first.pans[21].snap);
  // Dolby's profile for IMF wants every object in every frame.
  REQUIRE(out.objects[1].audio.size() == 12000);
  CHECK((out.objects[1].place(9) == right_wall));
  CHECK(out.objects[1].pans_present == 6);
}

TEST_CASE_FIXTURE(IabExport, "choices are made as in a 7.1.4 room, and reported") {
  WrittenIab out = scene(
      "{audio: half.wav, positionExceptions: [{target: 7.1.4, azimuth: 90}, {target: 5.1}]},"
      "{audio: half.wav, channelExceptions: [{target: 5.1, gains: [{channel: C}]}, {gains: []}]},"
      "{audio: half.wav, channelExceptions: [{target: 7.1.4, gains: [{channel: L}, {channel: "
      "R}]}]},"
      "{audio: half.wav, lock: {locker: 'urn:x:y'}},"
      "{audio: half.wav, azimuth: -90, elevation: -20, coherent: false, snap: 0, name: Été},"
      "{type: switch, members: [{audio: half.wav, name: A}, {audio: half.wav, name: B}]}",
      "--select B");
  REQUIRE(out.objects.size() == 3);
  CHECK((out.objects[0].place(0) == right_wall));
  CHECK(rms(out.bed[0x2]) == 0);
  CHECK(out.bed[0x4][0] == doctest::Approx(0.353553));
  CHECK((out.objects[1].place(0) == left_wall));
  CHECK(out.objects[1].pans[0].decorrelation.prefix == 1);
  CHECK(out.objects[1].pans[0].snap.has_value());
  CHECK(out.objects[1].name == "?t?");
  CHECK(out.objects[2].name == "B");
  for (const char* loss :
       {"other than 7.1.4", "silent in a 7.1.4 room", "locked", "below the ears", "switch", "name"})
    CHECK_MESSAGE(contains(said, loss), loss);
  fails("mdadec in.yaml --to iab --select C -o y.iab", 1, "no member of a switch");
}

TEST_CASE_FIXTURE(Masters, "ADM's objects keep their place in IAB's room, and their power") {
  const std::string block =
      "<cartesian>1</cartesian><position coordinate='X'>0.5</position><position "
      "coordinate='Y'>-0.25</position><position coordinate='Z'>1</position><diffuse>0.2</diffuse>";
  make(adm_of(adm_object(1, plays(1)) + formats(1, adm_block(block))));
  ok("mdadec m.wav --to iab -o x.iab");
  const WrittenIab out(path("x.iab"));
  REQUIRE(out.objects.size() == 1);
  CHECK((out.objects[0].place(0) == PlaceCodes{57343, 53247, 65535}));
  // Each part's gain is stored in steps of 3%.
  CHECK(rms(out.objects[0].audio, 0, length) ==
        doctest::Approx(rms(signal)).scale(0).epsilon(0.015));
  CHECK(iab::share_of(out.objects[0].pans[0].decorrelation) ==
        doctest::Approx(0.2).scale(0).epsilon(0.06));
}

TEST_CASE_FIXTURE(Masters, "ADM's excluded zones become IAB's, and the object stays one") {
  const auto exported = [this](const std::string& more, const std::string& options) {
    make(adm_of(adm_object(1, plays(1)) +
                formats(1, adm_block("<cartesian>1</cartesian><position coordinate='X'>0.5"
                                     "</position><position coordinate='Y'>-0.5</position>"
                                     "<position coordinate='Z'>0.5</position>" +
                                     more))));
    ok("mdaenc m.wav -fo m.mda");
    const std::string said = ok("mdadec m.mda --to iab -fo x.iab " + options).err;
    WrittenIab out(path("x.iab"));
    REQUIRE(out.objects.size() == 1);
    CHECK((out.objects[0].place(0) == PlaceCodes{57343, 57343, 32768}));
    for (const std::string layout : {"stereo", "5.1", "7.1.4"}) {
      double power = 0;
      for (const Signal& channel : render("x.iab --layout " + layout).channels)
        power += std::pow(rms(channel, 0, length) / rms(signal), 2);
      CHECK(power == doctest::Approx(1).epsilon(0.001));
    }
    std::string open;
    if (const auto& zones = out.objects[0].pans[0].zones) {
      for (const iab::syntax::Gain& gain : zones->gains) open += std::to_string(gain.prefix);
    }
    return open + (contains(said, "cannot say all") ? " and a warning" : "");
  };
  const auto zone = [](const std::string& y, const std::string& z) {
    return fmt::format("<zoneExclusion><zone minX='-1' maxX='1' {} {}/></zoneExclusion>", y, z);
  };
  const std::string ears = "minZ='-0.499' maxZ='0.499'";
  const std::string ceiling = "minZ='0.4995' maxZ='1'";
  CHECK(exported(zone("minY='-1' maxY='0.83871'", ears), "") == "111000011");
  CHECK(exported(zone("minY='-1' maxY='1'", ceiling), "") == "111111100");
  CHECK(exported(zone("minY='-1' maxY='0'", ceiling), "") == " and a warning");
  CHECK(exported("<width>0.2</width><channelLock>1</channelLock>", "") == " and a warning");
  CHECK(exported(zone("minY='-1' maxY='-0.41934'", ears), "--frame-rate 30") == "111110011");

  // It goes back to ADM with its zone too.
  ok("mdadec m.mda --to adm -o back.wav");
  CHECK(largest_difference(render("back.wav --layout 7.1.4"), render("m.wav --layout 7.1.4")) <
        1e-4);
}

TEST_CASE_FIXTURE(Masters, "a ramp out of excluded zones goes back to ADM as it was") {
  const auto corner = [](int side) {
    return fmt::format(
        "<cartesian>1</cartesian><position coordinate='X'>{0}</position>"
        "<position coordinate='Y'>{0}</position>",
        side);
  };
  const std::string screen_only =
      "<zoneExclusion><zone minX='-1' maxX='1' minY='-1' maxY='0.83871' minZ='-0.499' "
      "maxZ='0.499'/></zoneExclusion>";
  make(adm_of(
      adm_object(1, plays(1)) +
      formats(1, adm_block(corner(-1) + screen_only, "rtime='00:00:00.0' duration='00:00:00.04'") +
                     adm_block(corner(1), "rtime='00:00:00.04' duration='00:00:00.06'"))));
  ok("mdaenc m.wav -o m.mda; mdadec m.mda --strict --to adm -o back.wav");
  CHECK(largest_difference(render("back.wav --layout 7.1"), render("m.wav --layout 7.1")) < 1e-4);
}

TEST_CASE_FIXTURE(IabExport, "a bed keeps its name and kind, unless it is mixed with another") {
  const std::string voices =
      "{type: bed, name: Voices, audio: half.wav, layout: mono, content: dialog}";
  scene(voices, "--strict");
  CHECK(contains(ok("mdadump x.iab").out, "Voices"));
  CHECK(render("x.iab --layout mono --dialog-gain -6.0206").channels[0].back() ==
        doctest::Approx(0.25));

  scene(voices + ", {type: bed, name: Music, audio: half.wav, layout: [L]}");
  CHECK(contains(said, "several kinds of content"));
  CHECK(contains(said, "the name of the first"));
  CHECK(render("x.iab --layout 5.1 --dialog-gain 6").channels[0].back() == 0.5);
}

TEST_CASE_FIXTURE(IabExport, "objects that only share their audio and their place stay apart") {
  CHECK(scene("{audio: half.wav}, {audio: half.wav, coherent: false}").objects.size() == 2);
}

TEST_CASE_FIXTURE(IabExport, "timecode counts IAB's frames, and a lost start time is a warning") {
  CHECK(convert("half.wav --start 00:00:00:06 --strict").frames == 6);
  CHECK(contains(said, "timecode counts 24"));
  write("late.yaml", "firstSample: 172800000\nentities: [{audio: half.wav}]");
  fails("mdadec late.yaml --to iab --strict -o late.iab", 1, "start time of 1:00:00.000");
}

TEST_CASE_FIXTURE(IabExport, "IAB keeps its places, snap and zones through MDA") {
  scene("{audio: half.wav, duration: 0.04}");
  const std::vector<std::byte> bytes = read_bytes(path("x.iab"));
  Arena arena;
  iab::syntax::BitstreamFrame frame;
  REQUIRE((iab::read_frame(bytes, arena, frame).fault == ssl::Fault::none));
  const auto& elements = frame.segment.frame.children;
  iab::ObjectDefinition object = *elements[elements.size() - 1].object;
  std::vector<iab::syntax::Gain> zones(9, {1});
  zones[3] = {0};
  zones[5] = {2, 700};
  object.first = {{2, 64}, 40000, 60000, 0, {{100}}, {{.gains = {zones.data(), 9}}}, {2}, {2, 77}};
  elements.items[elements.size() - 1].object = &object;
  ByteBuffer buffer(1 << 20);
  const Bytes edited = iab::write_frame(frame, buffer);
  write("in.iab", std::string(reinterpret_cast<const char*>(edited.data()), edited.size()));

  ok("mdaenc in.iab -o in.mda");
  const WrittenIab out = convert("in.mda");
  REQUIRE(out.objects.size() == 1);
  const iab::syntax::Pan& pan = out.objects[0].pans[7];
  CHECK((out.objects[0].place(7) == PlaceCodes{40000, 60000, 0}));
  CHECK(pan.snap.value().value() == 100);
  CHECK(pan.zones.value().gains[3].prefix == 0);
  CHECK(pan.zones.value().gains[4].prefix == 1);
  CHECK(pan.zones.value().gains[5].code == 700);
  CHECK(pan.decorrelation.code == 77);
  CHECK(out.objects[0].audio[1000] == doctest::Approx(0.25).scale(0).epsilon(0.015));
}

TEST_CASE_FIXTURE(IabExport, "HOA is decoded to loudspeakers") {
  // A plane wave from the left, in ACN and SN3D.
  write("hoa.wav", Sound{{Signal(2000, 0.25), Signal(2000, 0.25), Signal(2000), Signal(2000)}});
  WrittenIab out = scene("{type: hoa, audio: hoa.wav}");
  CHECK(out.objects.size() == 4);
  CHECK(out.bed[0x5][0] > 0.15);
  for (const auto& channel : out.bed) CHECK(channel.second[0] <= out.bed[0x5][0]);
  CHECK(out.bed[0x9][0] < 0);  // The rear lobe of the first order.
  CHECK(contains(said, "HOA was decoded"));
}

TEST_CASE_FIXTURE(IabExport, "objects beyond the limit are mixed into the bed") {
  const std::string quiet = "{audio: half.wav, gain: -20, azimuth: 30, duration: 0.04";
  CHECK(scene(repeated_entity(128, quiet + "}")).objects.size() == 128);
  WrittenIab out =
      scene(repeated_entity(118, quiet + "}") + repeated_entity(12, quiet + ", start: 0.02}"));
  CHECK(out.objects.size() == 118);
  CHECK(out.bed[0x4][959] == 0);
  CHECK(out.bed[0x4][960] == doctest::Approx(0.6));
  CHECK(contains(said, "IAB holds 118 objects beside this bed, and more first play at"));
  CHECK(contains(said, "00.020"));
}

TEST_CASE_FIXTURE(IabExport, "a frame too large for cinema loses bits of its objects") {
  const Signal loud = noise(2000, 1, 24, 0.999);
  write("loud.wav", Sound{{loud}});
  WrittenIab out = scene(repeated_entity(127, "{audio: loud.wav}") + "{type: lfe, audio: loud.wav}",
                         "--frame-rate 120", "iab-cinema");
  CHECK(out.largest_frame <= 156250);
  CHECK((out.bed[0xD] == loud));
  CHECK(largest_difference(out.objects.at(126).audio, loud) == step_of_24_bits);
  CHECK(contains(said, "as few as 23 bits"));
}

TEST_CASE_FIXTURE(IabExport, "a stream at another sample rate is resampled, in time") {
  const Signal wave = tone(8820, 1000, 0.5, 44100);
  const std::vector<float> samples(wave.begin(), wave.end());
  const Asset asset{.id = 1, .samples = std::span(samples)};
  const Entity lfe{1, Lfe{{1}}};
  const Slice slice{8820, {&lfe, 1}};
  FileWriter writer(path("own.iab"), {.format = "iab", .frame_rate = FrameRate{24, 1}});
  writer.frame(
      {.sample_rate = 44100, .duration = 8820, .assets = {&asset, 1}, .slices = {&slice, 1}});
  writer.finish();
  WrittenIab out(path("own.iab"));
  CHECK(out.frames == 5);
  CHECK(largest_difference(part_of(out.bed[0xD], 500, 8600),
                           part_of(tone(9600, 1000, 0.5), 500, 8600)) < 1e-5);
}

TEST_CASE_FIXTURE(IabExport, "the frame rate is the user's, or the input's, or 24") {
  ok("mdaenc half.wav -o 50.mda --frame-rate 50; mdaenc half.wav -o 23.mda --frame-rate 23.976");
  CHECK(convert("half.wav").timing.rate.code == 0);
  CHECK(contains(said, "no frame rate, so this has 24"));
  CHECK(convert("50.mda").timing.rate.code == 4);
  CHECK(contains(said, "50 frames a second, as the input does"));
  CHECK(convert("50.mda --frame-rate 30").timing.rate.code == 2);
  CHECK(convert("23.mda").timing.rate.code == 9);
  CHECK(convert("23.mda", "iab-cinema").timing.rate.code == 0);
  CHECK(contains(said, "lacks the input's 23.976"));
  fails("mdadec 50.mda --to iab-cinema --frame-rate 23.976 -o y.iab", 2,
        "its rates are 24, 25, 30, 48, 50, 60, 96, 100, 120");
  fails("mdadec 50.mda --to iab --frame-rate 29.97 -o y.iab", 2, "cannot have 29.97");
  fails("mdadec 50.mda --to iab -o y.mxf", 2, "bare frames");
}

TEST_CASE_FIXTURE(IabExport, "joined programmes, pipes, threads and folders") {
  const Sound in = noises(6, 9000);
  write("in.wav", in);
  ok("mdaenc half.wav -o a.mda; mdaenc in.wav -o b.mda; cat a.mda b.mda > ab.mda");
  WrittenIab whole = convert("ab.mda --threads 1", "iab-cinema");
  CHECK((part_of(whole.bed[0x6], 24000, 9000) == in.channels[4]));
  ok("mdadec ab.mda --to iab-cinema --threads 3 -o - | cmp - x.iab");
  ok("mdadec ab.mda --to iab-cinema -o frames/; cat frames/frame_0*.iab | cmp - x.iab");
  CHECK(std::filesystem::exists(path("frames/frame_000017.iab")));
  fails("mdadec a.mda --to iab -fo frames", 2, "a longer programme");

  // A pipe shows too late that the bed needs Ls and Rs.
  ok("cat ab.mda | mdadec - --to iab -o piped.iab");
  const WrittenIab piped(path("piped.iab"));
  CHECK(piped.bed.size() == 10);
  REQUIRE(piped.objects.size() == 3);
  CHECK(rms(piped.objects[1].audio) > 0.05);
  const Vec3 place = iab::place_of(piped.objects[1].pans.back());
  CHECK(azimuth_of(iab::to_sphere(place).direction) == doctest::Approx(-110).epsilon(1e-4));
}

}  // namespace
}  // namespace mda::test
