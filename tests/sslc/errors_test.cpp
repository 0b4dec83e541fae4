#include <doctest/doctest.h>

#include "compiler.hpp"

namespace {

std::string error_in(const std::string& grammar) {
  try {
    sslc::compile({{"g.ssl", grammar}}, {});
  } catch (const sslc::CompileError& error) {
    return error.what();
  }
  return "no error";
}

TEST_CASE("each error gives the file, the line, the column and the cause") {
  const std::pair<const char*, const char*> cases[] = {
      {"struct A {\n  uint(8) x\n}", "3:1: error: expected ';', found '}'"},
      {"struct A { B x; }", "1:12: error: unknown struct 'B'"},
      {"struct A { uint(n) x; }", "1:17: error: unknown name 'n'"},
      {"struct A { uint(-1) x; }", "1:17: error: a width must be 0 to 65536"},
      {"struct A { uint(1) x[1 - 2]; }", "1:24: error: a count cannot be negative"},
      {"struct A { uint(09) x; }", "1:17: error: '09' is not a number"},
      {"const uint(65) k = 0x20000000000000000;",
       "1:20: error: this number does not fit in 65 bits"},
      {"const int k[2][2] = {{1, 2}, {3}};", "1:30: error: wrong number of items in this row"},
      {"const int k[1] = {1}; const int j = k[1];", "1:39: error: this index is out of range"},
      {"struct A { uint(1) m[2][2]; uint(m[1]) x; }",
       "1:35: error: this array needs an index for each dimension"},
      {"struct A { uint(1) k; if (k) int(2) v; else uint(2) v; uint(v) x; }",
       "1:61: error: 'v' has a different type in each branch"},
      {"struct A { int x; }", "1:12: error: a field's integer type needs a width"},
      {"struct A { uint(1) x; uint(1) x; }", "1:31: error: 'x' is declared twice"},
      {"struct A {} struct A {}", "1:20: error: 'A' is declared twice"},
      {"struct A { A again; }", "1:12: error: 'A' always contains itself"},
      {"struct A { break; }", "1:12: error: this is not inside a loop"},
      {"abstract struct A {} struct B { A a; }", "1:33: error: 'A' is abstract"},
      {"struct A { uint(1) x; } struct B { A a; if (a.y) {} }",
       "1:47: error: 'A' has no field 'y'"},
      {"struct A { uint(1) x; } const int k = A.x;", "1:41: error: 'A' does not fix 'x'"},
      {"struct A { const int x = 1; x++; }", "1:30: error: a constant cannot be changed"},
      {"const uint(2) k = 4;", "1:19: error: 4 does not fit in 2 bits"},
      {"const int k = 1 / 0;", "1:17: error: division by zero"},
      {"const int k = k;", "1:11: error: 'k' is defined in terms of itself"},
      {"struct A { uint(4) x; } const A k = {1, 2};", "1:41: error: too many values for 'A'"},
      {"template<class T> struct A {} struct B { A a; }",
       "1:42: error: 'A' takes 1 template argument(s)"},
      {"@size(n) struct A {}", "1:7: error: unknown name 'n'"},
      {"struct A { @magic(1) uint(1) x; }", "1:12: error: @magic does not apply to this field"},
      {"#define m(a) a\nconst int k = m(1, 2);", "2:15: error: macro 'm' takes 1 argument(s)"},
      {"#define m m\nm", "1:11: error: macro 'm' expands without end"},
      {"/* open", "1:1: error: this comment never ends"},
      {"struct A { $ }", "1:12: error: unexpected character"},
      {"struct A {", "1:11: error: expected '}', found the end of the file"},
  };
  for (const auto& [grammar, message] : cases)
    CHECK(error_in(grammar) == std::string("g.ssl:") + message);
}

TEST_CASE("warnings give their place too") {
  const auto warnings_in = [](const char* grammar) {
    std::string text;
    for (const std::string& warning : sslc::compile({{"g.ssl", grammar}}, {}).warnings)
      text += warning + "\n";
    return text;
  };
  CHECK(warnings_in("struct A { peek uint(3) n; uint(n) x; }\nstruct B { A a; }") ==
        "g.ssl:1:36: warning: 'A' gets a reader but no writer: the width of 'x' depends on peek or "
        "eof\n"
        "g.ssl:2:14: warning: 'B' gets a reader but no writer: 'A' has none\n");
  CHECK(warnings_in("struct A { uint(3) n; uint(n ^ 5) x; }")
            .starts_with("g.ssl:1:30: warning: '^' is a power"));
  CHECK(warnings_in("struct A { uint(65) n; uint(n & 1) x; }")
            .starts_with("g.ssl:1:31: warning: only the last 64"));
  CHECK(warnings_in("struct A { for (int i = 0; i < 2; i++) uint(1) x[i + 1]; }")
            .starts_with("g.ssl:1:52: warning: this is taken as a count"));
  CHECK(warnings_in("struct A { uint(3) n; uint(2 ^ n) x[(n + 1) ^ 2]; }").empty());
}

TEST_CASE("a URI can be written as in clause 7") {
  const sslc::Output output = sslc::compile(
      {{"g.ssl",
        "#define acme \"urn:acme\"\n"
        "struct Base { uint(8) name[12] = <acme>/...; } struct A : Base { name = <acme>/a-1; }"}},
      {});
  CHECK(output.writer.contains("ssl::bytes<\"urn:acme/a-1\">"));
}

TEST_CASE("grammars without end are refused") {
  CHECK(error_in("struct A : A {}").ends_with("nested too deeply"));
  CHECK(error_in("typedef A A;").ends_with("nested too deeply"));
  CHECK(error_in("const int k = " + std::string(5000, '(')).ends_with("nested too deeply"));
  CHECK(error_in("template<int N> struct A { A<(N + 1)> a; } struct B { A<0> a; }")
            .ends_with("too deeply"));
}

TEST_CASE("the generated code cites the grammar, however the grammar was saved") {
  const sslc::Output clean =
      sslc::compile({{"dir/g.ssl", "\n#define w \\\n 3\nstruct A { uint(w) fX; }\n"}}, {});
  CHECK(clean.types.find("// A, g.ssl:4\nstruct A {\n  std::uint8_t x{};\n};") !=
        std::string::npos);
  const std::string windows = "\xEF\xBB\xBF\r\n#define w \\\r\n 3\r\nstruct A {\tuint(w) fX; }";
  CHECK(sslc::compile({{"dir/g.ssl", windows}}, {}).reader == clean.reader);
}

}  // namespace
