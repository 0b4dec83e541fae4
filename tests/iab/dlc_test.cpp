#include "formats/iab/dlc/dlc.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <random>
#include <stdexcept>

#include "support/allocations.hpp"

namespace mda::test {
namespace {

using iab::DlcShape;
using Track = std::vector<std::int32_t>;
using Payload = std::vector<std::byte>;
using Codes = std::vector<unsigned>;

constexpr DlcShape fps_24{10, 200, false};
constexpr DlcShape fps_24_96k{10, 200, true};
constexpr DlcShape fps_60{4, 200, false};
constexpr DlcShape fps_120{4, 100, false};
constexpr DlcShape fps_120_96k{4, 100, true};

std::size_t length_of(DlcShape shape) {
  return shape.blocks * shape.block_size * (shape.is_96k ? 2 : 1);
}

/// Spells out a payload bit by bit. Its residuals are a fixed pseudo-random sequence.
class DlcRecipe {
 public:
  DlcRecipe(unsigned rate, unsigned shift) { put(rate, 2).put(shift, 5); }

  DlcRecipe& put(std::uint32_t value, unsigned bits) {
    for (; bits != 0; --bits, ++size_) {
      if (size_ % 8 == 0) payload_.emplace_back();
      if ((value >> (bits - 1) & 1) != 0) payload_.back() |= std::byte{0x80} >> size_ % 8;
    }
    return *this;
  }

  /// Starts a layer. Each region is its length in blocks, and its codes.
  DlcRecipe& layer(unsigned block_size, const std::vector<std::pair<unsigned, Codes>>& regions) {
    block_size_ = block_size;
    random_.seed();
    put(static_cast<unsigned>(regions.size()), 2);
    for (const auto& [blocks, codes] : regions) {
      put(blocks, 4).put(static_cast<unsigned>(codes.size()), 5);
      for (const unsigned code : codes) put(code, 10);
    }
    return *this;
  }

  DlcRecipe& plain(unsigned width) {
    put(0, 1).put(width, 5);
    for (unsigned i = 0; i < block_size_; ++i) finish_residual(0, width);
    return *this;
  }

  DlcRecipe& rice(unsigned width, unsigned longest_run) {
    put(1, 1).put(width, 5);
    for (unsigned i = 0; i < block_size_; ++i) {
      const unsigned run = next() % (longest_run + 1);
      for (unsigned one = 0; one < run; ++one) put(1, 1);
      put(0, 1).finish_residual(run, width);
    }
    return *this;
  }

  DlcRecipe& mixed_blocks() { return rice(9, 3).plain(11).rice(0, 2).rice(4, 70); }
  DlcRecipe& silent_blocks() { return plain(0).plain(0).plain(0).plain(0); }

  [[nodiscard]] const Payload& payload() const { return payload_; }

 private:
  std::uint32_t next() { return static_cast<std::uint32_t>(random_()); }

  void finish_residual(unsigned run, unsigned width) {
    const std::uint32_t low_bits = next() & ((1U << width) - 1);
    put(low_bits, width);
    if (run != 0 || low_bits != 0) put(next(), 1);
  }

  Payload payload_;
  std::size_t size_ = 0;
  unsigned block_size_ = 0;
  std::mt19937 random_;
};

Codes codes_of_order(unsigned order) {
  Codes codes;
  for (unsigned i = 0; i < order; ++i) codes.push_back(i == 0 ? 30 : 400 + i * 89 % 230);
  return codes;
}

Track decoded(const Payload& payload, DlcShape shape) {
  Track samples(length_of(shape), 1);
  const auto fault = iab::decode_dlc(payload, shape, samples);
  CHECK(fault.value_or(iab::DlcFault{}).cause == std::string());
  return samples;
}

/// FNV-1a over whole samples.
std::uint64_t hash_of(const Track& samples) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const std::int32_t sample : samples)
    hash = (hash ^ static_cast<std::uint32_t>(sample)) * 0x100000001B3;
  return hash;
}

/// "first middle last hash", as DTS's decoder gave them for the known payloads.
std::string digest_of(const Track& samples) {
  return std::to_string(samples.front()) + " " + std::to_string(samples[samples.size() / 2]) + " " +
         std::to_string(samples.back()) + " " + std::to_string(hash_of(samples));
}

std::string fault_of(const Payload& payload, DlcShape shape) {
  Track samples(length_of(shape), 1);
  const auto fault = iab::decode_dlc(payload, shape, samples);
  if (!fault) return "none";
  CHECK(samples == Track(samples.size()));
  return std::to_string(fault->byte) + ": " + fault->cause;
}

/// A level from -1 to 1 for each sample number.
using Wave = std::function<double(double)>;

