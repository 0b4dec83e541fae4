/// @file
/// What generated readers read from, and visitors that are shown each field. Each object is for one
/// thread at a time. What lies between `cond` and `endcond` marks is for generated code.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <type_traits>

#include "mda/ssl/memory.hpp"
#include "mda/ssl/types.hpp"

namespace mda::ssl {

/// Hears of what a reader accepts but a writer would not have written.
class OddityListener {
 public:
  virtual ~OddityListener() = default;
  /// Hears that a `@write` field, `part` of `type`, differs from its formula.
  virtual void misspelt(const char* field, const char* type, const char* part,
                        std::uint64_t bit_position) noexcept = 0;
  /// Hears that the padding which starts at this bit is not all zeros.
  virtual void nonzero_padding(std::uint64_t bit_position) noexcept = 0;
};

/// What a generated `read_` function reads from: most significant bit first, with a fence at the
/// end of each `@size` payload. It never throws. The first failure sticks, and everything read
/// after it is zero, so check ok() before you use what was read.
class BitReader {
 public:
  /// @cond
  struct Fence {
    std::uint64_t origin;
    std::uint64_t end;
    bool bounded;
  };
  struct NoScope {};
  /// @endcond

  /// Starts at the first bit of `data`. The data and the arena are borrowed, and must outlive what
  /// was read. Structs may nest `max_depth` deep. The listener is borrowed too, and may be null.
  BitReader(std::span<const std::byte> data, Arena& arena, std::uint32_t max_depth = 256,
            OddityListener* listener = nullptr)
      : data_(data.data()),
        size_(data.size()),
        arena_(arena),
        listener_(listener),
        depth_left_(max_depth) {
    set_fence({0, 8 * std::uint64_t{size_}, false});
  }

  /// Whether nothing has failed so far.
  [[nodiscard]] bool ok() const { return failure_.fault == Fault::none; }
  /// The first failure, or one with Fault::none.
  [[nodiscard]] const Failure& failure() const { return failure_; }
  /// The number of bits read.
  [[nodiscard]] std::uint64_t position() const { return position_; }
  /// The bits left in the data, or in the payload being read. After a failure there are none.
  [[nodiscard]] std::uint64_t remaining() const { return fence_.end - position_; }

  /// @cond
  /// Fewer than 8 bits can only be padding.
  [[nodiscard]] bool eof() const { return remaining() < 8; }

  MDA_SSL_INLINE NoScope enter(const char* name, const char* /*type*/) {
    note(name);
    return {};
  }

  template <class T>
  MDA_SSL_INLINE void integer(const char* name, Int width, T& value) {
    std::uint64_t bits = take(name, width.bits());
    if (std::is_signed_v<T> && width.bits() - 1 < 63) {
      const std::uint64_t sign = std::uint64_t{1} << (width.bits() - 1);
      bits = (bits ^ sign) - sign;
    }
    value = static_cast<T>(bits);
  }

  template <class Low>
  void integer(const char* name, Int width, Wide<Low>& value) {
    value = {};
    if (width <= 64) return integer(name, width, value.low);
    if (width.bits() > remaining() || width.bits() > UINT32_MAX) return run_out(name);
    const std::uint64_t high_bits = width.bits() - 64;
    const auto high = arena_.make_array<std::byte>(static_cast<std::size_t>((high_bits + 7) / 8));
    if (high.empty()) return fail(Fault::no_memory, name);
    for (std::size_t i = 0; i < high.size(); ++i) {
      Low part = 0;
      integer(name, i == 0 ? (high_bits - 1) % 8 + 1 : 8, part);
      high[i] = static_cast<std::byte>(part);
    }
    value.high = ByteView(high);
    integer(name, 64, value.low);
  }

  MDA_SSL_INLINE void short_byte(const char* name, Int width, ByteView& value) {
    value = ByteView::of(static_cast<std::uint8_t>(take(name, width.bits())));
  }

