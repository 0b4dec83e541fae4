// Each kind of text file, saved in each of the ways that people save it.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <clocale>
#include <cstdlib>
#include <filesystem>
#include <map>

#include "support/text/document.hpp"
#include "support/text/mishaps.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

/// The samples' only letter beyond ASCII is û.
std::string code_page(const std::string& text) {
  return replaced(text, "û", "\xFB");
}

std::string utf16(const std::string& text, bool is_big) {
  std::string wide;
  for (const char c : code_page(text)) wide += is_big ? std::string{0, c} : std::string{c, 0};
  return wide;
}

/// All but names, file names, URIs and JSON's own words.
std::string shouted(std::string text) {
  for (char& c : text) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  for (const auto& [from, to] :
       {std::pair{"FLûTE", "Flûte"},
        {"MONO.WAV", "mono.wav"},
        {"SIX.WAV", "six.wav"},
        {">NO<", ">no<"},
        {": NO\n", ": no\n"},
        {"\"NO\"", "\"no\""},
        {"/NO/", "/no/"},
        {"TRUE", "true"},
        {"FALSE", "false"},
        {"URN:X:Y", "urn:x:y"},
        {"<?XML VERSION=\"1.0\" ENCODING", "<?xml version=\"1.0\" encoding"},
        {",I ", ",i "},
        {"FFFS ", "fffs "},
        {"FFF ", "fff "},
        {" S \"", " s \""}}) {
    text = replaced(text, from, to);
  }
  return text;
}

const std::string scene_yaml = R"(# Flûte and a bed
entities:
  - type: bed
    audio: six.wav
    layout: 5.1
  - name: Flûte
    audio: mono.wav
    start: 0.04
    gain: -3.5
    content: dialog
    path:
      - time: 0
        azimuth: -30.5
      - {time: 0.01, azimuth: 110}
)";

const std::string scene_json = R"({
  "entities": [
    {"type": "bed", "audio": "six.wav", "layout": "stereo", "channel": 3},
    {"name": "Flûte", "audio": "mono.wav", "gain": -3.5, "coherent": false}
  ]
}
)";

const std::string dump_json = R"({"format": "mda-dump", "version": 1, "frames": [
  {"programURI": "urn:x:y", "sampleRate": 48000, "offset": 0, "duration": 1,
    "assets": [{"id": 1, "encoding": "PCM24", "data": "01a8f8"}],
    "slices": [{"duration": 1, "entities": [{"type": "object", "id": 1, "asset": 1, "gain": -3.5,
      "extensions": [{"type": "name", "name": "Flûte"}]}]}]}
]}
)";

const std::string room_cfg = R"(# Flûte's room
s left 0 -30.5 0
s right 1 30 0
s back 2 180 0
s top * 0 90
s bottom * 0 -90
m top left 0.5 right 0.5
c smooth 0
)";

const std::string speakers_yaml = R"(# Flûte's room
speakers:
  - channel: 1
    names: M+030
    gain_linear: 0.5
  - {channel: 0, names: [M-030], position: {az: -25, el: 0, r: 2}}
)";

const std::string encode_command = "mdaenc in --program-uri urn:x:y --strict -o -";
const std::string with_cfg = "mdadec $V/bitstream/core.mda --layout in -o -";
const std::string with_speakers = "mdadec $V/bitstream/core.mda --layout 0+2+0 --speakers in -o -";

struct Desk : Shell {
  Desk() {
    write("mono.wav", noises(1, 2400));
    write("six.wav", noises(6, 2400));
  }

  std::string result_of(const std::string& contents,
                        const std::string& command = encode_command) const {
    write("in", contents);
    return ok(command).out;
  }

  void same(const std::string& clean, const std::string& other,
            const std::string& command = encode_command) const {
    const auto [known, is_new] = clean_results.try_emplace(command + clean);
    if (is_new) known->second = result_of(clean, command);
    const bool is_same = result_of(other, command) == known->second;
    CHECK_MESSAGE((is_same && other != clean), other);
  }

  void refused(const std::string& contents, const std::string& message,
               const std::string& command = encode_command) const {
    write("in", contents);
    fails(command, 1, message);
  }

  mutable std::map<std::string, std::string> clean_results;
};

