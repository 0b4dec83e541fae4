#include "bits/byte_view.hpp"

#include <boost/endian/conversion.hpp>

namespace mda::ssl {

// The loop ends with a word that overlaps the one before it, which saves a tail of single bytes.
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
  return a.starts_with_long(b);
}

}  // namespace mda::ssl
