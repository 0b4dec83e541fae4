// Memory for one frame's worth of small objects, released all at once and then reused.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <span>
#include <string_view>
#include <type_traits>

namespace mda {

/// Never throws after construction. Past its limit it gives null or empty results, and says so
/// through exhausted() until the next reset().
class Arena {
 public:
  Arena() = default;
  explicit Arena(std::size_t limit, bool preallocate = false);
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena() {
    if (first_ != nullptr) release();
  }

  /// Forgets every object and keeps the memory.
  void reset() noexcept;
  [[nodiscard]] bool exhausted() const noexcept { return exhausted_; }
  /// The bytes handed out since reset().
  [[nodiscard]] std::size_t used() const noexcept;

  template <class T>
  [[nodiscard]] T* make() noexcept {
    T* item = storage<T>(1);
    if (item == nullptr) return nullptr;
    // A struct sets its own members. Braces would clear it all first, which is slow to start.
    return std::is_trivially_default_constructible_v<T> ? new (item) T{} : new (item) T;
  }

  template <class T>
  [[nodiscard]] T* make(const T& value) noexcept {
    T* item = storage<T>(1);
    return item != nullptr ? new (item) T(value) : nullptr;
  }

  template <class T>
  [[nodiscard]] std::span<T> make_array(std::size_t count) noexcept {
    T* items = count != 0 ? storage<T>(count) : nullptr;
    if (items == nullptr) return {};
    std::uninitialized_value_construct_n(items, count);
    return {items, count};
  }

  /// A shallow copy of any sized range.
  template <class Range>
  [[nodiscard]] auto copy_array(const Range& range) noexcept {
    using T = std::remove_cvref_t<decltype(*range.begin())>;
    T* items = range.empty() ? nullptr : storage<T>(range.size());
    if (items == nullptr) return std::span<T>{};
    std::uninitialized_copy(range.begin(), range.end(), items);
    return std::span<T>{items, range.size()};
  }

  [[nodiscard]] std::string_view copy_text(std::string_view text) noexcept {
    const std::span<char> copy = copy_array(text);
    return {copy.data(), copy.size()};
  }

  /// Room for `count` objects that the caller constructs.
  template <class T>
  [[nodiscard]] T* storage(std::size_t count) noexcept {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= alignment);
    constexpr std::size_t each =
        sizeof(T);  // NOLINT(bugprone-sizeof-expression): T may be a pointer.
    if (count > max_request / each) return static_cast<T*>(refuse());
    const std::size_t size = (count * each + alignment - 1) & ~(alignment - 1);
    if (size > static_cast<std::size_t>(end_ - next_)) return static_cast<T*>(grow(size));
    void* place = next_;
    next_ += size;
    return static_cast<T*>(place);
  }

 private:
  static constexpr std::size_t alignment = 8;
  static constexpr std::size_t max_request = SIZE_MAX / 4;

  struct Block {
    Block* next;
    std::size_t size;
  };

  void* grow(std::size_t size) noexcept;
  void* refuse() noexcept;
  void release() noexcept;
  void enter(Block* block) noexcept;

  Block* first_ = nullptr;
  Block* current_ = nullptr;
  std::byte* next_ = nullptr;
  std::byte* end_ = nullptr;
  std::size_t unclaimed_ = SIZE_MAX;
  std::size_t used_in_earlier_blocks_ = 0;
  bool exhausted_ = false;
};

}  // namespace mda
