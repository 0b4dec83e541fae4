// IAB's elements, spelt out bit by bit from the standard and not by the generated writer.
#pragma once

#include <cmath>

#include "iab/wrapping.hpp"
#include "support/audio.hpp"

namespace mda::test::elements {

using wrapping::element;
using wrapping::plex;

inline std::string field(std::uint64_t value, int width) {
  std::string digits;
  while (width-- > 0) digits += (value >> width & 1) != 0 ? '1' : '0';
  return digits;
}

/// Padded with zeros. Blanks are ignored.
inline std::string packed(std::string digits) {
  std::erase(digits, ' ');
  digits.resize((digits.size() + 7) / 8 * 8, '0');
  std::string bytes;
  for (std::size_t i = 0; i < digits.size(); i += 8)
    bytes += static_cast<char>(std::stoi(digits.substr(i, 8), nullptr, 2));
  return bytes;
}

inline std::string pcm(std::uint32_t id, const Signal& signal, int bits = 24) {
  std::string bytes = plex(id);
  for (const double sample : signal) {
    const auto code = std::lround(std::ldexp(sample, bits - 1));
    for (int shift = 0; shift < bits; shift += 8) bytes += static_cast<char>(code >> shift);
  }
  return element(0x400, bytes);
}

struct Header {
  unsigned rate = 0;
  unsigned sample_rate = 0;
  unsigned depth = 1;
};

inline std::string frame(const std::vector<std::string>& children, Header header = {}) {
  const std::string codes =
      field(header.sample_rate, 2) + field(header.depth, 2) + field(header.rate, 4);
  return wrapping::bare_frame(
      "\1" + packed(codes) + plex(16) + plex(children.size()) + wrapping::joined(children), "");
}

/// Channel i plays audio i + 1, at unity gain. The ids must be below 15.
inline std::string bed(const std::vector<unsigned>& channel_ids) {
  std::string digits = "0" + field(channel_ids.size(), 4);
  for (std::size_t i = 0; i < channel_ids.size(); ++i)
    digits += field(channel_ids[i], 4) + field(i + 1, 8) + "00 0";
  return element(0x10, plex(0) + packed(digits + field(0x180, 10)) + "\1" + plex(0));
}

/// Each part but the place is given in bits.
struct Pan {
  double x = 0.5;
  double y = 0;
  double z = 0;
  std::string gain = "00";
  std::string snap = "0";
  std::string zones = "0";
  std::string spread = "01";
  std::string decorrelation = "00";
};

/// It stays still for a frame of eight sub-blocks, and plays audio 1.
inline std::string object(const Pan& pan, const std::string& description = "\1",
                          const std::vector<std::string>& children = {}) {
  const auto across = [](double value) { return field(std::lround(value * 32768) + 32767, 16); };
  const std::string digits = "0 0" + pan.gain + "001" + across(pan.x) + across(pan.y) +
                             field(std::lround(pan.z * 65535), 16) + pan.snap + pan.zones +
                             pan.spread + "0000" + pan.decorrelation + "0000000";
  return element(0x40, plex(7) + plex(1) + packed(digits) + description + plex(children.size()) +
                           wrapping::joined(children));
}

}  // namespace mda::test::elements
