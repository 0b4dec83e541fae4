// A growing run of bytes that never throws after construction.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>

namespace mda {

class ByteBuffer {
 public:
  explicit ByteBuffer(std::size_t limit, bool preallocate = false) : limit_(limit) {
    if (!preallocate) return;
    if (!reserve(limit, 0)) throw std::bad_alloc();
    std::fill_n(data(), limit, std::byte{});  // Takes the page faults now.
  }

  [[nodiscard]] std::byte* data() const { return data_.get(); }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }

  /// Makes room for `size` bytes and keeps the first `keep`. False beyond the limit.
  [[nodiscard]] bool reserve(std::size_t size, std::size_t keep) noexcept {
    if (size <= capacity_) return true;
    if (size > limit_) return false;
    const std::size_t capacity = std::clamp(2 * capacity_, size, limit_);
    std::unique_ptr<std::byte[]> larger(new (std::nothrow) std::byte[capacity]);
    if (larger == nullptr) return false;
    std::copy_n(data(), keep, larger.get());
    data_ = std::move(larger);
    capacity_ = capacity;
    return true;
  }

 private:
  std::unique_ptr<std::byte[]> data_;
  std::size_t capacity_ = 0;
  std::size_t limit_;
};

}  // namespace mda
