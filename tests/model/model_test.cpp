#include <doctest/doctest.h>

#include <cmath>

#include "mda/diagnostics.hpp"
#include "model/channels.hpp"
#include "model/text.hpp"
#include "model/wire_codes.hpp"

namespace mda {
namespace {

template <class Code>
bool every_code_survives(int first, int last) {
  for (int code = first; code <= last; ++code) {
    if (Code::nearest(Code{code}.value())->code != code) return false;
  }
  return true;
}

TEST_CASE("every wire code survives human units") {
  CHECK(every_code_survives<AzimuthCode>(0, 4095));
  CHECK(every_code_survives<ElevationCode>(0, 2046));
  CHECK(every_code_survives<RadiusCode>(0, 4095));
  CHECK(every_code_survives<GainCode>(0, 511));
  CHECK(every_code_survives<ExtentCode>(0, 255));
  CHECK(every_code_survives<ChannelGainCode>(0, 255));
  CHECK(every_code_survives<MatrixCode>(-32768, 32767));
  CHECK(every_code_survives<LoudnessLevelCode>(-923, 100));
}

TEST_CASE("codes have the standard's meanings") {
  CHECK(AzimuthCode{3072}.value() == Degrees{90});
  CHECK(AzimuthCode::nearest({-30})->code == 1707);
  CHECK(AzimuthCode::nearest({180})->code == 0);
  CHECK(AzimuthCode::nearest({270})->code == 1024);
  CHECK(ElevationCode{2046}.value() == Degrees{90});
  CHECK(GainCode{511}.value() == Decibels{25});
  CHECK(GainCode{0}.value() == silent);
  CHECK(GainCode::nearest({-200})->code == 0);
}

TEST_CASE("what no code can hold is refused") {
  CHECK(!GainCode::nearest({25.2F}));
  CHECK(!ElevationCode::nearest({90.1F}));
  CHECK(!ChannelGainCode::nearest({1}));
  CHECK(!AzimuthCode::nearest({NAN}));
  CHECK(!GainCode::nearest({NAN}));
}

TEST_CASE("a loudspeaker or a layout answers to all its names") {
  const Channel* left = channel_called("l");
  CHECK(channel_with_uri("urn:itu:bs:2051:0:speaker:M+030") == left);
  CHECK(channel_with_uri("urn:smpte:ul:060e2b34.0401010d.03020101.00000000") == left);
  CHECK(channel_called("U+030")->answers_to("tag:dts.com,2015:dtsx:channel:LFH"));
  CHECK(layout_with_soundfield("urn:smppte:ul:060E2B34.0401010D.03020202.00000000")->name == "7.1");
  CHECK(!same_uri("urn:example:A", "urn:example:a"));
}

TEST_CASE("text is checked and escaped") {
  CHECK(is_utf8("caf\xc3\xa9 \xf0\x9f\x8e\xa7"));
  for (const char* bad : {"\xe9", "\xc0\xaf", "\xed\xa0\x80", "\xf4\x90\x80\x80"})
    CHECK(!is_utf8(bad));
  CHECK(is_uri("http://a/b%20c#d"));
  for (const char* bad : {"", "plain", "a:b c", "a:%2", "1a:b"}) CHECK(!is_uri(bad));
  CHECK(printable("\x1b[2J\xc3\xa9\xff\xc2\x9b") == "\\x1b[2J\xc3\xa9\\xff\\xc2\\x9b");
}

TEST_CASE("a diagnostic reads as place, cause and code") {
  const Diagnostic diagnostic{
      {"a-code", Severity::error, "6.1", "it broke"}, 3, 120, 7, "fGain", 0.1F, "x\n"};
  CHECK(to_string(diagnostic) ==
        "frame 3, byte 120, id 7, fGain: it broke: 0.1: \"x\\x0a\" [a-code, clause 6.1]");
}

}  // namespace
}  // namespace mda