Track track_of(std::size_t length, const Wave& wave, int bits = 24) {
  const double full_scale = std::ldexp(1, bits - 1);
  Track samples(length);
  for (std::size_t n = 0; n < length; ++n) {
    const double level = std::round(wave(static_cast<double>(n)) * full_scale);
    samples[n] = static_cast<std::int32_t>(std::min(level, full_scale - 1)) << (32 - bits);
  }
  return samples;
}

Wave sine(double cycles_a_sample, double level = 1) {
  return [=](double n) { return level * std::sin(2 * std::numbers::pi * cycles_a_sample * n); };
}

Wave white_noise(double level = 1) {
  return [level, random = std::mt19937()](double) mutable {
    return level * (static_cast<double>(random()) / 0x1p31 - 1);
  };
}

Wave square(double half_period) {
  return [=](double n) { return std::fmod(n, 2 * half_period) < half_period ? 1.0 : -1.0; };
}

/// A loud chord over noise at -60 dB.
Wave music() {
  return [low = sine(0.003, 0.5), high = sine(0.027, 0.3), hiss = white_noise(0.001)](double n) {
    return low(n) + high(n) + hiss(n);
  };
}

std::vector<Wave> hard_waves() {
  const Wave click = [](double n) { return n == 150 ? -1.0 : 0.0; };
  const Wave lowest = [](double) { return -1.0; };
  return {white_noise(), white_noise(2e-7), square(1), square(37), sine(0.001),
          sine(0.49),    music(),           click,     lowest};
}

Payload encoded(std::span<const std::int32_t> samples, DlcShape shape,
                iab::DlcNeighbours neighbours = {}) {
  Payload payload(3, std::byte{0xFF});
  iab::encode_dlc(samples, shape, payload, neighbours);
  return payload;
}

double size_against_pcm(const Wave& wave, DlcShape shape, int bits = 24) {
  const Track samples = track_of(length_of(shape), wave, bits);
  return static_cast<double>(encoded(samples, shape).size()) /
         (3.0 * static_cast<double>(samples.size()));
}

/// What a layer of a payload says about itself.
struct LayerOutline {
  std::vector<Codes> predictors;
  bool has_rice_of_width_0 = false;
  std::size_t end_bit = 0;
};

LayerOutline outline_of(const Payload& payload, std::size_t bit, unsigned blocks,
                        unsigned block_size) {
  const auto take = [&](unsigned bits) {
    unsigned value = 0;
    for (; bits != 0; --bits, ++bit)
      value = value << 1 | (std::to_integer<unsigned>(payload.at(bit / 8)) >> (7 - bit % 8) & 1);
    return value;
  };
  LayerOutline outline;
  outline.predictors.resize(take(2));
  for (Codes& codes : outline.predictors) {
    take(4);
    codes.resize(take(5));
    for (unsigned& code : codes) code = take(10);
  }
  for (unsigned block = 0; block < blocks; ++block) {
    const bool is_rice = take(1) == 1;
    const unsigned width = take(5);
    if (is_rice && width == 0) outline.has_rice_of_width_0 = true;
    for (unsigned i = 0; i < block_size; ++i) {
      unsigned run = 0;
      while (is_rice && take(1) == 1) ++run;
      if (take(width) != 0 || run != 0) take(1);
    }
  }
  outline.end_bit = bit;
  return outline;
}

/// What a 48 kHz player makes of a 96 kHz element at 24 frames a second.
Track base_layer_of(Payload payload) {
  const std::size_t end = outline_of(payload, 7, fps_24.blocks, fps_24.block_size).end_bit;
  payload.resize((end + 7) / 8);
  payload.front() &= std::byte{0x3F};
  return decoded(payload, fps_24);
}

/// The largest error of the base layer of a wave's second frame, in decibels below full scale.
double base_layer_error(const Wave& wave, const Wave& expected, bool has_neighbours) {
  const std::size_t length = length_of(fps_24_96k);
  const Track track = track_of(3 * length, wave);
  const std::span all(track);
  iab::DlcNeighbours neighbours;
  if (has_neighbours) neighbours = {.before = all.first(length), .after = all.last(length)};
  const Track base = base_layer_of(encoded(all.subspan(length, length), fps_24_96k, neighbours));
  double worst = 0;
  for (std::size_t k = 0; k < base.size(); ++k) {
    const double level = expected(static_cast<double>(length + 2 * k + 16));
    worst = std::max(worst, std::abs(base[k] / 0x1p31 - level));
  }
  return 20 * std::log10(worst);
}

TEST_CASE("DLC blocks of each type decode as in DTS's decoder") {
  const Payload narrow = DlcRecipe(0, 8).layer(100, {}).mixed_blocks().payload();
  CHECK(digest_of(decoded(narrow, fps_120)) == "62976 256 35584 2717657171826093925");
  const Payload wide =
      DlcRecipe(0, 0).layer(100, {}).plain(31).plain(0).rice(30, 1).rice(24, 127).payload();
  CHECK(digest_of(decoded(wide, fps_120)) == "1351727964 -995243232 -469987269 925466984109500830");
}

