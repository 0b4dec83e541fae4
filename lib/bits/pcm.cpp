#include "bits/pcm.hpp"

#include "bits/pcm_scalar.hpp"

namespace mda::pcm {

void unpack(const std::byte* in, unsigned bit, Width width, std::span<float> out) noexcept {
  scalar::unpack(in, bit, width, out);
}

void unpack(const std::byte* in, unsigned bit, Width width, std::span<std::int32_t> out) noexcept {
  scalar::unpack(in, bit, width, out);
}

void pack(std::span<const float> in, Width width, std::byte* out, unsigned bit) noexcept {
  scalar::pack(in, width, out, bit);
}

void pack(std::span<const std::int32_t> in, Width width, std::byte* out, unsigned bit) noexcept {
  scalar::pack(in, width, out, bit);
}

}  // namespace mda::pcm