std::string spatdif_sample(const std::string& suffix) {
  return read_text(source_path("tests/samples/spatdif." + suffix));
}

TEST_CASE_FIXTURE(Desk, "every format gives the clean file's result in every form") {
  const std::pair<std::string, std::string> formats[] = {{scene_yaml, encode_command},
                                                         {scene_json, encode_command},
                                                         {dump_json, encode_command},
                                                         {spatdif_sample("xml"), encode_command},
                                                         {spatdif_sample("yaml"), encode_command},
                                                         {spatdif_sample("json"), encode_command},
                                                         {spatdif_sample("osc"), encode_command},
                                                         {room_cfg, with_cfg},
                                                         {speakers_yaml, with_speakers}};
  for (const auto& [clean, command] : formats) {
    const std::string wanted = result_of(clean, command);
    const std::string crlf = replaced(clean, "\n", "\r\n");
    for (const std::string& form :
         {"\xEF\xBB\xBF" + crlf, "\xFF\xFE" + utf16(crlf, false), "\xFE\xFF" + utf16(clean, true),
          utf16(clean, false), code_page(crlf), replaced(clean, "\n", "\r"),
          replaced(clean, "  ", "\t"), replaced(replaced(clean, ": ", ":\t"), " 0", "\t0"),
          "\n \n" + replaced(clean, "\n", " \t\n\t\n\n"), shouted(clean),
          "\uFEFF\uFEFF" + replaced(clean, "\n", "\n\uFEFF"), crlf + "\x1A"}) {
      CAPTURE(form);
      const bool is_same = result_of(form, command) == wanted;
      CHECK(is_same);
    }
  }
}

TEST_CASE_FIXTURE(Desk, "a path may have backslashes, spaces, and accents in either spelling") {
  std::filesystem::create_directories(path("Mes sons/été"));
  write("Mes sons/été/c\u0327a va.wav", noises(1, 2400));
  for (const std::string& clean : {scene_yaml, spatdif_sample("xml"), spatdif_sample("osc")}) {
    same(clean, replaced(clean, "mono.wav", "Mes sons\\été\\c\u0327a va.wav"));
    same(clean, replaced(clean, "mono.wav", "Mes sons/e\u0301te\u0301/ça va.wav"));
  }
  same(scene_json, replaced(scene_json, "mono.wav", R"(Mes sons\\été\\ça va.wav)"));
  refused(replaced(scene_json, "mono.wav", "sons\\mono.wav"), "write / or two backslashes");
  refused(replaced(scene_yaml, "mono.wav", "\"sons\\mono.wav\""), "needs single quotes");
}

TEST_CASE_FIXTURE(Desk, "a decimal comma is read where it can mean only one thing") {
  same(scene_yaml, replaced(replaced(scene_yaml, ".5", ",5"), "0.04", "0,04"));
  same(room_cfg, replaced(room_cfg, ".5", ",5"), with_cfg);
  same(speakers_yaml, replaced(speakers_yaml, ".5", ",5"), with_speakers);
  for (const std::string& clean : {spatdif_sample("xml"), spatdif_sample("osc")})
    same(clean, replaced(replaced(clean, "0.5", "0,5"), "0.0", "0,0"));

  refused(replaced(scene_yaml, "0.01", "0,01"), "in:14: a stray 01; within { } or [ ] a comma");
  refused(replaced(scene_yaml, "0.04", "1,040"), "in:8: start: \"1,040\" is ambiguous");
  refused(scene_yaml + "loudness: [{shortTerm: [-22,5, -25]}]", "in:15: \"-22,5\" is ambiguous");
  refused(replaced(scene_json, "-3.5", "-3,5"), "write decimals with a point");
  refused(replaced(spatdif_sample("json"), "[0.5, -0.5, 0]", "[0,5, 1]"),
          "in:18: \"0,5\" is ambiguous");
  refused(replaced(room_cfg, "30.5", "30,500"), "in:2: \"-30,500\" is ambiguous", with_cfg);
  same(spatdif_sample("json"), replaced(spatdif_sample("json"), ", ", ","));
}

