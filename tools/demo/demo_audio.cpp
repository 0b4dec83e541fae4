// demo_audio FOLDER synthesises the audio of the demo scene, so that the repository holds none.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <functional>
#include <numbers>
#include <stdexcept>
#include <vector>

#include "audio/wav_writer.hpp"

namespace {

constexpr int sample_rate = 48000;
constexpr double length = 8;
constexpr double turn = 2 * std::numbers::pi;

/// A sample at a time in seconds.
using Wave = std::function<double(double)>;

void save(const std::string& path, const std::vector<Wave>& waves, std::uint32_t mask) {
  constexpr auto count = static_cast<std::size_t>(length * sample_rate);
  std::vector<std::vector<float>> channels(waves.size(), std::vector<float>(count));
  std::vector<const float*> pointers;
  for (std::size_t i = 0; i < waves.size(); ++i) {
    for (std::size_t n = 0; n < count; ++n) {
      const double time = static_cast<double>(n) / sample_rate;
      channels[i][n] =
          static_cast<float>(waves[i](time) * std::min({1.0, 4 * time, 2 * (length - time)}));
    }
    pointers.push_back(channels[i].data());
  }
  mda::OutputFile file({path, true});
  mda::WavWriter wav(file, {sample_rate, waves.size(), mda::SampleFormat::s24, mask});
  wav.write(pointers, {}, count);
  wav.finish();
  file.commit();
}

Wave pad(double hertz) {
  return [hertz](double t) {
    const double swell = 0.7 + 0.3 * std::sin(turn * t / 4 + hertz);
    return 0.03 * swell * (std::sin(turn * hertz * t) + 0.3 * std::sin(turn * 2.003 * hertz * t));
  };
}

double bee(double t) {
  const double phase = turn * 210 * t + 1.5 * std::sin(turn * 6 * t);
  double sum = 0;
  for (int harmonic = 1; harmonic <= 24; ++harmonic) sum += std::sin(harmonic * phase) / harmonic;
  return 0.05 * sum;
}

/// Sings vowels, each given by its two formants. It stands in for speech.
Wave voice(double hertz, double syllable, const std::vector<std::array<double, 2>>& vowels) {
  return [=](double t) {
    const auto index = static_cast<std::size_t>(t / syllable);
    const double within = t / syllable - static_cast<double>(index);
    const double pitch = hertz * (1 + 0.06 * static_cast<double>(index * 3 % 4));
    double sum = 0;
    for (int harmonic = 1; harmonic <= 20; ++harmonic) {
      double level = 0.1 / harmonic;
      for (const double formant : vowels[index % vowels.size()])
        level += 1 / (1 + std::pow((harmonic * pitch - formant) / 90, 2));
      sum += level * std::sin(turn * harmonic * pitch * t);
    }
    return index % 6 == 5 ? 0 : 0.07 * sum * std::sin(turn * within / 2);
  };
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: demo_audio FOLDER");
  const std::string folder = std::string(argv[1]) + "/";
  save(folder + "music.wav", {pad(220), pad(277.18), pad(329.63), pad(55), pad(164.81), pad(440)},
       0x3F);
  save(folder + "bee.wav", {bee}, 0x4);
  save(folder + "english.wav",
       {voice(110, 0.3, {{730, 1090}, {270, 2290}, {570, 840}, {660, 1720}})}, 0x4);
  save(folder + "french.wav", {voice(200, 0.22, {{300, 1750}, {400, 2200}, {380, 800}})}, 0x4);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "demo_audio: %s\n", error.what());
  return 1;
}
