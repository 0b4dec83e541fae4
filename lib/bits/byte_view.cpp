#include "bits/byte_view.hpp"

#include <boost/endian/conversion.hpp>

namespace mda::ssl {

std::uint64_t ByteView::eight_bytes_at(std::size_t index) const noexcept {
  const auto* first = reinterpret_cast<const unsigned char*>(data_ + index);
  const std::uint64_t high = boost::endian::load_big_u64(first);
  return bit_ == 0 ? high : high << bit_ | first[8] >> (8 - bit_);
}

// Both loops end with a word that overlaps the one before it, which saves a tail of single bytes.
void ByteView::copy_to(std::byte* out) const noexcept {
  if (size_ < 8) {
    for (std::size_t i = 0; i < size_; ++i) out[i] = std::byte{(*this)[i]};
    return;
  }
  auto* target = reinterpret_cast<unsigned char*>(out);
  const ByteView source = *this;  // Stores through `out` could otherwise alias the members.
  const std::size_t last = size_ - 8;
  for (std::size_t i = 0; i < last; i += 8) {
    boost::endian::store_big_u64(target + i, source.eight_bytes_at(i));
  }
  boost::endian::store_big_u64(target + last, source.eight_bytes_at(last));
}

bool ByteView::same_bytes(ByteView a, ByteView b) noexcept {
  if (a.size_ < 8) {
    for (std::size_t i = 0; i < a.size_; ++i) {
      if (a[i] != b[i]) return false;
    }
    return true;
  }
  const std::size_t last = a.size_ - 8;
  for (std::size_t i = 0; i < last; i += 8) {
    if (a.eight_bytes_at(i) != b.eight_bytes_at(i)) return false;
  }
  return a.eight_bytes_at(last) == b.eight_bytes_at(last);
}

}  // namespace mda::ssl
