// From the model in human units to what the generated writer takes.
#pragma once

#include <cstdint>
#include <optional>

#include "bits/arena.hpp"
#include "codec/reporter.hpp"
#include "codec/rules.hpp"
#include "mda/model.hpp"
#include "mda_syntax_types.hpp"

namespace mda {

/// A value that the stream cannot hold spoils the frame.
class ValueWriter {
 public:
  ValueWriter(Arena& memory, Reporter& findings) : arena(memory), reporter(findings) {}

  [[nodiscard]] static syntax::Label label(const Label& label) noexcept;
  [[nodiscard]] std::optional<ssl::Array<syntax::AnyExtension>> extensions(
      List<Extension> all) const noexcept;
  [[nodiscard]] syntax::UnexpectedPacket packet(const UnknownPacket& packet) const noexcept;

  template <class Code, class Integer, class Unit>
  void quantise(const Unit& value, const char* field, Integer& out) const noexcept {
    const std::optional<Code> code = Code::nearest(value);
    if (!code) reporter.spoil(rule::out_of_range, {field, number(value)});
    out = static_cast<Integer>(code.value_or(Code{}).code);
  }

  template <class Code, class Integer, class Unit>
  void quantise(const std::optional<Unit>& value, const char* field,
                std::optional<Integer>& out) const noexcept {
    if (value) quantise<Code>(*value, field, out.emplace());
  }

  /// `fill(from, to)` converts each item.
  template <class From, class To, class Fill>
  void array(List<From> from, ssl::Array<To>& out, const Fill& fill) const noexcept {
    const std::span<To> items = arena.make_array<To>(from.size());
    for (std::size_t i = 0; i < items.size(); ++i) fill(from[i], items[i]);
    out = ssl::Array<To>::of(items);
  }

  template <class From, class To, class Fill>
  void array(List<From> from, std::optional<ssl::Array<To>>& out, const Fill& fill) const noexcept {
    if (from.is_written()) array(from, out.emplace(), fill);
  }

 protected:
  Arena& arena;
  Reporter& reporter;

 private:
  static double number(float value) { return value; }
  template <class Unit>
  static double number(const Unit& unit) {
    return unit.value;
  }
};

/// Planar audio is not copied: its asset gets a ByteView with no data, and is listed in `planar`
/// for the writer's ByteProducer. Digital silence becomes an empty asset.
struct WritableFrame {
  syntax::Frame frame;
  std::span<const Asset*> planar;
};

[[nodiscard]] WritableFrame from_model(const Frame& frame, Arena& arena,
                                       Reporter& reporter) noexcept;

}  // namespace mda
