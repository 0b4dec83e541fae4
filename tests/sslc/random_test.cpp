// For each of the random grammars: what was read from noise is written, and reads back the same.
#include <doctest/doctest.h>

#include <random>

#include "random_syntax_reader.hpp"
#include "random_syntax_writer.hpp"

namespace random_syntax {
namespace {

/// What came of reading a stream and writing it again.
struct Pass {
  bool was_read = false;
  std::string fields;
  std::uint64_t bits_read = 0;
  std::string refused_field;
  std::vector<std::byte> written;
  std::uint64_t bits_written = 0;
};

template <class T, auto Read, auto Write>
Pass read_and_write(std::span<const std::byte> bytes) {
  ssl::Arena arena(1 << 22);
  ssl::FieldPrinter printer;
  ssl::VisitingReader in(bytes, arena, printer);
  T value{};
  Read(in, "", value);
  if (!in.ok()) return {};
  ssl::ByteBuffer buffer(1 << 16);
  ssl::BitWriter out(buffer);
  Write(out, "top", value);
  const std::span<const std::byte> written = out.written();
  return {true,
          printer.text(),
          in.position(),
          out.failure().field,
          {written.begin(), written.end()},
          out.position()};
}

/// Returns whether any of the noise was a stream of this grammar.
bool check_grammar(const std::string& name, Pass (*run)(std::span<const std::byte>)) {
  CAPTURE(name);
  std::mt19937 random(1);
  bool was_tried = false;
  for (int trial = 0; trial < 60; ++trial) {
    std::vector<std::byte> noise(1024);
    for (std::byte& byte : noise) {
      byte = static_cast<std::byte>(random());
      if (trial % 2 == 0) byte &= static_cast<std::byte>(random());  // Shorter arrays and loops.
    }
    const Pass first = run(noise);
    if (!first.was_read) continue;
    was_tried = true;
    REQUIRE(first.refused_field == "");
    REQUIRE(first.bits_written == first.bits_read);
    const Pass second = run(first.written);
    REQUIRE(second.fields == first.fields);
    REQUIRE(second.written == first.written);
  }
  return was_tried;
}

TEST_CASE("random grammars read what they write") {
  int grammars = 0;
  int tried = 0;
#define GRAMMAR(Type)     \
  ++grammars;             \
  tried += check_grammar( \
      #Type,              \
      read_and_write<Type, read_##Type<ssl::VisitingReader>, write_##Type<ssl::BitWriter>>);
#include "random.inc"
  MESSAGE(tried, " of ", grammars, " grammars accepted some of the noise");
  CHECK(tried > grammars * 3 / 4);
}

}  // namespace
}  // namespace random_syntax
