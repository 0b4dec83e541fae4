#include <doctest/doctest.h>

#include <random>

#include "bits/arena.hpp"
#include "bits/byte_buffer.hpp"
#include "bits/crc.hpp"
#include "mda/ssl/writer.hpp"

namespace mda {
namespace {

std::uint16_t crc_of(std::string_view text) {
  return crc16({reinterpret_cast<const std::byte*>(text.data()), 0, 8 * text.size()});
}

TEST_CASE("the CRC is CRC-16/AUG-CCITT") {
  CHECK(crc_of("123456789") == 0xE5CC);
  CHECK(crc_of("123") == 0x865E);
}

TEST_CASE("the CRC takes bits, wherever they start") {
  const std::byte shifted[] = {std::byte{0xE6}, std::byte{0x26}, std::byte{0x46}, std::byte{0x7F}};
  CHECK(crc16({shifted, 3, 27}) == 0x865E);  // "123" after three other bits
}

TEST_CASE("bytes are copied between any two bit positions") {
  std::mt19937 random(2);
  for (unsigned trial = 0; trial < 64 * 20; ++trial) {
    const unsigned from = trial % 8;
    const unsigned to = trial / 8 % 8;
    const std::size_t size = 1 + trial / 64;
    std::vector<std::byte> source(size + (from != 0 ? 1 : 0));
    for (std::byte& byte : source) byte = static_cast<std::byte>(random());
    const ssl::ByteView view(source.data(), size, from);

    ByteBuffer quick_buffer(100);
    ByteBuffer plain_buffer(100);
    ssl::BitWriter quick(quick_buffer);
    ssl::BitWriter plain(plain_buffer);
    for (ssl::BitWriter* out : {&quick, &plain}) out->integer("", to, (1U << to) - 1);
    quick.bytes(view);
    for (std::size_t i = 0; i < size; ++i) plain.integer("", 8, view[i]);
    for (ssl::BitWriter* out : {&quick, &plain}) out->integer("", 3, 5U);
    REQUIRE(ssl::ByteView(quick.written()) == ssl::ByteView(plain.written()));
    REQUIRE(ssl::ByteView(quick.written().data(), size, to) == view);
  }
}

TEST_CASE("an arena stops at its limit, and reuses its memory") {
  Arena arena(1000);
  const auto* first = arena.make_array<char>(600).data();
  CHECK(arena.make_array<char>(600).empty());
  CHECK(arena.exhausted());
  arena.reset();
  CHECK(!arena.exhausted());
  CHECK(arena.make_array<char>(1000).data() == static_cast<const void*>(first));
}

}  // namespace
}  // namespace mda