TEST_CASE("DLC prediction decodes as in DTS's decoder") {
  SUBCASE("history carries across regions, even one with no filter") {
    DlcRecipe recipe(0, 8);
    recipe.layer(100, {{1, codes_of_order(2)}, {1, {}}, {2, codes_of_order(31)}}).mixed_blocks();
    CHECK(digest_of(decoded(recipe.payload(), fps_120)) ==
          "62976 -1929216 467200 12132148754912737637");
  }
  SUBCASE("every order") {
    Track all;
    for (unsigned order = 0; order <= 31; ++order) {
      DlcRecipe recipe(0, 4);
      recipe.layer(200, {{4, codes_of_order(order)}}).mixed_blocks();
      for (const std::int32_t sample : decoded(recipe.payload(), fps_60)) all.push_back(sample);
    }
    CHECK(digest_of(all) == "3936 3936 16512 14053824024877800389");
  }
  SUBCASE("an unstable filter wraps") {
    DlcRecipe recipe(0, 0);
    recipe.layer(100, {{4, Codes(31, 1023)}}).mixed_blocks();
    CHECK(digest_of(decoded(recipe.payload(), fps_120)) ==
          "246 1350322597 122962869 3005430408603359403");
  }
}

TEST_CASE("DLC at 96 kHz decodes as in DTS's decoder, where both layers have one predictor") {
  DlcRecipe recipe(1, 8);
  recipe.layer(100, {{4, codes_of_order(5)}}).mixed_blocks();
  recipe.layer(200, {{4, codes_of_order(5)}}).mixed_blocks();
  CHECK(digest_of(decoded(recipe.payload(), fps_120_96k)) ==
        "62976 1837824 402688 16728392951676901541");
}

TEST_CASE("The DLC extension has its own predictor (B.7), which DTS's decoder overlooks") {
  DlcRecipe both(1, 8);
  both.layer(100, {{4, codes_of_order(5)}}).mixed_blocks();
  DlcRecipe base_alone = both;
  both.layer(200, {{4, {900, 700}}}).mixed_blocks();
  base_alone.layer(200, {}).silent_blocks();
  DlcRecipe extension_alone(0, 8);
  extension_alone.layer(200, {{4, {900, 700}}}).mixed_blocks();

  Track sum = decoded(base_alone.payload(), fps_120_96k);
  std::ranges::transform(sum, decoded(extension_alone.payload(), fps_60), sum.begin(), std::plus());
  CHECK(digest_of(sum) == "62976 256000 -307456 9869440429169456293");
  CHECK(decoded(both.payload(), fps_120_96k) == sum);
}

TEST_CASE("A damaged DLC element gives a fault with its byte, and silence") {
  const auto silence = [](unsigned rate) {
    return DlcRecipe(rate, 8).layer(100, {}).silent_blocks().payload();
  };
  CHECK(fault_of(silence(0), fps_120) == "none");
  CHECK(fault_of(silence(2), fps_120) == "0: the DLC sample rate code 2 is reserved");
  CHECK(fault_of(silence(1), fps_120) == "0: the DLC audio is at 96 kHz in a frame of 48 kHz");
  CHECK(fault_of(silence(0), fps_120_96k) == "0: the DLC audio is at 48 kHz in a frame of 96 kHz");
  CHECK(fault_of(silence(0), {10, 201, false}) ==
        "0: DLC cannot hold a frame of 2010 samples in 10 blocks of 201");

  DlcRecipe overlong(1, 8);
  overlong.layer(100, {}).silent_blocks().layer(200, {{2, {}}, {3, {}}}).silent_blocks();
  CHECK(fault_of(overlong.payload(), fps_120_96k) ==
        "4: the DLC predictor regions cover 5 of 4 blocks");
  CHECK(fault_of(DlcRecipe(0, 0).layer(100, {}).plain(0).plain(0).rice(31, 1).payload(), fps_120) ==
        "2: a DLC block has a residual of more than 32 bits");
  CHECK(fault_of(DlcRecipe(0, 24).layer(100, {}).mixed_blocks().payload(), fps_120) ==
        "0: the DLC audio decodes to samples beyond full scale");

  Payload padded = silence(0);
  padded.resize(8);
  CHECK(fault_of(padded, fps_120) == "none");
  padded.back() = std::byte{1};
  CHECK(fault_of(padded, fps_120) == "5: the DLC samples end after 5 of the element's 8 bytes");
}

