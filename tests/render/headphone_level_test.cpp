// Loudness at the ears, as libebur128 measures it.
#include <doctest/doctest.h>
#include <ebur128.h>

#include <cmath>
#include <complex>
#include <numbers>
#include <random>

#include "mda/formats.hpp"
#include "render/ear/hoa_decoder.hpp"
#include "render/fft.hpp"
#include "support/rendering.hpp"

namespace mda::test {
namespace {

double pink_density(double hertz) {
  return hertz >= 20 && hertz <= 20000 ? 1 / hertz : 0;
}

/// Flat from 100 to 500 Hz, and falling by 9 dB an octave above.
double speech_density(double hertz) {
  return hertz < 100 ? std::pow(hertz / 100, 4) : hertz < 500 ? 1 : std::pow(500 / hertz, 3);
}

/// Noise with exactly this spectrum.
std::vector<float> shaped_noise(double (*density)(double), std::uint32_t rate) {
  const std::size_t size = rate == 48000 ? 8192 : 16384;
  std::minstd_rand random(size);
  std::vector<std::complex<float>> spectrum(size / 2 + 1);
  for (std::size_t bin = 1; bin < size / 2; ++bin) {
    const double hertz = static_cast<double>(bin * rate) / static_cast<double>(size);
    const double phase = 2 * std::numbers::pi * static_cast<double>(random() % 1000) / 1000;
    spectrum[bin] = std::polar(0.002 * std::sqrt(density(hertz)), phase);
  }
  std::vector<float> samples(size);
  RealFft(size).inverse(spectrum.data(), samples.data());
  return samples;
}

class Ears {
 public:
  Ears(const Layout& layout, double (*density)(double), std::uint32_t rate = 48000)
      : renderer_(layout), rate_(rate), noise_(shaped_noise(density, rate)) {}

  /// The noise is played twice, and measured once the filters have settled.
  double loudness_of(const Entity& entity) {
    const auto size = static_cast<std::uint16_t>(noise_.size());
    const Asset asset{0, Encoding::pcm24, std::span<const float>(noise_)};
    const Slice slice{size, {&entity, 1}};
    const Outputs out(2, size);
    renderer_.reset();
    for (const std::uint64_t offset : {0, int{size}})
      renderer_.render({"urn:a", rate_, offset, size, {}, {&asset, 1}, {&slice, 1}}, out.pointers);
    std::vector<float> interleaved;
    for (std::size_t n = 0; n < size; ++n)
      interleaved.insert(interleaved.end(), {out.samples[0][n], out.samples[1][n]});
    ebur128_state* meter = ebur128_init(2, rate_, EBUR128_MODE_M);
    for (int pass = 0; pass < 2; ++pass) ebur128_add_frames_float(meter, interleaved.data(), size);
    double loudness = 0;
    ebur128_loudness_window(meter, 1000 * size / rate_, &loudness);
    ebur128_destroy(&meter);
    return loudness;
  }

  double loudness_of(Object object, bool is_coherent = true) {
    object.coherent = is_coherent;
    return loudness_of(Entity{1, object});
  }

 private:
  Renderer renderer_;
  std::uint32_t rate_;
  std::vector<float> noise_;
};

const Layout& default_head() {
  static const Layout layout = binaural_layout();
  return layout;
}

/// Every loudspeaker reaches both ears unchanged, so all lanes add in phase at all frequencies.
Layout headless() {
  Layout layout = default_head();
  for (Loudspeaker& loudspeaker : layout.loudspeakers)
    loudspeaker.head_responses = {{48000, {0.5F}, {0.5F}}};
  return layout;
}

TEST_CASE("on headphones a wide object is as loud as a point, whether coherent or diffuse") {
  for (const std::uint32_t rate : {48000, 96000}) {
    Ears pink(default_head(), pink_density, rate);
    Ears speech(default_head(), speech_density, rate);
    const double pink_point = pink.loudness_of(object_at(0));
    const double speech_point = speech.loudness_of(object_at(0));
    for (const Object& object :
         {object_at(7, 11), object_at(0, 0, 45), object_at(0, 0, 180), object_at(0, 0, 0, 180)}) {
      for (const bool is_coherent : {true, false}) {
        INFO(rate, " Hz, ", object.aperture->value, ", ", object.divergence->value, ", ",
             is_coherent);
        const double of_pink = pink.loudness_of(object, is_coherent) - pink_point;
        const double of_speech = speech.loudness_of(object, is_coherent) - speech_point;
        // A wide object has more bass, which parts these two by up to 4 dB at any one gain.
        CHECK(std::abs(of_pink + of_speech) / 2 < 1);
        CHECK(std::abs(of_pink) < 2.5);
        CHECK(std::abs(of_speech) < 2.5);
      }
    }
  }
}

TEST_CASE("the level on headphones follows from the head that is given") {
  Ears ears(headless(), pink_density);
  const double point = ears.loudness_of(object_at(0));
  Object shared = object_at(0);
  const ChannelGain sides[] = {{Label{"urn:itu:bs:2051:0:speaker:M+030"}},
                               {Label{"urn:itu:bs:2051:0:speaker:M-030"}}};
  const ChannelException exception{.gains = sides};
  shared.channel_exceptions = {&exception, 1};
  for (const Object& object :
       {object_at(7, 11), object_at(0, 0, 180), object_at(90, 30, 10, 120), shared})
    CHECK(std::abs(ears.loudness_of(object) - point) < 0.01);
}

TEST_CASE("the level on headphones has no step as an extent grows from nothing") {
  Ears ears(default_head(), pink_density);
  double before = ears.loudness_of(object_at(30));
  for (int aperture = 1; aperture <= 12; ++aperture) {
    const double loudness = ears.loudness_of(object_at(30, 0, aperture));
    CHECK(std::abs(loudness - before) < 0.2);
    before = loudness;
  }
}

TEST_CASE("a point on a virtual loudspeaker is that loudspeaker's response") {
  Renderer renderer(default_head());
  const Loudspeaker& loudspeaker = default_head().loudspeakers.at(1);
  const Entity entity{1, object_at(loudspeaker.azimuth.value, loudspeaker.elevation.value)};
  const std::vector<float>& wanted = loudspeaker.head_responses.at(0).left;
  Signal click(wanted.size());
  click[0] = 1;
  const Sound heard =
      render_slices(renderer, {{static_cast<std::uint16_t>(click.size()), {&entity, 1}}}, click);
  CHECK(largest_difference(heard.channels[0], Signal(wanted.begin(), wanted.end())) < 1e-6);
}

TEST_CASE("on headphones a plane wave in Ambisonics is, on average, as loud as a point") {
  Ears ears(headless(), pink_density);
  const double point = ears.loudness_of(object_at(0));
  // At the first order, the mean over an octahedron's corners is the mean over the sphere.
  const Vec3 corners[] = {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}};
  double mean = 0;
  for (const Vec3& corner : corners) {
    std::vector<double> harmonics(4);
    ear::spherical_harmonics(corner, 1, harmonics);
    const std::vector<float> matrix(harmonics.begin(), harmonics.end());
    const Entity channel{2, HoaChannel{}};
    const Entity wave{1, HoaObject{1, matrix, {&channel, 1}}};
    mean += std::pow(10, (ears.loudness_of(wave) - point) / 10) / 6;
  }
  CHECK(std::abs(10 * std::log10(mean)) < 0.05);
}

}  // namespace
}  // namespace mda::test