  MDA_SSL_INLINE void bytes(const char* name, Int count, ByteView& value) {
    if (count.bits() > remaining() / 8 || count.bits() > UINT32_MAX) return run_out(name);
    value = {data_ + position_ / 8, static_cast<std::size_t>(count.bits()),
             static_cast<unsigned>(position_ % 8)};
    position_ += 8 * count.bits();
  }

  /// To the next byte boundary, counted from the start of the payload that we are in.
  MDA_SSL_INLINE void align() {
    const std::uint64_t width = (fence_.origin - position_) % 8;
    if (width != 0 && take(".", width) != 0) [[unlikely]] {
      if (is_heard()) listener_->nonzero_padding(position_ - width);
    }
  }

  MDA_SSL_INLINE Fence open_payload(Int length) {
    const Fence outer = fence_;
    if (length.bits() > remaining() / 8) {
      run_out(".");
    } else {
      set_fence({position_, position_ + 8 * length.bits(), true});
    }
    return outer;
  }

  MDA_SSL_INLINE void close_payload(const Fence& outer, ByteView& surplus) {
    align();
    if (remaining() != 0) bytes(".", remaining() / 8, surplus);
    if (ok()) set_fence(outer);
  }

  std::uint64_t begin_peek() {
    ++peeking_;
    return position_;
  }

  void end_peek(std::uint64_t mark) {
    --peeking_;
    if (ok()) position_ = mark;
  }

  void require(const char* name, bool holds) {
    if (!holds) fail(Fault::bad_value, name);
  }

  void misspelt(const char* type, const char* part) {
    if (is_heard()) listener_->misspelt(field_, type, part, position_);
  }

  [[nodiscard]] Coverage coverage(std::uint64_t start) const {
    return {start, std::max(start, fence_.origin), position_};
  }

  bool descend() {
    if (depth_left_ == 0) fail(Fault::too_deep, ".");
    if (ok()) --depth_left_;
    return ok();
  }

  void ascend() { ++depth_left_; }

  /// Makes the array only if the stream has room for that many items of `min_bits`.
  template <class T>
  std::span<T> allocate(const char* name, Int count, Int min_bits, Array<T>& array) {
    if (count.bits() > UINT32_MAX || min_bits.bits() > UINT32_MAX ||
        count.bits() * min_bits.bits() > remaining()) {
      run_out(name);
      return {};
    }
    const std::span<T> items = arena_.make_array<T>(static_cast<std::size_t>(count.bits()));
    if (items.size() != count.bits()) fail(Fault::no_memory, name);
    array = Array<T>::of(items);
    return items;
  }

  template <class T>
  T* make(Pointer<T>& pointer) {
    T* made = arena_.make<T>();
    if (made == nullptr) fail(Fault::no_memory, ".");
    pointer = made;
    return made;
  }

  template <class T>
  T* append(Array<T>& array) {
    if (array.count == array.capacity) {
      const std::size_t capacity = std::max<std::size_t>(2 * std::size_t{array.count}, 4);
      T* items = capacity <= UINT32_MAX ? arena_.storage<T>(capacity) : nullptr;
      if (items == nullptr) {
        fail(Fault::no_memory, ".");
        return nullptr;
      }
      std::uninitialized_copy_n(array.items, array.count, items);
      array.items = items;
      array.capacity = static_cast<std::uint32_t>(capacity);
    }
    return new (array.items + array.count++) T{};
  }

  /// The item of a field that is declared by index. Items that were passed over are empty.
  template <class T>
  T* item_at(const char* name, Array<T>* array, Int index) {
    require(name, index.bits() < max_index);
    while (ok() && array->count <= index.bits()) append(*array);
    return ok() ? &(array->items[index.bits()]) : nullptr;
  }

 protected:
  [[nodiscard]] bool is_peeking() const { return peeking_ != 0; }
  /// @endcond

 private:
  static constexpr std::uint64_t max_index = 1 << 24;

  /// A name that starts with a dot is only a part of the field last named.
  MDA_SSL_INLINE void note(const char* name) {
    if (name[0] != '.') field_ = name;
  }

  [[nodiscard]] bool is_heard() const { return listener_ != nullptr && !is_peeking() && ok(); }

