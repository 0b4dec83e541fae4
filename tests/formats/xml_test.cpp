#include <doctest/doctest.h>

#include <algorithm>

#include "support/error.hpp"
#include "support/text/xml_reader.hpp"

namespace mda::test {
namespace {

using namespace std::string_literals;

struct Transcript : XmlHandler {
  void start(std::string_view name, const XmlAttributes& attributes) override {
    if (name == "stop") refuse("stopped");
    text += fmt::format("{}:{}[{}]", line(), name, attributes.get("unit").value_or(""));
  }
  void end(std::string_view /*name*/, std::string_view own) override {
    text += fmt::format("({})", own);
  }
  std::string text;
};

/// The events, or the refusal.
std::string transcript_of(std::string_view xml, std::size_t block_size = 1 << 20) {
  Transcript transcript;
  const auto next_block = [&] {
    const std::string_view block = xml.substr(0, block_size);
    xml.remove_prefix(block.size());
    return block;
  };
  try {
    read_xml("f", next_block, transcript);
  } catch (const FileError& error) {
    return error.what();
  }
  return transcript.text;
}

TEST_CASE("events do not depend on blocks, prefixes, padding or a wrong declaration") {
  const std::string xml =
      "\r\n<?xml version='1.0' encoding='UTF-16'?><x:a x:Unit='m'>\r\n<b> \xE9 &amp; é </b>t</x:a>\0\0"s;
  for (const std::size_t size : {1U, 3U, 1000U})
    CHECK(transcript_of(xml, size) == "2:a[m]3:b[](é & é)(t)");
}

TEST_CASE("a declared code page is used for bytes that are not UTF-8") {
  const auto in = [](const std::string& encoding, const std::string& text) {
    return transcript_of("<?xml version='1.0' encoding='" + encoding + "'?><a>" + text + "</a>", 1);
  };
  CHECK(in("windows-1251", "\xC4\xE0\xC4\xB8") == "1:a[](ДаДё)");
  CHECK(in("windows-1251", "Да") == "1:a[](Да)");
  CHECK(in("Shift_JIS", "\x95\x5C\x95\x5C") == "1:a[](表表)");
  CHECK(in("ISO-8859-1", "\x80\xE9") == "1:a[](€é)");
}

TEST_CASE("bad XML gets its line and its cause") {
  CHECK(transcript_of("<a>\n<b>") == "f:2: the XML is cut off inside \"b\"");
  CHECK(transcript_of("<a>\n</b>").starts_with("f:2: this is not valid XML: the end tag"));
  CHECK(transcript_of("<a>\n\0</a>"s).starts_with("f:2: this is not valid XML"));
  CHECK(transcript_of("<a/>\0\0\0\0<b/>"s, 2) == "f:1: the XML goes on after a NUL character");
  CHECK(transcript_of("<a>\n\n<stop/></a>") == "f:3: stopped");
  CHECK(transcript_of("<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>").ends_with("are not accepted"));
  CHECK(transcript_of("<!DOCTYPE a SYSTEM 'a.dtd'><a>&e;</a>").ends_with("unknown entity \"e\""));
  std::string deep;
  for (int depth = 0; depth < 65; ++depth) deep += "<a>";
  CHECK(transcript_of(deep).ends_with("the limit of 64"));
}

TEST_CASE("escaped text reads back as it was") {
  const std::string escaped = xml_escaped("<é> & \"a\"\t'b'\n]]>");
  CHECK(transcript_of("<a unit='" + escaped + "'>" + escaped + "</a>") ==
        "1:a[<é> & \"a\"\t'b'\n]]>](<é> & \"a\"\t'b'\n]]>)");
  CHECK(xml_escaped("\x01\xFF") == "\uFFFD\uFFFD");
}

}  // namespace
}  // namespace mda::test
