// The ways in which real files differ.
#include <malloc.h>
#include <sndfile.h>

#include "adm/masters.hpp"
#include "formats/adm/document/document_reader.hpp"

namespace mda::test {
namespace {

struct Containers : Masters {
  [[nodiscard]] std::string contents_of(std::string_view id) const {
    const InputFile file(path("in.wav"));
    const std::vector<Chunk> chunks = read_chunks(file);
    const Chunk& chunk = *find_chunk(chunks, id);
    return file.peek(chunk.begin, chunk.size.value_or(0));
  }

  [[nodiscard]] std::string long_form(const std::string& magic) const {
    const std::string rest = format + chunk_header("data", UINT32_MAX) + samples + axml + chna;
    std::string sizes;
    for (const std::size_t size : {rest.size() + 40, samples.size(), length})
      append_little_endian(sizes, size, 8);
    return chunk_header(magic, UINT32_MAX) + "WAVE" +
           riff_chunk("ds64", sizes + std::string(4, '\0')) + rest;
  }

  std::string samples = contents_of("data");
  std::string format = riff_chunk("fmt ", contents_of("fmt "));
  std::string data = riff_chunk("data", samples);
  std::string axml = riff_chunk("axml", plain_xml);
  std::string chna = chna_of(chna_entry(1, 2));
};

TEST_CASE_FIXTURE(Containers, "every form of the container reads alike, also from a pipe") {
  const std::string odd_xml = plain_xml + std::string(1 - plain_xml.size() % 2, ' ');
  const std::string unpadded = chunk_header("axml", odd_xml.size()) + odd_xml;
  const auto streamed = [this](std::uint64_t size) {
    return chunk_header("RIFF", size) + "WAVE" + format + chna + axml + chunk_header("data", size) +
           samples;
  };
  write("a.xml", plain_xml);
  const std::string bxml = riff_chunk("bxml", std::string{1, 0} + ok("gzip < a.xml").out);
  const std::string members = ok("head -c 99 a.xml | gzip; tail -c +100 a.xml | gzip").out;
  const std::pair<std::string, std::string> forms[] = {
      {"RF64", long_form("RF64")},
      {"BW64", long_form("BW64")},
      {"metadata first", wave_of(axml + chna + format + data)},
      {"metadata on both sides", wave_of(format + chna + data + axml)},
      {"no pad byte", wave_of(format + data + unpadded + chna)},
      {"a pad byte that is not zero", wave_of(format + data + unpadded + "x" + chna)},
      {"stray zeros", wave_of(format + data + std::string(5, '\0') + axml + '\0' + chna)},
      {"a small RIFF size", chunk_header("RIFF", 36) + "WAVE" + format + data + axml + chna},
      {"sizes of 0", streamed(0)},
      {"sizes of all ones", streamed(UINT32_MAX)},
      {"bxml", wave_of(format + data + bxml + chna)},
      {"bxml in two gzip members",
       wave_of(format + data + riff_chunk("bxml", std::string{1, 0} + members) + chna)}};
  for (const auto& form : forms) {
    INFO(form.first);
    write("m.wav", form.second);
    expect_on_left(signal, "<(cat m.wav)");
  }
  write("m.wav", wave_of(format + data) + axml + chna);
  expect_on_left(signal);
}

TEST_CASE_FIXTURE(Masters, "float audio reads, and the EAR keeps what is over full scale") {
  write("in.wav", Sound{{other, signal}}, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
  make(plain_xml);
  expect_on_left(signal);
  write("in.wav", Sound{{other, scaled(signal, 8)}}, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
  make(plain_xml);
  CHECK(largest_difference(render("m.wav").channels[0], scaled(signal, 8)) < 1e-7);
  CHECK(contains(ok("mdaenc m.wav -o m.mda").err, "clipped"));
}

TEST_CASE_FIXTURE(Masters, "every spelling of the XML reads alike") {
  std::string utf16 = "\xFF\xFE";
  for (const char c : plain_xml) utf16 += std::string{c, 0};
  const auto wrapped = [](const std::string& open, const std::string& close) {
    return replaced(replaced(plain_xml, "<ituADM>", open), "</ituADM>", close);
  };
  for (const std::string& xml :
       {plain_xml, utf16, "\xEF\xBB\xBF" + plain_xml, replaced(plain_xml, "\n", "\r\n"),
        replaced(plain_xml, "Cafe", "Caf\xE9"), replaced(plain_xml, "APR_", "APG_"),
        wrapped("", ""),
        wrapped(
            R"(<ebuCoreMain xmlns="urn:ebu:metadata-schema:ebuCore_2014"><coreMetadata><format>)",
            "</format></coreMetadata></ebuCoreMain>"),
        replaced(replaced(plain_xml, "<audio", "<adm:audio"), "</audio", "</adm:audio"),
        replaced(plain_xml, "<audioFormatExtended",
                 R"(<audioFormatExtended version="ITU-R_BS.2076-2")"),
        replaced(plain_xml, azimuth_30,
                 R"(<cartesian>1</cartesian><position coordinate="X">-1</position>)"
                 R"(<position coordinate="Y">1</position>)")}) {
    INFO(xml);
    make(xml);
    CHECK(largest_difference(render("m.wav"), Sound{{signal, Signal(length)}}) < 1e-7);
  }
}

TEST_CASE("30 MB of XML is read in a third of that") {
  constexpr std::size_t blocks = 100'000;
  const auto in_use = [] { return mallinfo2().uordblks + mallinfo2().hblkhd; };
  const std::size_t before = in_use();
  std::size_t most = before;
  std::size_t sent = 0;
  std::string piece;
  const auto next = [&]() -> std::string_view {
    if (sent == blocks) return {};
    most = std::max(most, in_use());
    piece = sent != 0
                ? ""
                : R"(<audioFormatExtended><audioChannelFormat audioChannelFormatID="AC_00031001">)";
    for (const std::size_t end = sent + 100; sent < end; ++sent) {
      piece += fmt::format(
          R"(<audioBlockFormat audioBlockFormatID="AB_00031001_{0:08x}" rtime="{0}S100" )"
          R"(duration="00:00:00.01000"><cartesian>1</cartesian>)"
          R"(<position coordinate="X">0.{0:010}</position>)"
          R"(<position coordinate="Y">1.0000000000</position>)"
          R"(<jumpPosition interpolationLength="0.005">1</jumpPosition></audioBlockFormat>)",
          sent);
    }
    if (sent == blocks) piece += "</audioChannelFormat></audioFormatExtended>";
    return piece;
  };
  adm::Document document;
  REQUIRE(adm::read_elements(next, document));
  CHECK(document.channels.at("AC_00031001").blocks.size() == blocks);
  CHECK(most - before < 10'000'000);
}

TEST_CASE_FIXTURE(Masters, "common definitions need not be in the file, and tracks go by chna") {
  const std::string left = "AT_00010001_01AP_00010002";
  const std::string right = "AT_00010002_01AP_00010002";
  const std::string stereo = id_ref("PackFormatID", "AP_00010002") + uid_ref;
  const auto expect = [this](const Sound& wanted) {
    CHECK(largest_difference(render("m.wav"), wanted) == 0);
    CHECK(largest_difference(render("m.wav --renderer vbap"), wanted) == 0);
  };
  const std::string crossed = chna_of(chna_entry(1, 2, left) + chna_entry(2, 1, right));
  make(adm_of(adm_object(1, stereo + id_ref("TrackUID", "ATU_00000002"))), crossed);
  expect({{signal, other}});
  make("", crossed);
  expect({{signal, other}});
  make(adm_of(adm_object(1, stereo + id_ref("TrackUID", "ATU_00000000"))), crossed);
  expect({{signal, Signal(length)}});
}

TEST_CASE_FIXTURE(Masters, "objects share a track, under one UID or several") {
  const std::string ahead = formats(1, adm_block(at_azimuth(0)));
  make(adm_of(adm_object(1, plays(1)) + adm_object(2, plays(1)) + ahead));
  expect_in_centre(scaled(signal, 2));

  make(adm_of(adm_object(1, plays(1), R"(duration="00:00:00.02")") +
              adm_object(2, plays(2), R"(start="00:00:00.05")") + ahead +
              formats(2, adm_block(at_azimuth(0)))),
       chna_of(chna_entry(1, 2) + chna_entry(2, 2)));
  std::fill(signal.begin() + 960, signal.begin() + 2400, 0);
  expect_in_centre(signal);
}

TEST_CASE_FIXTURE(Masters, "an object under two parents plays under each") {
  const std::string child = id_ref("ObjectID", "AO_1003");
  make(adm_of(adm_object(1, child) + adm_object(2, child + "<gain>0.1</gain>") +
              adm_object(3, plays(1)) + formats(1, adm_block(at_azimuth(0)))));
  expect_in_centre(scaled(signal, 1.1));
  ok("mdaenc m.wav -o m.mda --verify; mdadump --check --strict m.mda");
}

TEST_CASE_FIXTURE(Masters,
                  "a Dolby bed finds its loudspeakers, with positions or by labels alone") {
  struct Place {
    std::string label;
    int x, y, z;
  };
  const Place places[] = {{"L", -1, 1, 0},    {"R", 1, 1, 0},     {"C", 0, 1, 0},
                          {"LFE", -1, 1, -1}, {"Lrs", -1, -1, 0}, {"Rrs", 1, -1, 0},
                          {"Lss", -1, 0, 0},  {"Rss", 1, 0, 0},   {"Lts", -1, 0, 1},
                          {"Rts", 1, 0, 1}};
  const auto make_bed = [&](bool has_positions) {
    const std::string pack = id_ref("PackFormatID", "AP_00011001");
    std::string uids, channels, elements, entries;
    int n = 0;
    for (const Place& place : places) {
      const std::string digits = fmt::format("0001{:04x}", 0x1000 + ++n);
      std::string block = "<speakerLabel>RC_" + place.label + "</speakerLabel>";
      if (has_positions) {
        block += fmt::format(R"(<cartesian>1</cartesian><position coordinate="X">{}</position>)"
                             R"(<position coordinate="Y">{}</position>)",
                             place.x, place.y);
        if (place.z != 0)
          block += fmt::format(R"(<position coordinate="Z">{}</position>)", place.z);
      }
      const std::string channel = id_ref("ChannelFormatID", "AC_" + digits);
      elements += fmt::format(
          R"(<audioChannelFormat audioChannelFormatID="AC_{0}">{1}</audioChannelFormat>)"
          R"(<audioStreamFormat audioStreamFormatID="AS_{0}">{2}</audioStreamFormat>)"
          R"(<audioTrackFormat audioTrackFormatID="AT_{0}_01">{3}</audioTrackFormat>)",
          digits, adm_block(block), channel + pack, id_ref("StreamFormatID", "AS_" + digits));
      channels += channel;
      uids += id_ref("TrackUID", fmt::format("ATU_{:08x}", n));
      entries += chna_entry(n, static_cast<char>(n), "AT_" + digits + "_01AP_00011001");
    }
    make(
        adm_of(adm_object(1, pack + uids) + R"(<audioPackFormat audioPackFormatID="AP_00011001">)" +
               channels + "</audioPackFormat>" + elements),
        chna_of(entries));
  };
  const Sound bed = noises(10, 480);
  write("in.wav", bed);
  ok("mdaenc in.wav --layout 7.1.2 -o plain.mda");
  const Sound wanted = render("plain.mda --layout 7.1.2");
  REQUIRE(largest_difference(wanted, bed) == 0);
  make_bed(false);
  CHECK(largest_difference(render("m.wav --layout 7.1.2"), wanted) == 0);
  CHECK(largest_difference(render("m.wav --layout 7.1.2 --renderer vbap"), wanted) == 0);
  make_bed(true);
  CHECK(largest_difference(render("m.wav --layout 7.1.2 --renderer vbap"), wanted) == 0);
  CHECK(largest_difference(render("m.wav --layout 7.1.2"), wanted) == 0);
}

/// A steady signal straight ahead, so that the centre loudspeaker shows the gain.
struct Timing : Masters {
  Timing() { write("in.wav", Sound{{other, Signal(length, 0.5)}}); }

  static std::string level(const std::string& gain, const std::string& times,
                           const std::string& jump = "<jumpPosition>1</jumpPosition>") {
    return adm_block(at_azimuth(0) + "<gain>" + gain + "</gain>" + jump, times);
  }
  static std::string during(const std::string& rtime, const std::string& duration) {
    return fmt::format(R"(rtime="00:00:00.{}" duration="00:00:00.{}")", rtime, duration);
  }
  void make_blocks(const std::string& blocks) const {
    make(adm_of(adm_object(1, plays(1)) + formats(1, blocks)));
  }
  /// A gain of 1 until sample 960, and then of 0.1.
  static Signal step_down() {
    Signal wanted(length, 0.05);
    std::fill_n(wanted.begin(), 960, 0.5);
    return wanted;
  }
};

TEST_CASE_FIXTURE(Timing, "every way to time a jump puts it on the same sample") {
  const std::string first = level("1", during("0", "02"));
  const std::string second = level("0.1", during("02", "08"));
  const std::pair<std::string, std::string> cases[] = {
      {"nine decimals", first + level("0.1", during("019999999", "080000001"))},
      {"fractions", first + level("0.1", during("960S48000", "2S25"))},
      {"an overlap of 10 µs", level("1", during("0", "02001")) + second},
      {"a gap of 10 µs",
       level("1", during("0", "01997")) + level("1", during("01998", "00002")) + second},
      {"a block of no length", first + level("7", during("02", "0")) + second},
      {"no rtime",
       level("1", R"(duration="00:00:00.02")") + level("0.1", R"(duration="00:00:00.1")")},
      {"no duration", level("1", R"(rtime="00:00:00.0")") + level("0.1", R"(rtime="00:00:00.02")")},
      {"decibels", first + replaced(second, "<gain>0.1", R"(<gain gainUnit="dB">-20)")}};
  for (const auto& each : cases) {
    INFO(each.first);
    make_blocks(each.second);
    expect_in_centre(step_down());
  }
}

TEST_CASE_FIXTURE(Timing, "there is silence before a late block, and after the last") {
  make_blocks(level("1", during("02", "03"), ""));
  Signal wanted(length);
  std::fill_n(wanted.begin() + 960, 1440, 0.5);
  expect_in_centre(wanted);
}

TEST_CASE_FIXTURE(Timing, "a ramp that is longer than its block ends with it") {
  make_blocks(level("1", during("0", "02")) +
              level("0.1", during("02", "002"),
                    R"(<jumpPosition interpolationLength="0.05">1</jumpPosition>)") +
              level("0.1", during("022", "078")));
  Signal wanted = step_down();
  for (std::size_t n = 0; n < 96; ++n) wanted[960 + n] = 0.5 - 0.45 * static_cast<double>(n) / 96;
  expect_in_centre(wanted, "", 0.5 * 0.02);  // MDA's gains have steps of 0.25 dB.
  CHECK(contains(ok("mdaenc m.wav -o m.mda").err, "a ramp is longer than its block"));
}

TEST_CASE_FIXTURE(Shell, "a channel mask with too few bits is not guessed at") {
  write("in.wav", noises(10, 100), SF_FORMAT_WAVEX | SF_FORMAT_PCM_24);
  std::string bytes = text("in.wav");
  write("in.wav", bytes.replace(bytes.find("fmt ") + 28, 4, std::string{0x3F, 6, 0, 0}));
  fails("mdaenc in.wav -o a.mda", 1, "--layout");
  ok("mdaenc in.wav -o a.mda --layout 7.1.2");
}

TEST_CASE_FIXTURE(Masters, "a typographic minus in a number is named") {
  make(replaced(plain_xml, ">30<", ">\u221230<"));
  fails("mdaenc m.wav -o a.mda", 1, "minus");
}

}  // namespace
}  // namespace mda::test
