/// @file
/// The memory of code that sslc generates: an Arena for what a reader makes, and a ByteBuffer for
/// what a writer writes. Each is for one thread at a time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <new>
#include <span>
#include <string_view>
#include <type_traits>

/// For functions that are in a header only so that there is nothing to link.
#define MDA_SSL_OUTLINE [[gnu::noinline]] inline

/// What code that sslc generates runs on (docs/ssl.md). It is all in headers, so there is nothing
/// to link. The reference leaves out the parts that only generated code uses.
namespace mda::ssl {

/// Memory for many small objects, released all at once and then reused. It never throws after
/// construction. Past its limit in bytes it gives null or empty results, and says so through
/// exhausted() until the next reset().
class Arena {
 public:
  /// Makes an arena with no limit, which allocates as it needs to.
  Arena() = default;
  /// Makes an arena of up to `limit` bytes. With `preallocate` it takes them all now, or throws
  /// std::bad_alloc, and never allocates again.
  explicit Arena(std::size_t limit, bool preallocate = false);
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  /// Frees the memory, and with it every object.
  ~Arena() {
    if (first_ != nullptr) release();
  }

  /// Forgets every object and keeps the memory.
  void reset() noexcept;
  /// Whether any request has been refused since reset().
  [[nodiscard]] bool exhausted() const noexcept { return exhausted_; }
  /// The bytes handed out since reset().
  [[nodiscard]] std::size_t used() const noexcept;

  /// Makes an object with its default value, or returns null. No destructor is ever run, so the
  /// type must not need one, and its alignment must be at most 8.
  template <class T>
  [[nodiscard]] T* make() noexcept {
    T* item = storage<T>(1);
    if (item == nullptr) return nullptr;
    // A struct sets its own members. Braces would clear it all first, which is slow to start.
    return std::is_trivially_default_constructible_v<T> ? new (item) T{} : new (item) T;
  }

  /// Makes a shallow copy of an object, or returns null.
  template <class T>
  [[nodiscard]] T* make(const T& value) noexcept {
    T* item = storage<T>(1);
    return item != nullptr ? new (item) T(value) : nullptr;
  }

  /// Makes `count` objects with their default values, or returns an empty span.
  template <class T>
  [[nodiscard]] std::span<T> make_array(std::size_t count) noexcept {
    T* items = count != 0 ? storage<T>(count) : nullptr;
    if (items == nullptr) return {};
    std::uninitialized_value_construct_n(items, count);
    return {items, count};
  }

  /// Makes a shallow copy of any sized range, or returns an empty span.
  template <class Range>
  [[nodiscard]] auto copy_array(const Range& range) noexcept {
    using T = std::remove_cvref_t<decltype(*range.begin())>;
    T* items = range.empty() ? nullptr : storage<T>(range.size());
    if (items == nullptr) return std::span<T>{};
    std::uninitialized_copy(range.begin(), range.end(), items);
    return std::span<T>{items, range.size()};
  }

  /// Copies text, with no zero byte after it, or returns an empty view.
  [[nodiscard]] std::string_view copy_text(std::string_view text) noexcept {
    const std::span<char> copy = copy_array(text);
    return {copy.data(), copy.size()};
  }

  /// Returns room for `count` objects that the caller constructs, or null.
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

MDA_SSL_OUTLINE Arena::Arena(std::size_t limit, bool preallocate) : unclaimed_(limit) {
  if (!preallocate) return;
  void* place = grow(limit);
  if (place == nullptr) throw std::bad_alloc();
  std::memset(place, 0, limit);  // Takes the page faults now, not on the audio thread.
  reset();
}

MDA_SSL_OUTLINE void Arena::release() noexcept {
  while (first_ != nullptr) {
    Block* next = first_->next;
    ::operator delete(first_);
    first_ = next;
  }
}

MDA_SSL_OUTLINE void Arena::reset() noexcept {
  exhausted_ = false;
  used_in_earlier_blocks_ = 0;
  if (first_ != nullptr) enter(first_);
}

MDA_SSL_OUTLINE std::size_t Arena::used() const noexcept {
  if (current_ == nullptr) return 0;
  return used_in_earlier_blocks_ + current_->size - static_cast<std::size_t>(end_ - next_);
}

MDA_SSL_OUTLINE void Arena::enter(Block* block) noexcept {
  current_ = block;
  next_ = reinterpret_cast<std::byte*>(block + 1);
  end_ = next_ + block->size;
}

MDA_SSL_OUTLINE void* Arena::refuse() noexcept {
  exhausted_ = true;
  return nullptr;
}

MDA_SSL_OUTLINE void* Arena::grow(std::size_t size) noexcept {
  constexpr std::size_t first_block_size = 16384;
  Block* last = current_;
  while (last != nullptr && last->next != nullptr && last->next->size < size) last = last->next;

  Block* block = last != nullptr ? last->next : nullptr;
  if (block == nullptr) {
    if (size > unclaimed_ || size > max_request) return refuse();
    const std::size_t doubled = last != nullptr ? 2 * last->size : first_block_size;
    const std::size_t block_size = std::min(std::max(size, doubled), unclaimed_);
    void* memory = ::operator new(sizeof(Block) + block_size, std::nothrow);
    if (memory == nullptr) return refuse();
    unclaimed_ -= block_size;
    block = new (memory) Block{nullptr, block_size};
    (last != nullptr ? last->next : first_) = block;
  }
  used_in_earlier_blocks_ = used();
  enter(block);
  void* place = next_;
  next_ += size;
  return place;
}

/// A run of bytes that grows up to a limit, and never throws after construction.
class ByteBuffer {
 public:
  /// Makes a buffer of up to `limit` bytes, of which a BitWriter needs BitWriter::slack to spare.
  /// With `preallocate` it takes them all now, or throws std::bad_alloc, and never allocates again.
  explicit ByteBuffer(std::size_t limit, bool preallocate = false) : limit_(limit) {
    if (!preallocate) return;
    if (!reserve(limit, 0)) throw std::bad_alloc();
    std::fill_n(data(), limit, std::byte{});  // Takes the page faults now.
  }

  /// The buffer's own bytes, which move when it grows. It is null until there are any.
  [[nodiscard]] std::byte* data() const { return data_.get(); }
  /// How many bytes there is room for now.
  [[nodiscard]] std::size_t capacity() const { return capacity_; }

  /// Makes room for `size` bytes and keeps the first `keep`. Beyond the limit or the machine's
  /// memory it changes nothing, and returns false.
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

}  // namespace mda::ssl
