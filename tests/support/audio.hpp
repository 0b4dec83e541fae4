// Test signals, and WAV files read and written by libsndfile and not by the code under test.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace mda::test {

using Signal = std::vector<double>;

struct Sound {
  std::vector<Signal> channels;
  int sample_rate = 48000;

  std::size_t length() const { return channels.at(0).size(); }
};

Sound read_sound(const std::string& path);
/// `format` is libsndfile's; 0 means plain WAV with 24 bits.
void write_sound(const std::string& path, const Sound& sound, int format = 0);

/// Whole multiples of the step of that many bits, so that a file holds them exactly.
Signal noise(std::size_t length, unsigned seed, int bits = 24, double level = 0.25);
Sound noises(std::size_t channels, std::size_t length, int bits = 24);
Signal tone(std::size_t length, double hertz, double amplitude, int sample_rate = 48000);

/// Infinite if the shapes differ.
double largest_difference(const Signal& a, const Signal& b);
double largest_difference(const Sound& a, const Sound& b);
/// The power of their difference, in decibels against that of `wanted`.
double residue(const Sound& heard, const Sound& wanted);
double rms(const Signal& signal, std::size_t first = 0, std::size_t end = SIZE_MAX);
Signal part_of(const Signal& signal, std::size_t first, std::size_t count);

}  // namespace mda::test
