#include "bits/bit_reader.hpp"

namespace mda::ssl {

std::uint64_t BitReader::take_slowly(const char* name, std::uint64_t width) noexcept {
  if (width > 64) {
    fail(Fault::bad_value, name);
    return 0;
  }
  if (width > remaining()) {
    run_out(name);
    return 0;
  }
  std::uint64_t bits = 0;
  while (width != 0) {
    const std::uint64_t unread = 8 - position_ % 8;
    const std::uint64_t step = std::min(unread, width);
    const auto byte = std::to_integer<std::uint64_t>(data_[position_ / 8]);
    bits = bits << step | (byte >> (unread - step) & ((1U << step) - 1));
    position_ += step;
    width -= step;
  }
  return bits;
}

void BitReader::run_out(const char* name) noexcept {
  fail(fence_.bounded ? Fault::overrun : Fault::end_of_data, name);
}

void BitReader::fail(Fault fault, const char* name) noexcept {
  if (!ok()) return;
  note(name);
  failure_ = {fault, field_, position_};
  set_fence({position_, position_, true});
}

}  // namespace mda::ssl
