// Runs what sslc generated from constructs.ssl and flac.ssl on bytes worked out by hand.
#include <doctest/doctest.h>

#include "bits/field_visitor.hpp"
#include "constructs_reader.hpp"
#include "constructs_writer.hpp"
#include "flac_reader.hpp"
#include "flac_writer.hpp"
#include "support/hex.hpp"

namespace mda::constructs {
namespace {

using ssl::Fault;
using test::from_hex;
using test::to_hex;

template <class T>
struct Parsed {
  using Read = void (*)(ssl::BitReader&, const char*, T&);
  using Write = void (*)(ssl::BitWriter&, const char*, const T&);

  Parsed(Read read, Write write_function, std::string_view hex)
      : write(write_function), bytes(from_hex(hex)) {
    ssl::BitReader in(bytes, arena, 3);
    read(in, "top", value);
    failure = in.failure();
  }

  std::string written() const {
    ByteBuffer buffer(1 << 16);
    ssl::BitWriter out(buffer);
    write(out, "top", value);
    return out.ok() ? to_hex(out.written()) : std::string("refused ") + out.failure().field;
  }

  bool round_trips() const { return failure.fault == Fault::none && written() == to_hex(bytes); }
  T* operator->() { return &value; }

  Write write;
  std::vector<std::byte> bytes;
  Arena arena;
  T value{};
  ssl::Failure failure;
};

#define PARSE(Type, hex) Parsed<Type>(read_##Type, write_##Type, hex)

TEST_CASE("integers are read most significant bit first") {
  auto parsed = PARSE(Integers, "be 8123456789abcdef 8010");
  CHECK(parsed->small == 5);
  CHECK(parsed->signed_ == -2);
  CHECK(parsed->wide == 0x8123456789abcdefU);
  CHECK(parsed->negative == -2047);
  CHECK(parsed.round_trips());
  parsed->signed_ = 16;
  CHECK(parsed.written() == "refused fSigned");
}

TEST_CASE("a short stream names the field") {
  const auto parsed = PARSE(Integers, "be 8123");
  CHECK(parsed.failure.fault == Fault::end_of_data);
  CHECK(std::string(parsed.failure.field) == "fWide");
  CHECK(parsed.failure.bit_position == 8);
}

TEST_CASE("macros, typedefs and templates") {
  auto macros = PARSE(Macros, "abc0");
  CHECK(macros->byte == 0xab);
  CHECK(macros->nibble == 0xc);
  CHECK(PARSE(Aliases, "abc0")->value == 0xabc);

  auto grid = PARSE(Templates, "6e07");  // 01 10 1, 11 00 0, 00 01 1, 1
  CHECK(grid->grid.items[0].items[1] == 2);
  CHECK(grid->grid.items[1].items[0] == 3);
  CHECK(grid->grid.items[2].last == 1);
  CHECK(grid.round_trips());
}

TEST_CASE("aligned pads before a field or a struct, and not after") {
  auto parsed = PARSE(Alignment, "a0 90 60");
  CHECK(parsed->field == 9);
  CHECK(parsed->struct_.bits == 1);
  CHECK(parsed->tail == 1);
  CHECK(parsed.round_trips());
}

TEST_CASE("@size: inheritance, alignment from the payload, surplus and overrun") {
  auto point = PARSE(PointBox, "7 03 a8 60 ee 0");
  CHECK(point->x == 21);
  CHECK(point->y == 3);
  REQUIRE(point->surplus.size() == 1);
  CHECK(point->surplus[0] == 0xee);
  CHECK(point.round_trips());
  point->surplus = {};
  CHECK(point.written() == "702a8600");

  CHECK(PARSE(PointBox, "7 01 a8 60 0").failure.fault == Fault::overrun);
  CHECK(PARSE(PointBox, "7 09 a8 60 0").failure.fault == Fault::end_of_data);
  CHECK(PARSE(PointBox, "6 02 a8 60 0").failure.fault == Fault::bad_value);
}

TEST_CASE("peek chooses, and writes nothing") {
  auto parsed = PARSE(Choice, "9 05 1234 5678 ff 0");
  REQUIRE(parsed->point == nullptr);
  REQUIRE(parsed->rest != nullptr);
  CHECK(parsed->rest->words.size() == 2);
  CHECK(parsed->rest->words[1] == 0x5678);
  CHECK(parsed.round_trips());
}

TEST_CASE("a field in several branches, with a computed width") {
  CHECK(PARSE(Branches, "2a")->value == 42);
  CHECK(PARSE(Branches, "5234")->value == 0x1234);
  auto wide = PARSE(Branches, "bfffff");
  CHECK(wide->value == 0x3fffff);
  CHECK(wide.round_trips());
}

TEST_CASE("counts and presence bits come from the values") {
  auto parsed = PARSE(Counted, "2 abc 85");
  CHECK(parsed->items.size() == 3);
  CHECK(parsed->extra == 5);
  parsed->items.count = 1;
  parsed->extra.reset();
  CHECK(parsed.written() == "0a00");
  parsed->items.count = 0;
  CHECK(parsed.written() == "refused fCount");
}

TEST_CASE("while, do, for, break and continue") {
  auto sum = PARSE(WhileLoop, "3450");
  CHECK(sum->term.size() == 3);
  CHECK(sum.round_trips());
  sum->term.count = 2;
  CHECK(sum.written() == "refused fTerm");

  auto text = PARSE(DoLoop, "686900");
  CHECK(text->char_.size() == 3);
  CHECK(text.round_trips());

  auto parts = PARSE(ForLoop, "b3");
  REQUIRE(parts->part.size() == 2);
  CHECK(parts->part[0] == 5);
  CHECK(parts->part[1] == 19);
  CHECK(parts.round_trips());
}

TEST_CASE("a loop to eof keeps the order of what it met") {
  auto parsed = PARSE(UntilEnd, "01 8002 03");
  REQUIRE(parsed->items.size() == 3);
  CHECK(*parsed->items[1].wide == 0x8002);
  CHECK(*parsed->items[2].narrow == 3);
  CHECK(parsed.round_trips());
}

TEST_CASE("operators, through fields that are assigned") {
  // a = 23 and b = 5: 23 + 10 - 4 + 3; (368 | 2) & ~1; -25 + 32; 1 + 1 + 0
  CHECK(PARSE(Operators, "17 05 0020 0172 0007 02").round_trips());
  CHECK(std::string(PARSE(Operators, "17 05 0020 0172 0008 02").failure.field) == "fPower");
}

TEST_CASE("recursion is bounded") {
  auto parsed = PARSE(Tree, "03 05 06");
  CHECK(parsed->child->child->value == 3);
  CHECK(parsed.round_trips());
  CHECK(PARSE(Tree, "03 03 03 03 02").failure.fault == Fault::too_deep);
}

TEST_CASE("a packed struct is a number, and is written in its canonical form") {
  auto parsed = PARSE(Matrix, "8002 1234");
  CHECK(parsed->cells.size() == 4);
  CHECK(parsed.written() == "021234");
}

TEST_CASE("a count from the stream sizes nothing before the bytes are there") {
  const auto parsed = PARSE(Matrix, "ffff 12");
  CHECK(parsed.failure.fault == Fault::end_of_data);
  CHECK(parsed.value.cells.empty());
}

TEST_CASE("struct literals compare") {
  CHECK(PARSE(Greeting, "2 6869 1 2a")->reply == 42);
  CHECK(PARSE(Greeting, "2 686a 1 2a")->reply == 0);
}

TEST_CASE("a checksum is computed on writing") {
  CHECK(PARSE(Checked, "313233 0000").written() == "313233865e");
}

TEST_CASE("the visitor sees fields, padding and surplus, but no peeks") {
  struct Log : ssl::FieldVisitor {
    std::string text;
    void at(const char* name, std::uint64_t position) {
      text += name + ("@" + std::to_string(position)) + " ";
    }
    void begin_struct(const char*, const char* type, std::uint64_t) override {
      text += type + std::string("{ ");
    }
    void end_struct(std::uint64_t) override { text += "} "; }
    void integer(const char* name, std::uint64_t position, unsigned, Int, bool) override {
      at(name, position);
    }
    void bytes(const char* name, std::uint64_t position, ssl::ByteView) override {
      at(name, position);
    }
    void padding(std::uint64_t position, unsigned, unsigned) override { at("pad", position); }
    void surplus(std::uint64_t position, ssl::ByteView) override { at("surplus", position); }
  } log;
  const auto bytes = from_hex("7 03 a8 60 ee 0");
  Arena arena;
  ssl::VisitingReader in(bytes, arena, log);
  Choice choice;
  read_Choice(in, "top", choice);
  CHECK(log.text ==
        "Choice{ PointBox{ fType@0 fLength@4 fX@12 pad@17 fY@20 pad@23 surplus@28 } } ");
}

TEST_CASE("FLAC metadata, as the flac 1.4.2 encoder wrote it") {
  using namespace flac;
  auto parsed = PARSE(FlacMetadata,
                      "664c6143000000221000100000032900112b0ac44370000022742ed5f1de951768b2a27b"
                      "3a67a55a144b030000240000000000000000000000000000000010000000000000001000"
                      "000000000000112b100004000028200000007265666572656e6365206c6962464c414320"
                      "312e342e32203230323231303232000000008100000400000000");
  REQUIRE(parsed->block.size() == 4);
  const StreamInfo& info = *parsed->block[0].stream_info;
  CHECK(info.sample_rate == 44100);
  CHECK(info.channels_less_one == 1);
  CHECK(info.bits_less_one == 23);
  CHECK(info.samples == 8820);
  CHECK(parsed->block[1].seek_table->points[1].sample == 4096);
  CHECK(parsed->block[2].other->type == 4);
  CHECK(parsed.round_trips());

  const Application application{.id = 0x61626364, .data = ssl::bytes<"xyz">};
  parsed->block.items[3] = {.is_last = 1, .application = &application};
  CHECK(parsed.written().ends_with("820000076162636478797a"));
}

}  // namespace
}  // namespace mda::constructs
