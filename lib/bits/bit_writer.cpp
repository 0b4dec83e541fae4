#include "bits/bit_writer.hpp"

#include <cstring>

namespace mda::ssl {

void BitWriter::append(ByteView value) noexcept {
  spill();
  if (size_ + value.size() >= room_ && !make_room(value.size())) return;
  const auto bit = static_cast<unsigned>(pending_);
  const auto leading = static_cast<std::byte>(recent_ << (8 - bit));
  const auto mask = static_cast<std::byte>(0xFF00U >> bit);
  std::byte* out = data_ + size_;
  std::byte& last = out[value.size()];

  if (value.data() == nullptr) {
    if (!require(".", producer_ != nullptr)) return;
    last = std::byte{};
    out[0] = leading;
    producer_->produce(out, bit);
  } else if (value.bit() == bit) {
    last = std::byte{};
    std::memcpy(out, value.data(), value.size() + (bit != 0 ? 1 : 0));
    out[0] = leading | (out[0] & ~mask);
  } else {
    // The bytes of the output are those of a view that starts `bit` bits short of the second byte.
    const unsigned start = 8 + value.bit() - bit;
    ByteView(value.data() + start / 8, value.size() - 1, start % 8).copy_to(out + 1);
    out[0] = leading | static_cast<std::byte>(value[0] >> bit);
    last = static_cast<std::byte>(value[value.size() - 1] << (8 - bit));
  }
  last &= mask;
  recent_ = std::to_integer<std::uint64_t>(last) >> (8 - bit);
  size_ += value.size();
}

bool BitWriter::make_room(std::size_t more) noexcept {
  const auto used = static_cast<std::size_t>(size_);
  if (!ok() || !buffer_.reserve(used + more + slack, used)) {
    fail(Fault::no_memory, ".");
    pending_ = 0;
    return false;
  }
  data_ = buffer_.data();
  room_ = buffer_.capacity() - slack + 1;
  return true;
}

void BitWriter::fail(Fault fault, const char* name) noexcept {
  if (!ok()) return;
  enter(name);
  failure_ = {fault, field_, position()};
  room_ = 0;
}

}  // namespace mda::ssl
