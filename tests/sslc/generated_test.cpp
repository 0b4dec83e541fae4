// Runs what sslc generated from constructs.ssl and flac.ssl on bytes worked out by hand.
#include <doctest/doctest.h>

#include "bits/arena.hpp"
#include "bits/byte_buffer.hpp"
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

/// The bytes of a string of 0 and 1, padded with zeros.
std::string bits(std::string digits) {
  std::erase(digits, ' ');
  std::vector<std::byte> bytes((digits.size() + 7) / 8);
  for (std::size_t i = 0; i < digits.size(); ++i) {
    if (digits[i] == '1') bytes[i / 8] |= static_cast<std::byte>(0x80 >> i % 8);
  }
  return to_hex(bytes);
}

template <class T>
std::string dump(void (*read)(ssl::VisitingReader&, const char*, T&), std::string_view hex) {
  const std::vector<std::byte> bytes = from_hex(hex);
  Arena arena;
  ssl::FieldPrinter printer;
  ssl::VisitingReader in(bytes, arena, printer);
  T value{};
  read(in, "", value);
  return in.ok() ? printer.text().substr(2, printer.text().size() - 4) : "refused";
}

/// The bytes dump as the fields, and a writer that is given those fields makes the same bytes.
#define CHECK_FIELDS(Type, hex, fields)            \
  CHECK(dump<Type>(read_##Type, hex) == (fields)); \
  CHECK(PARSE(Type, hex).written() == to_hex(from_hex(hex)))

TEST_CASE("A.1: operators and literals") {
  // x goes 5, 20, 23, 22, 11, 3, 2. y goes 40, 5, 4, 20.
  CHECK_FIELDS(Compound, bits("00000101 10 00000000000000000011"), "a=5 b=2 c=3");
  CHECK_FIELDS(Literals, "ff 12 6869 010a", "octal=255 binary=1 suffixed=2 tag=26729 text=0x010a");
  // 2^63 is 3 more than a multiple of 5.
  CHECK_FIELDS(Unsigned64, "8000000000000000 9c", "a=9223372036854775808 b=9 c=12");
  CHECK_FIELDS(Narrow, bits("0000011 1 101"), "a=3 b=1 c=5");
}

TEST_CASE("A.2: macros") {
  CHECK_FIELDS(Macros, "abc0", "fByte=171 fNibble=12");
  CHECK_FIELDS(MoreMacros, bits("101 11110 00000111"), "a=5 b=-2 mField=7");
}

TEST_CASE("A.3: a size is in addition to the fields listed") {
  CHECK_FIELDS(FixedSize, "01 aabb 02", "p{ a=1 surplus=0xaabb } z=2");
  CHECK_FIELDS(InPadded, "01 0020", "a=1 b=2");
  CHECK_FIELDS(InTotal, "07 05 0102 ee", "kind=7 len=5 x=258 surplus=0xee");
  CHECK_FIELDS(InWords, "27 0102030405 000000", "words=2 kind=7 x=0x0102030405 surplus=0x000000");
  CHECK_FIELDS(InArea, "12 09 ee", "rows=1 columns=2 x=9 surplus=0xee");
  CHECK_FIELDS(InVersioned, "01 05", "len=1 a=5");
  CHECK_FIELDS(InVersioned, "02 05 06", "len=2 a=5 b=6");
  CHECK_FIELDS(InNested, "04 02 09 dd ee", "len=4 inner=2 x=9 surplus=0xdd surplus=0xee");
  CHECK_FIELDS(Halves, "03 01 02 ee", "len=3 a=1 b=0x02 surplus=0xee");
  CHECK(PARSE(InTotal, "07 01 0102").failure.fault == Fault::end_of_data);
  CHECK(PARSE(OverPadded, "01 02 0304").failure.fault == Fault::overrun);
}

#define WRITTEN(Type, ...) written<Type>(write_##Type, __VA_ARGS__)

template <class T>
std::string written(typename Parsed<T>::Write write, const T& value) {
  Parsed<T> parsed([](ssl::BitReader&, const char*, T&) {}, write, "");
  parsed.value = value;
  return parsed.written();
}

TEST_CASE("A.3: a writer measures a size, or fills up to it") {
  CHECK(WRITTEN(FixedSize, {.p = {.a = 1}, .z = 2}) == "01000002");
  CHECK(WRITTEN(InTotal, {.kind = 7, .x = 258}) == "07040102");
  CHECK(WRITTEN(InWords, {.kind = 7, .x = ssl::bytes<"hello">}) == "2768656c6c6f000000");
  CHECK(WRITTEN(InArea, {.rows = 1, .columns = 3, .x = 9}) == "13090000");
  CHECK(WRITTEN(InNested, {.x = 9}) == "020109");
  CHECK(WRITTEN(OverPadded, {.b = ssl::bytes<"ab">}) == "refused OverPadded");
  CHECK(WRITTEN(Halves, {.b = ssl::bytes<"abc">}) == "refused b");
}

TEST_CASE("A.3: alignment and templates") {
  CHECK_FIELDS(Alignment, "a0 90 60", "fHead=5 fField=9 fStruct{ fBits=1 } fTail=1");
  CHECK_FIELDS(MoreTemplates, bits("01 10  1 0  11 01  1 11111"),
               "a{ items=1 items=2 } b{ items=1 items=0 } c{ link=3 rest{ link=1 } } d{ first=1 "
               "second=-1 }");
  CHECK_FIELDS(RunTime, bits("0010 01 11  1 001 010 011 111"),
               "n=2 a{ items=1 items=3 } b{ has=1 value=1 value=2 value=3 value=-1 }");
  CHECK_FIELDS(FromTemplate, "0012", "e{ fValue=1 more=2 }");
}

TEST_CASE("A.4 and A.5: integers of any width, and aliases") {
  CHECK_FIELDS(Uuid, "1 00112233445566778899aabbccddeeff 2",
               "head=1 id=0x00112233445566778899aabbccddeeff known=2");
  CHECK_FIELDS(Uuid, "1 80112233445566778899aabbccddeeff 0",
               "head=1 id=0x80112233445566778899aabbccddeeff");
  CHECK_FIELDS(WideSigned, "80000000000000001 3", "a=0xf80000000000000001 nothing=0 b=3");
  CHECK_FIELDS(WideComputed, "02 0102", "bytes=2 a=258");
  CHECK_FIELDS(WideComputed, "09 010203040506070809", "bytes=9 a=0x010203040506070809");
  CHECK_FIELDS(MoreAliases, "123 456 9 0", "rows=1 rows=2 rows=3 rows=4 rows=5 rows=6 x=9");
  CHECK(WRITTEN(WideFixed, {}) == "010203040506070809");
  CHECK(PARSE(WideFixed, "020203040506070809").failure.fault == Fault::bad_value);
  CHECK(WRITTEN(WideSigned, {.a = -2, .b = 3}) == "ffffffffffffffffe3");
  CHECK(WRITTEN(WideSigned, {.a = {0, ssl::bytes<"\x08">}}) == "refused a");
  CHECK(WRITTEN(WideComputed, {.bytes = 1, .a = 256}) == "refused a");
}

TEST_CASE("A.6: control statements") {
  CHECK_FIELDS(Branches, "5234", "fSize=1 fValue=4660");
  CHECK_FIELDS(WhileLoop, "3450", "fTerm=3 fTerm=4 fTerm=5");
  CHECK_FIELDS(ForLoop, "b3", "fPart=5 fPart=19");
  CHECK_FIELDS(TwoCounters, bits("1001 011"), "a=9 a=3");
  CHECK_FIELDS(DoContinue, bits("01 10  00  11 01"), "a=1 b=2 a=0 a=3 b=1");
  CHECK_FIELDS(Hiding, bits("00001 010"), "a=1 b=2");
  CHECK_FIELDS(SeparateIfs, "8102", "k=1 v=258");
  CHECK_FIELDS(Twins, "ff", "k=1 v=-1");
  CHECK_FIELDS(Twins, "7f", "k=0 v=127");
  CHECK_FIELDS(Doubtful, "2170", "k=2 n=1 a=7");
  CHECK(WRITTEN(Doubtful, {.k = 1, .n = 3}) == "10");
}

TEST_CASE("A.7: arrays, and fields declared by index") {
  CHECK_FIELDS(Indexed, bits("00000010 0011 0101 110 10001"), "n=2 w=3 w=5 v=6 v=17");
  CHECK_FIELDS(Sparse, bits("1 111  0  1 010  11"), "has=1 v=7 has=0 has=1 v=2 x=3");
  CHECK_FIELDS(Ragged, bits("01 111  10 001 011  101"), "n=1 m=7 n=2 m=1 m=3 x=5");
  CHECK_FIELDS(Passes, bits("11 01 1  00 10 10"), "x=3 x=1 y=1 x=0 x=2 y=2");
  CHECK_FIELDS(Strings, "01 61 02 6263", "n=1 text=0x61 n=2 text=0x6263");
  CHECK_FIELDS(Grid, bits("10 10  00 01 11 10  101"), "rows=2 columns=2 m=0 m=1 m=3 m=2 x=5");
  CHECK(PARSE(Sparse, "f560")->v[3] == 2);
  CHECK(PARSE(Ragged, bits("01 111  10 001 011  101"))->m[1][1] == 3);

  std::uint8_t widths[] = {3, 5};
  std::uint16_t values[] = {6, 17};
  const auto w = ssl::Array<std::uint8_t>::of(widths);
  const auto v = ssl::Array<std::uint16_t>::of(values);
  CHECK(WRITTEN(Indexed, {2, w, v}) == "0235d1");
  CHECK(WRITTEN(Indexed, {3, w, v}) == "refused w");
  CHECK(WRITTEN(Indexed, {1, w, v}) == "refused w");
}

TEST_CASE("A.7: assignment and variables") {
  CHECK_FIELDS(Assigned, "1ab0", "n=1 a=10 a=11");
  CHECK_FIELDS(UsesAssigned, bits("00 1001"), "e{ n=0 } x=9");
  CHECK_FIELDS(CountDown, "02 ab", "n{ fIsLong=0 fValue=2 } a=10 a=11");
  CHECK_FIELDS(Deltas, bits("01 10 01 1001"), "d=1 d=2 d=1 x=9");
  CHECK_FIELDS(Defaulted, "05", "has=0 x=5");
  CHECK_FIELDS(UsesEscaping, "e5", "count{ small=14 } x=5");
  CHECK_FIELDS(UsesEscaping, "f00f50", "count{ small=15 n=15 } x=5");
  CHECK(PARSE(UsesEscaping, "e5")->count == 14);
  CHECK(PARSE(UsesEscaping, "f12350")->count == 0x123);
  CHECK_FIELDS(Markers, "35", "a=1 marker=1 a=2 marker=1");
  CHECK_FIELDS(Variables, bits("0010 10001"), "n=2 x=17");
  CHECK(PARSE(Assigned, "f0123456789abcdef0")->n_assigned == 16);
  CHECK(PARSE(Markers, "34").failure.fault == Fault::bad_value);
  CHECK(WRITTEN(UsesAssigned, {.e = {.n = 0}}) == "refused n_assigned");
}

template <class T>
concept HasPeekedWidthWriter =
    requires(ssl::BitWriter out, T value) { write_HoldsPeekedWidth(out, "", value); };

TEST_CASE("A.7: peek, with a writer and without") {
  CHECK_FIELDS(PeekAligned, "20 81", "a=1 v=129");
  CHECK_FIELDS(Records, "4a c123", "w=4 v=10 w=12 v=291");
  CHECK(dump<HoldsPeekedWidth>(read_HoldsPeekedWidth, bits("10110")) == "inner{ x=22 }");
  static_assert(!HasPeekedWidthWriter<HoldsPeekedWidth>);
}

TEST_CASE("A.8: constants") {
  CHECK_FIELDS(Table, bits("1 0 10001 101"), "i=1 j=0 v=17 w=5");
  CHECK_FIELDS(Table, bits("0 1 101"), "i=0 j=1 v=0 w=5");
  CHECK(WRITTEN(Titled, {}) == "2686980090");
  CHECK_FIELDS(Constants, "2 6869 1 c0", "t{ fLength=2 fText=0x6869 fRank=1 } x=3");
}

TEST_CASE("names that are keywords or macros in C++") {
  CHECK_FIELDS(Names, "c1 12 34",
               "NULL{ class=1 errno=1 stdin=0 linux=0 noexcept=0 in=0 v=0 __LINE__=1 } item{ "
               "item=1 } read_item{ item=2 } fValue=3 value=4");
  CHECK(WRITTEN(Names, {.null = {.class_ = 1, .errno_ = 1}, .value = 3, .value2 = 4}) == "c00034");
}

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