  MDA_SSL_INLINE void set_fence(const Fence& fence) {
    fence_ = fence;
    quick_end_ = std::min<std::uint64_t>(fence.end, size_ < 8 ? 0 : 8 * (size_ - 8));
  }

  MDA_SSL_INLINE std::uint64_t take(const char* name, std::uint64_t width) {
    if (width - 1 >= 57 || position_ + width > quick_end_) [[unlikely]] {
      return take_slowly(name, width);
    }
    if (__builtin_constant_p(width) && width == 1) {
      const auto byte = std::to_integer<unsigned>(data_[position_ / 8]);
      return byte >> (~position_++ % 8) & 1;
    }
    const std::uint64_t word =
        detail::load_big_endian(reinterpret_cast<const unsigned char*>(data_) + position_ / 8);
    const std::uint64_t bits = word << position_ % 8 >> (64 - width);
    position_ += width;
    return bits;
  }

  [[gnu::cold]] std::uint64_t take_slowly(const char* name, std::uint64_t width) noexcept;
  [[gnu::cold]] void run_out(const char* name) noexcept;
  [[gnu::cold]] void fail(Fault fault, const char* name) noexcept;

  const std::byte* data_;
  std::size_t size_;
  std::uint64_t position_ = 0;
  std::uint64_t quick_end_ = 0;  ///< Up to here, eight bytes can be loaded at once.
  Fence fence_{};
  const char* field_ = "";
  Arena& arena_;
  OddityListener* listener_;
  std::uint32_t depth_left_;
  std::uint32_t peeking_ = 0;
  Failure failure_;
};

MDA_SSL_OUTLINE std::uint64_t BitReader::take_slowly(const char* name,
                                                     std::uint64_t width) noexcept {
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

MDA_SSL_OUTLINE void BitReader::run_out(const char* name) noexcept {
  fail(fence_.bounded ? Fault::overrun : Fault::end_of_data, name);
}

MDA_SSL_OUTLINE void BitReader::fail(Fault fault, const char* name) noexcept {
  if (!ok()) return;
  note(name);
  failure_ = {fault, field_, position_};
  set_fence({position_, position_, true});
}

/// Is shown each field that a VisitingReader reads, up to any failure. Peeks are not shown.
///
/// Names are those of the grammar. One that starts with a dot belongs to a struct that merely
/// spells a value, such as ".fCount" of a FixedArray. Positions and widths are in bits.
class FieldVisitor {
 public:
  virtual ~FieldVisitor() = default;
  /// Comes before the fields of a struct.
  virtual void begin_struct(const char* name, const char* type, std::uint64_t position) = 0;
  /// Closes the latest struct that is open, even after a failure within it.
  virtual void end_struct(std::uint64_t position) = 0;
  /// Takes an integer of up to 64 bits. Its number is Int::value() if signed, or Int::bits().
  virtual void integer(const char* name, std::uint64_t position, unsigned width, Int value,
                       bool is_signed) = 0;
  /// Takes an integer of more than 64 bits. A negative one comes in two's complement.
  virtual void wide_integer(const char* /*name*/, std::uint64_t /*position*/, unsigned /*width*/,
                            const Wide<std::uint64_t>& /*value*/) {}
  /// Takes an array of bytes, as a view into the reader's data.
  virtual void bytes(const char* name, std::uint64_t position, ByteView value) = 0;
  /// Takes the bits that were skipped to reach a byte boundary.
  virtual void padding(std::uint64_t position, unsigned width, unsigned value) = 0;
  /// Takes the bytes of a payload that follow its last known field.
  virtual void surplus(std::uint64_t position, ByteView value) = 0;
};

/// A BitReader that shows a FieldVisitor every field. Give it to a generated `read_` function.
class VisitingReader : public BitReader {
 public:
  /// @cond
  class Scope {
   public:
    explicit Scope(VisitingReader* reader) : reader_(reader) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() {
      if (reader_ != nullptr) reader_->visitor_.end_struct(reader_->position());
    }

   private:
    VisitingReader* reader_;
  };
  /// @endcond

  /// Starts as a BitReader does, with its default depth and no listener. The visitor is borrowed.
  VisitingReader(std::span<const std::byte> data, Arena& arena, FieldVisitor& visitor)
      : BitReader(data, arena), data_(data.data()), visitor_(visitor) {}

  /// @cond
  Scope enter(const char* name, const char* type) {
    BitReader::enter(name, type);
    if (is_shown()) visitor_.begin_struct(name, type, position());
    return Scope(is_shown() ? this : nullptr);
  }

  template <class T>
  void integer(const char* name, Int width, T& value) {
    const std::uint64_t start = position();
    BitReader::integer(name, width, value);
    if (is_shown())
      visitor_.integer(name, start, narrow<unsigned>(width), value, std::is_signed_v<T>);
  }

  template <class Low>
  void integer(const char* name, Int width, Wide<Low>& value) {
    value = {};
    if (width <= 64) return integer(name, width, value.low);
    const std::uint64_t start = position();
    BitReader::integer(name, width, value);
    if (!is_shown()) return;
    visitor_.wide_integer(name, start, narrow<unsigned>(width), {Int(value).bits(), value.high});
  }

  void short_byte(const char* name, Int width, ByteView& value) {
    std::uint8_t byte = 0;
    integer(name, width, byte);
    value = ByteView::of(byte);
  }

  void bytes(const char* name, Int count, ByteView& value) {
    const std::uint64_t start = position();
    BitReader::bytes(name, count, value);
    if (is_shown()) visitor_.bytes(name, start, value);
  }

  void align() {
    const std::uint64_t start = position();
    BitReader::align();
    if (!is_shown() || position() == start) return;
    unsigned value = 0;
    for (std::uint64_t bit = start; bit < position(); ++bit) {
      value = value << 1 | (std::to_integer<unsigned>(data_[bit / 8]) >> (7 - bit % 8) & 1);
    }
    visitor_.padding(start, static_cast<unsigned>(position() - start), value);
  }

  void close_payload(const Fence& outer, ByteView& surplus) {
    align();
    const std::uint64_t start = position();
    BitReader::close_payload(outer, surplus);
    if (is_shown() && !surplus.empty()) visitor_.surplus(start, surplus);
  }
  /// @endcond

 private:
  [[nodiscard]] bool is_shown() const { return ok() && !is_peeking(); }

  const std::byte* data_;
  FieldVisitor& visitor_;
};

/// A visitor that dumps what was read, as in `p{ a=5 b=-2 text=0x6869 }`. It leaves out padding. It
/// allocates, and may throw std::bad_alloc.
class FieldPrinter : public FieldVisitor {
 public:
  /// All that it has been shown, on one line. The string is the printer's own.
  [[nodiscard]] const std::string& text() const { return text_; }

  void begin_struct(const char* name, const char*, std::uint64_t) override { start(name, "{"); }
  void end_struct(std::uint64_t) override { start("", "}"); }
  void integer(const char* name, std::uint64_t, unsigned, Int value, bool is_signed) override {
    start(name, "=");
    text_ += is_signed ? std::to_string(value.value()) : std::to_string(value.bits());
  }
  void wide_integer(const char* name, std::uint64_t, unsigned,
                    const Wide<std::uint64_t>& value) override {
    start(name, "=0x");
    for (std::uint64_t i = value.bytes_held(); i > 0; --i) add_hex(value.byte(i - 1));
  }
  void bytes(const char* name, std::uint64_t, ByteView value) override {
    start(name, value.empty() ? "=" : "=0x");
    for (std::size_t i = 0; i < value.size(); ++i) add_hex(value[i]);
  }
  void padding(std::uint64_t, unsigned, unsigned) override {}
  void surplus(std::uint64_t position, ByteView value) override {
    bytes("surplus", position, value);
  }

 private:
  void start(const char* name, const char* sign) {
    if (!text_.empty()) text_ += ' ';
    text_.append(name[0] == '.' ? name + 1 : name).append(sign);
  }
  void add_hex(std::uint8_t byte) {
    for (const int shift : {4, 0}) text_ += "0123456789abcdef"[byte >> shift & 15];
  }

  std::string text_;
};

}  // namespace mda::ssl