TEST_CASE_FIXTURE(Desk, "a locale with a decimal comma changes nothing") {
  write("comma.def",
        "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n");
  run("localedef -c -i comma.def ./comma");  // It warns of the categories that are missing.
  const std::string clean = replaced(scene_json, "-3.5", "-3.500");
  CHECK((result_of(clean, "LOCPATH=. LC_NUMERIC=comma " + encode_command) == result_of(clean)));

  // A program that uses the library may have taken up that locale.
  setenv("LOCPATH", path("").c_str(), 1);
  const bool is_set = std::setlocale(LC_NUMERIC, "comma") != nullptr;
  Document document("in");
  parse_json(InputFile("in", "[1.500]"), document);
  const std::optional<double> number = parse_number(document.root().children[0]->text);
  std::setlocale(LC_NUMERIC, "C");
  unsetenv("LOCPATH");
  REQUIRE_MESSAGE(is_set, "this test needs localedef, and the package locales");
  CHECK(number == 1.5);
}

TEST_CASE_FIXTURE(Desk, "times may be seconds, a clock time or timecode") {
  for (const std::string time : {"0:00:00.040", "0:00,04", "00:00:00:01"})
    same(scene_yaml, replaced(scene_yaml, "0.04", time));
  same(scene_yaml + "frameRate: 50", replaced(scene_yaml, "0.04", "00:00:00:02") + "frameRate: 50");
  same(spatdif_sample("osc"), replaced(spatdif_sample("osc"), "40 ms", "00:00:00:02"),
       encode_command + " --frame-rate 50");
  CHECK(parse_time("00:10:00;00", {30000, 1001}) == 17982 * 1001.0 / 30000);
  refused(replaced(scene_yaml, "0.04", "00:00:00:25"),
          "in:8: start: \"00:00:00:25\" is not a time");
}

TEST_CASE_FIXTURE(Desk, "tabs of any width, pasted spaces and comments before JSON are read") {
  same(scene_yaml, replaced(scene_yaml, "    ", "\t"));
  same(scene_yaml, replaced(scene_yaml, "        ", "\t"));
  same(scene_yaml, replaced(replaced(scene_yaml, ": ", ":\u00A0"), "  ", "\u00A0 "));
  same(room_cfg, replaced(room_cfg, " ", "\u00A0"), with_cfg);
  same(spatdif_sample("osc"), replaced(spatdif_sample("osc"), "position ", "position\u00A0"));
  for (const std::string& clean : {scene_json, dump_json, spatdif_sample("json")})
    same(clean, "// Mixed on Monday\n/* twice */\n" + clean);
  refused("entities:\n- type: group\n  members:\n  - audio: mono.wav\n\tname: whose\n",
          "in:5: what this belongs to depends on the width of a tab");
  refused(replaced(scene_json, "false}", "false,}"), "no comma may follow the last value");
}

TEST_CASE_FIXTURE(Desk, "YAML's traps do not bite") {
  for (const std::string name : {"no", "null", "1e3", "007", "12:30"}) {
    same("entities: [{audio: mono.wav, name: \"" + name + "\"}]",
         "entities:\n- audio: mono.wav\n  name: " + name);
  }
  same(scene_yaml, replaced(scene_yaml, "5.1", "\"5.1\""));
  refused(scene_yaml + "    GAIN: 0\n", "in:15: \"GAIN\" is given twice; it is also on line 9");
  refused(replaced(scene_json, "\"gain\"", "\"name\""), "in:4: \"name\" is given twice");
  for (const std::string root : {"entities", "spatdif"}) {
    refused(root + ": &a [*a]", "in:1: this alias is inside the node that it names");
    std::string swelling = root + ":\n- &0 [x, x]\n";
    for (int i = 0; i < 40; ++i) swelling += fmt::format("- &{0} [*{1}, *{1}]\n", i + 1, i);
    refused(swelling, "aliases expand to more than the limit");
  }
}

