// From what the generated reader made to the model in human units.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "bits/arena.hpp"
#include "codec/reporter.hpp"
#include "mda/model.hpp"
#include "mda_syntax_types.hpp"

namespace mda {

/// Strings start mid-byte on the wire, so they are copied into the arena. PCM is not.
class ValueReader {
 public:
  explicit ValueReader(Arena& memory) : arena(memory) {}

  [[nodiscard]] Bytes bytes(const ssl::ByteView& view) const noexcept;
  [[nodiscard]] std::string_view text(const ssl::ByteView& view) const noexcept;
  [[nodiscard]] Label label(const syntax::Label& label) const noexcept;
  [[nodiscard]] List<Extension> extensions(
      const ssl::Array<syntax::AnyExtension>& all) const noexcept;
  [[nodiscard]] UnknownPacket packet(const syntax::UnexpectedPacket& packet) const noexcept;

  /// Each item converted; an array that is there but empty stays so.
  template <class From, class Convert>
  [[nodiscard]] auto list(const ssl::Array<From>& from, const Convert& convert) const noexcept {
    using To = decltype(convert(from[0]));
    To* items = from.empty() ? nullptr : arena.storage<To>(from.size());
    if (items == nullptr) return List<To>::written_empty();
    for (std::size_t i = 0; i < from.size(); ++i) new (items + i) To(convert(from[i]));
    return List<To>(items, from.size());
  }

 protected:
  Arena& arena;
};

/// The value converted, if there is one.
template <class From, class Convert>
[[nodiscard]] auto if_present(const std::optional<From>& from, const Convert& convert) {
  return from ? std::optional(convert(*from)) : std::nullopt;
}

template <class Code, class Integer>
[[nodiscard]] auto value_of_code(const std::optional<Integer>& code) {
  return if_present(code, [](Integer number) { return Code{number}.value(); });
}

/// N from `.../<N>Hz`; 0 if the label is not like that.
[[nodiscard]] std::uint32_t sample_rate_of(const syntax::Label& label) noexcept;

inline constexpr std::uint32_t invalid_asset_id = 0x10000;
inline constexpr std::uint32_t external_asset_id = 0x10001;
/// The id in an internal asset URI, or one of the two above.
[[nodiscard]] std::uint32_t asset_id_of(const ssl::ByteView& uri) noexcept;

struct ReadFrame {
  Frame frame;
  bool has_unparsed_bytes = false;
};

/// `places` gets the byte of each asset, then of each slice and its entities, parents first. It
/// needs room for every packet of the frame.
[[nodiscard]] ReadFrame to_model(const syntax::Frame& syntax, Arena& arena, Reporter& reporter,
                                 std::span<std::uint32_t> places) noexcept;

}  // namespace mda