TEST_CASE("A DLC element that is cut anywhere says so") {
  Payload payload = encoded(track_of(800, music(), 12), fps_120_96k);
  while (!payload.empty()) {
    payload.pop_back();
    REQUIRE(fault_of(payload, fps_120_96k) ==
            std::to_string(payload.size()) + ": the DLC element ends before its last sample");
  }
}

TEST_CASE("DLC encoding is lossless at every frame rate and both sample rates") {
  const std::pair<unsigned, unsigned> sizes[] = {{10, 200}, {10, 192}, {8, 200}, {5, 200}, {5, 192},
                                                 {4, 200},  {5, 100},  {4, 120}, {4, 100}};
  for (const auto& [blocks, block_size] : sizes) {
    for (const bool is_96k : {false, true}) {
      const DlcShape shape{blocks, block_size, is_96k};
      for (const Wave& wave : hard_waves()) {
        const Track samples = track_of(length_of(shape), wave);
        CHECK(decoded(encoded(samples, shape), shape) == samples);
      }
    }
  }
}

TEST_CASE("DLC encoding compresses") {
  CHECK(encoded(Track(2000), fps_24).size() == 9);
  CHECK(size_against_pcm(music(), fps_24) < 0.68);
  CHECK(size_against_pcm(music(), fps_24, 16) < 0.35);
  CHECK(size_against_pcm(sine(0.001), fps_24) < 0.35);
  CHECK(size_against_pcm(white_noise(2e-7), fps_24) < 0.11);  // From -2 to 2: 2.5 bits each.
  CHECK(size_against_pcm(white_noise(), fps_24) < 1.005);
  CHECK(size_against_pcm(music(), fps_24_96k) < 0.9);
  CHECK(size_against_pcm(sine(0.01), fps_24_96k) < 0.5);
}

TEST_CASE("DLC encoding refuses what it would lose") {
  CHECK_THROWS_AS(encoded(Track(2000, 0x80), fps_24), std::invalid_argument);
  CHECK_THROWS_AS(encoded(Track(2002), fps_24), std::invalid_argument);
}

TEST_CASE("DLC encoding at 96 kHz avoids what decoders disagree on") {
  int predicted_extensions = 0;
  for (const Wave& wave : hard_waves()) {
    const Payload payload = encoded(track_of(4000, wave), fps_24_96k);
    const LayerOutline base = outline_of(payload, 7, 10, 200);
    const LayerOutline extension = outline_of(payload, base.end_bit, 10, 400);
    CHECK_FALSE(extension.has_rice_of_width_0);
    for (std::size_t n = 0; n < extension.predictors.size(); ++n) {
      if (extension.predictors[n].empty()) continue;
      CHECK(extension.predictors[n] == base.predictors.at(n));
      ++predicted_extensions;
    }
  }
  CHECK(predicted_extensions > 0);
}

TEST_CASE("The DLC base layer is the signal, low-passed, right up to the frame's ends") {
  for (const double hertz : {50.0, 1000.0, 20000.0}) {
    CAPTURE(hertz);
    const Wave tone = sine(hertz / 96000, 0.9);
    CHECK(base_layer_error(tone, tone, true) < -100);
    CHECK(base_layer_error(tone, tone, false) < -70);
  }
  for (const double hertz : {28000.0, 33000.0, 47000.0})
    CHECK(base_layer_error(sine(hertz / 96000), sine(0), true) < -100);
}

TEST_CASE("Given its neighbours, the DLC base layer does not depend on where frames are cut") {
  const Track track = track_of(8200, white_noise(0.5));
  const std::span all(track);
  const auto base_from = [&](std::size_t first) {
    return base_layer_of(encoded(all.subspan(first, 4000), fps_24_96k,
                                 {.before = all.first(first), .after = all.subspan(first + 4000)}));
  };
  const Track across_the_cut = base_from(2100);
  CHECK(std::equal(across_the_cut.begin(), across_the_cut.begin() + 1000, &base_from(100)[1000]));
  CHECK(std::equal(across_the_cut.begin() + 1000, across_the_cut.end(), base_from(4100).begin()));
}

TEST_CASE("The DLC base layer clips where the filter overshoots") {
  const Track base = base_layer_of(encoded(track_of(4000, square(100)), fps_24_96k));
  CHECK(std::ranges::max(base) == 0x7FFFFF00);
  CHECK(std::ranges::min(base) == INT32_MIN);
}

TEST_CASE("DLC does not allocate once the payload has room") {
  const Track samples = track_of(4000, music());
  Track back(samples.size());
  Payload payload = encoded(samples, fps_24_96k);
  const std::size_t before = allocations_so_far();
  iab::encode_dlc(samples, fps_24_96k, payload);
  const bool is_sound = !iab::decode_dlc(payload, fps_24_96k, back);
  CHECK(allocations_so_far() == before);
  CHECK(is_sound);
}

}  // namespace
}  // namespace mda::test