TEST_CASE_FIXTURE(Desk, "a refusal names what an editor or a spreadsheet did to the text") {
  const std::string xml = spatdif_sample("xml");
  const std::string osc = spatdif_sample("osc");
  for (const std::string& clean : {scene_yaml, scene_json, dump_json, xml, osc}) {
    refused("```\n" + clean + "```\n", "Markdown code fence");
    refused(replaced(replaced(clean, "-3", "\u22123"), "-6", "\u22126"), "minus (U+2212)");
  }
  refused(replaced(room_cfg, "-3", "\u20133"), "dash (U+2013)", with_cfg);
  refused(replaced(speakers_yaml, "0.5", "0.5\u200B"), "invisible character", with_speakers);
  for (const std::string& clean : {scene_json, dump_json, xml})
    refused(replaced(clean, "\"", "\u201D"), "curly quote");
  refused(replaced(scene_json, "\"gain\"", "\u201Cgain\u201D"), "curly quote");
  refused(replaced(scene_yaml, "- type", "\u2022 type"), "line 3: it has a bullet");
  refused(replaced(scene_yaml, "name: ", "name:"), "line 6: a space must follow the colon");
  refused(replaced(osc, "\"mono.wav\"", "\u201Cmono.wav\u201D"), "curly quote");
  refused(replaced(scene_yaml, "\n", "\u2028"), "Unicode line separators");
  refused(replaced(scene_yaml, "110}", "110"), "a bracket is not closed");
  refused("My mix\n" + scene_yaml, "in:1: \"My mix\" is not a key");
  refused(replaced(xml, "Flû", "R&B "), "write & as &amp;");
  refused("{\\rtf1\\ansi entities:}", "rich text");

  for (const std::string separator : {",", ";"}) {
    refused(replaced(room_cfg, " ", separator), "in:2: this looks like a spreadsheet", with_cfg);
    refused(replaced(osc, " ", separator), "in:2: this looks like a spreadsheet");
  }
  refused(osc + "\"/spatdif/source/no/position 1,5 0 0\"\n", "spreadsheet");
  refused(scene_yaml + "\"      - {time: 1, azimuth: 0}\"\n",
          "in:15: this whole line is in quotes");
  refused(std::string("PK\3\4\0\0", 6), "office document", with_cfg);
  refused(room_cfg + '\0', "in:9: this is not a text file: it has a NUL", with_cfg);
  CHECK_THROWS_WITH(refuse_if_nearly_text(InputFile("in", scene_yaml + "\x1B[0m")),
                    doctest::Contains("in:15: this is not a text file: it has an escape"));
}

TEST_CASE_FIXTURE(Desk, "no-break spaces beside values are not part of them") {
  same(scene_yaml, replaced(replaced(scene_yaml, ", ", ",\u00A0"), ".wav", ".wav\u00A0"));
  for (const std::string& clean : {scene_json, spatdif_sample("osc")})
    same(clean, replaced(clean, " ", "\u00A0"));
}

TEST_CASE("text decodes alike wherever its bytes are cut") {
  using namespace std::string_literals;
  const std::string declaration = "<?xml version='1.0' encoding='Shift_JIS'?>";
  const std::pair<std::string, std::string> cases[] = {
      {"\xFF\xFE\0\0\xE9\0\0\0\r\0\0\0\n\0\0\0\xB5\xF3\1\0"s, "é\n\U0001F3B5"},
      {"\0\0\xFE\xFF\0\0\0\xE9"s, "é"},
      {"\xFF\xFE\xE9\0\x3C\xD8\xB5\xDF\x3C\xD8z\0"s, "é\U0001F3B5\uFFFDz"},
      {"\x80 \xE9 é\r\n\uFEFFx\uFEFF\x1Ay\x1A", "€ é é\nx\uFEFF\x1Ay"},
      {declaration + "\x95\x5C", declaration + "表"}};
  for (const auto& [bytes, wanted] : cases) {
    for (std::size_t piece = 1; piece <= bytes.size(); ++piece) {
      TextDecoder decoder;
      std::string text;
      for (std::size_t at = 0; at < bytes.size(); at += piece)
        decoder.decode(bytes.substr(at, piece), false, text);
      decoder.decode({}, true, text);
      CHECK(text == wanted);
    }
  }
}

TEST_CASE("every YAML escape gives UTF-8") {
  Document document("f");
  parse_yaml(R"("\_à\N\xE9")", document);
  CHECK(document.root().text == "\u00A0à\u0085é");
}

}  // namespace
}  // namespace mda::test
