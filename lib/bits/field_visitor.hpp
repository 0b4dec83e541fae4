// Give a generated reader a VisitingReader, and it shows a FieldVisitor every field that it reads.
#pragma once

#include <cstdint>

#include "bits/bit_reader.hpp"

namespace mda::ssl {

/// Names are those of the grammar. One that starts with a dot belongs to a struct that merely
/// spells a value, such as ".fCount" of a FixedArray. Positions are in bits. Peeks are not shown.
class FieldVisitor {
 public:
  virtual ~FieldVisitor() = default;
  virtual void begin_struct(const char* name, const char* type, std::uint64_t position) = 0;
  virtual void end_struct(std::uint64_t position) = 0;
  virtual void integer(const char* name, std::uint64_t position, unsigned width, Int value,
                       bool is_signed) = 0;
  virtual void bytes(const char* name, std::uint64_t position, ByteView value) = 0;
  virtual void padding(std::uint64_t position, unsigned width, unsigned value) = 0;
  virtual void surplus(std::uint64_t position, ByteView value) = 0;
};

class VisitingReader : public BitReader {
 public:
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

  VisitingReader(std::span<const std::byte> data, Arena& arena, FieldVisitor& visitor)
      : BitReader(data, arena), data_(data.data()), visitor_(visitor) {}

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

 private:
  [[nodiscard]] bool is_shown() const { return ok() && !is_peeking(); }

  const std::byte* data_;
  FieldVisitor& visitor_;
};

}  // namespace mda::ssl
