#include "support/audio.hpp"

#include <sndfile.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <stdexcept>

namespace mda::test {

Sound read_sound(const std::string& path) {
  SF_INFO info{};
  SNDFILE* file = sf_open(path.c_str(), SFM_READ, &info);
  if (file == nullptr) throw std::runtime_error(path + ": " + sf_strerror(nullptr));
  Signal samples(info.frames * info.channels);
  sf_readf_double(file, samples.data(), info.frames);
  sf_close(file);
  Sound sound{std::vector<Signal>(info.channels, Signal(info.frames)), info.samplerate};
  for (std::size_t i = 0; i < samples.size(); ++i)
    sound.channels[i % info.channels][i / info.channels] = samples[i];
  return sound;
}

void write_sound(const std::string& path, const Sound& sound, int format) {
  SF_INFO info{0, sound.sample_rate, static_cast<int>(sound.channels.size()),
               format != 0 ? format : SF_FORMAT_WAV | SF_FORMAT_PCM_24};
  const bool is_float = (info.format & SF_FORMAT_SUBMASK) == SF_FORMAT_FLOAT;
  SNDFILE* file = sf_open(path.c_str(), SFM_WRITE, &info);
  if (file == nullptr) throw std::runtime_error(path + ": " + sf_strerror(nullptr));
  Signal reals(sound.length() * info.channels);
  std::vector<int> integers(reals.size());
  for (std::size_t i = 0; i < reals.size(); ++i) {
    reals[i] = sound.channels[i % info.channels][i / info.channels];
    if (!is_float) integers[i] = static_cast<int>(std::lround(reals[i] * 0x1p31));
  }
  const auto count = static_cast<sf_count_t>(reals.size());
  is_float ? sf_write_double(file, reals.data(), count)
           : sf_write_int(file, integers.data(), count);
  sf_close(file);
}

Signal noise(std::size_t length, unsigned seed, int bits, double level) {
  std::mt19937 random(seed);
  const double steps = std::ldexp(1, bits - 1);
  Signal signal(length);
  for (double& sample : signal)
    sample = std::round(static_cast<std::int32_t>(random()) * 0x1p-31 * level * steps) / steps;
  return signal;
}

Sound noises(std::size_t channels, std::size_t length, int bits) {
  Sound sound;
  for (unsigned i = 0; i < channels; ++i) sound.channels.push_back(noise(length, i + 1, bits));
  return sound;
}

Signal tone(std::size_t length, double hertz, double amplitude, int sample_rate) {
  Signal signal(length);
  for (std::size_t n = 0; n < length; ++n)
    signal[n] =
        amplitude * std::sin(2 * std::numbers::pi * hertz * static_cast<double>(n) / sample_rate);
  return signal;
}

double largest_difference(const Signal& a, const Signal& b) {
  if (a.size() != b.size()) return INFINITY;
  double largest = 0;
  for (std::size_t n = 0; n < a.size(); ++n) {
    const double difference = std::abs(a[n] - b[n]);
    if (std::isnan(difference)) return INFINITY;
    largest = std::max(largest, difference);
  }
  return largest;
}

double largest_difference(const Sound& a, const Sound& b) {
  if (a.channels.size() != b.channels.size()) return INFINITY;
  double largest = 0;
  for (std::size_t i = 0; i < a.channels.size(); ++i)
    largest = std::max(largest, largest_difference(a.channels[i], b.channels[i]));
  return largest;
}

double residue(const Sound& heard, const Sound& wanted) {
  if (std::isinf(largest_difference(heard, wanted))) return INFINITY;
  double error = 0;
  double power = 0;
  for (std::size_t channel = 0; channel < wanted.channels.size(); ++channel) {
    for (std::size_t n = 0; n < wanted.length(); ++n) {
      error += std::pow(heard.channels[channel][n] - wanted.channels[channel][n], 2);
      power += std::pow(wanted.channels[channel][n], 2);
    }
  }
  return 10 * std::log10(error / power);
}

double rms(const Signal& signal, std::size_t first, std::size_t end) {
  end = std::min(end, signal.size());
  double sum = 0;
  for (std::size_t n = first; n < end; ++n) sum += signal[n] * signal[n];
  return std::sqrt(sum / static_cast<double>(end - first));
}

Signal part_of(const Signal& signal, std::size_t first, std::size_t count) {
  if (first + count > signal.size()) throw std::out_of_range("the signal is too short");
  return {signal.data() + first, signal.data() + first + count};
}

}  // namespace mda::test
