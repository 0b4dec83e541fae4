// IAB's framing and MXF's packets, spelt out by hand from the standards.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "support/hex.hpp"

namespace mda::test::wrapping {

inline std::string hex(std::string_view digits) {
  const std::vector<std::byte> bytes = from_hex(digits);
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline std::string number(std::uint64_t value, std::size_t size) {
  std::string bytes(size, '\0');
  for (; size != 0; value >>= 8) bytes[--size] = static_cast<char>(value);
  return bytes;
}

inline std::string joined(const std::vector<std::string>& parts) {
  std::string all;
  for (const std::string& part : parts) all += part;
  return all;
}

inline std::string plex(std::uint64_t value) {
  if (value < 0xFF) return number(value, 1);
  return value < 0xFFFF ? hex("ff") + number(value, 2) : hex("ffffff") + number(value, 4);
}

inline std::string element(std::uint32_t id, const std::string& payload) {
  return plex(id) + plex(payload.size()) + payload;
}

/// `payload` is the IAFrame's.
inline std::string bare_frame(const std::string& payload, const std::string& preamble) {
  const std::string frame = element(8, payload);
  return "\1" + number(preamble.size(), 4) + preamble + "\2" + number(frame.size(), 4) + frame;
}

inline const std::string fill = hex("060e2b34 01010102 03010210 01000000");
inline const std::string generic_stream = hex("060e2b34 0101010c 0d010509 01000000");
inline const std::string cinema_descriptor = hex("060e2b34 02530105 0e090603 00000000");
inline const std::string cinema_essence = hex("060e2b34 01020105 0e090601 00000001");
inline const std::string imf_descriptor = hex("060e2b34 02530101 0d010101 01017b00");
inline const std::string imf_essence = hex("060e2b34 01020101 0d010301 16010d01");

/// With no `length_size`, the length is in BER's short form.
inline std::string klv(const std::string& key, const std::string& value,
                       std::size_t length_size = 3) {
  if (length_size == 0) return key + number(value.size(), 1) + value;
  return key + number(0x80 + length_size, 1) + number(value.size(), length_size) + value;
}

/// `kind` is 2, 3 or 4 for a header, a body or a footer. Status 4 is closed and complete.
inline std::string partition(unsigned kind, unsigned status = 4) {
  const std::string footer_offset = number(status == 4 ? 1 : 0, 8);
  return klv(hex("060e2b34 02050101 0d010201 01") + number(kind, 1) + number(status, 1) + '\0',
             std::string(24, '\0') + footer_offset + std::string(56, '\0'));
}

inline std::string descriptor(const std::string& key, std::uint64_t duration, unsigned rate = 24) {
  return klv(key,
             hex("3001 0008") + number(rate, 4) + hex("00000001 3002 0008") + number(duration, 8));
}

inline std::string header(const std::string& descriptor_key, std::uint64_t duration,
                          unsigned rate = 24) {
  return partition(2) + descriptor(descriptor_key, duration, rate) +
         klv(fill, std::string(100, '\0'));
}

inline std::string footer() {
  return partition(4);
}

inline std::string cinema_file(const std::vector<std::string>& frames, unsigned rate = 24) {
  std::string file = header(cinema_descriptor, frames.size(), rate) + partition(3);
  for (const std::string& frame : frames) file += klv(cinema_essence, frame);
  return file + footer();
}

inline std::string imf_file(const std::vector<std::string>& frames, unsigned rate = 24) {
  return header(imf_descriptor, frames.size(), rate) + partition(3) +
         klv(imf_essence, joined(frames), 7) + footer();
}

}  // namespace mda::test::wrapping
