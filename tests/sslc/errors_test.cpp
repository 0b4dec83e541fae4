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
      {"struct A { uint(65) x; }", "1:17: error: a width must be 1 to 64"},
      {"struct A { int x; }", "1:12: error: a field's integer type needs a width"},
      {"struct A { uint(1) x; uint(1) x; }", "1:31: error: 'x' is declared twice"},
      {"struct A {} struct A {}", "1:20: error: 'A' is declared twice"},
      {"struct A { A again; }", "1:12: error: 'A' always contains itself"},
      {"struct A { break; }", "1:12: error: this is not inside a loop"},
      {"abstract struct A {} struct B { A a; }", "1:33: error: 'A' is abstract"},
      {"struct A { uint(1) x; } struct B { A a; if (a.y) {} }",
       "1:47: error: 'A' has no field 'y'"},
      {"struct A { uint(1) x; } const int k = A.x;", "1:41: error: 'A' does not fix 'x'"},
      {"struct A { uint(1) x; x++; }", "1:24: error: only a variable can be changed here"},
      {"const uint(2) k = 4;", "1:19: error: 4 does not fit in 2 bits"},
      {"const int k = 1 / 0;", "1:17: error: division by zero"},
      {"const int k = k;", "1:11: error: 'k' is defined in terms of itself"},
      {"struct A { uint(4) x; } const A k = {1, 2};", "1:41: error: too many values for 'A'"},
      {"template<class T> struct A {} struct B { A a; }",
       "1:42: error: 'A' takes 1 template argument(s)"},
      {"@size(3) struct A {}", "1:7: error: @size must name a plain field that is always read"},
      {"struct A { @magic(1) uint(1) x; }", "1:12: error: @magic does not apply to this field"},
      {"struct A { peek uint(3) n; uint(n) x; }",
       "1:36: error: a writer cannot know a width that depends on peek or eof"},
      {"#define m(a) a\nconst int k = m(1, 2);", "2:15: error: macro 'm' takes 1 argument(s)"},
      {"#define m m\nm", "1:11: error: macro 'm' expands without end"},
      {"/* open", "1:1: error: this comment never ends"},
      {"struct A { $ }", "1:12: error: unexpected character"},
      {"struct A {", "1:11: error: expected '}', found the end of the file"},
  };
  for (const auto& [grammar, message] : cases)
    CHECK(error_in(grammar) == std::string("g.ssl:") + message);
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
