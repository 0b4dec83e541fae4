#include "bits/pcm.hpp"

#include <doctest/doctest.h>

#include <random>

#include "bits/pcm_scalar.hpp"
#include "support/hex.hpp"
#include "support/simd.hpp"

namespace mda::pcm {
namespace {

TEST_CASE("samples are big-endian two's complement, here at bit 5") {
  const auto bytes = test::from_hex("f8 00 00 0f ff ff fb ff ff fc 00 00 07");
  std::vector<float> samples(4);
  unpack(bytes.data(), 5, Width::bits24, samples);
  CHECK(samples == std::vector<float>{0x1p-23F, -0x1p-23F, 1 - 0x1p-23F, -1});
}

TEST_CASE("floats are rounded to even and clipped, never wrapped") {
  std::vector<float> samples;
  std::string at_24;
  std::string at_32;
  while (samples.size() < 64) {  // Enough to fill the widest vectors.
    samples.insert(samples.end(), {2, -2, 1, NAN, INFINITY, 0x1.8p-23F, 0x1p-24F, -0x1p-23F});
    at_24 += "7fffff8000007fffff0000007fffff000002000000ffffff";
    at_32 += "7fffffff800000007fffffff000000007fffffff0000018000000080ffffff00";
  }
  test::on_every_simd_target([&] {
    std::vector<std::byte> bytes(3 * samples.size());
    pack(samples, Width::bits24, bytes.data(), 0);
    CHECK(test::to_hex(bytes) == at_24);
    bytes.resize(4 * samples.size());
    pack(samples, Width::bits32, bytes.data(), 0);
    CHECK(test::to_hex(bytes) == at_32);
  });
}

template <class Sample>
void compare_with_scalar(std::mt19937& random, Width width, unsigned bit, std::size_t count) {
  // The buffers are exactly as long as promised, so that ASan sees any step beyond.
  std::vector<std::byte> bytes(count * bytes_per_sample(width) + (bit != 0 ? 1 : 0));
  for (std::byte& byte : bytes) byte = static_cast<std::byte>(random());
  std::vector<Sample> wanted(count);
  std::vector<Sample> got(count);
  scalar::unpack<Sample>(bytes.data(), bit, width, wanted);
  unpack(bytes.data(), bit, width, std::span(got));
  REQUIRE(got == wanted);

  for (Sample& sample : got) {
    sample = static_cast<Sample>(static_cast<std::int32_t>(random()));
    if constexpr (std::is_same_v<Sample, float>) sample /= 1.7e9F;
  }
  std::vector<std::byte> packed = bytes;
  scalar::pack<Sample>(got, width, bytes.data(), bit);
  pack(std::span<const Sample>(got), width, packed.data(), bit);
  REQUIRE(test::to_hex(packed) == test::to_hex(bytes));
}

TEST_CASE("every target gives exactly the scalar result, and keeps the bits around the run") {
  test::on_every_simd_target([] {
    std::mt19937 random(1);
    for (unsigned trial = 0; trial < 700; ++trial) {
      const Width width = trial % 2 == 0 ? Width::bits24 : Width::bits32;
      const std::size_t count = trial < 640 ? trial / 16 : random() % 2200;
      CAPTURE(trial);
      compare_with_scalar<float>(random, width, trial / 2 % 8, count);
      compare_with_scalar<std::int32_t>(random, width, trial / 2 % 8, count);
    }
  });
}

}  // namespace
}  // namespace mda::pcm
