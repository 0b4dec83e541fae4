// Units, views and labels: what the model is made of.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <limits>
#include <span>
#include <string_view>

#include "mda/export.h"

namespace mda {

struct Degrees {
  float value = 0;
  friend constexpr bool operator==(Degrees, Degrees) = default;
  friend constexpr auto operator<=>(Degrees a, Degrees b) { return a.value <=> b.value; }
};

struct Decibels {
  float value = 0;
  friend constexpr bool operator==(Decibels, Decibels) = default;
  friend constexpr auto operator<=>(Decibels a, Decibels b) { return a.value <=> b.value; }
};

inline constexpr Decibels silent{-std::numeric_limits<float>::infinity()};

/// Bytes that someone else owns.
using Bytes = std::span<const std::byte>;

/// Items that someone else owns. Unlike std::span it can hold the type that it is a member of.
template <class T>
class List {
 public:
  constexpr List() = default;
  constexpr List(const T* items, std::size_t count)
      : items_(items), count_(static_cast<std::uint32_t>(count)) {}

  /// Views a vector, an array or a span. Temporaries are refused, since the view would dangle.
  template <class Range>
  requires requires(Range& range, const T* items) { items = std::data(range); }
  constexpr List(Range& range) : List(std::data(range), std::size(range)) {}

  /// An optional list with no items is normally left out of the stream. This one is written.
  [[nodiscard]] static constexpr List written_empty() {
    List list;
    list.written_empty_ = true;
    return list;
  }
  [[nodiscard]] constexpr bool is_written() const { return count_ != 0 || written_empty_; }

  [[nodiscard]] constexpr const T* begin() const { return items_; }
  [[nodiscard]] constexpr const T* end() const { return items_ + count_; }
  [[nodiscard]] constexpr std::size_t size() const { return count_; }
  [[nodiscard]] constexpr bool empty() const { return count_ == 0; }
  constexpr const T& operator[](std::size_t index) const { return items_[index]; }

 private:
  const T* items_ = nullptr;
  std::uint32_t count_ = 0;
  bool written_empty_ = false;
};

/// A name on the wire (6.4.4): nearly always a URI, otherwise a run of digits, one a byte.
struct Label {
  static constexpr std::uint8_t local_kind = 0;
  static constexpr std::uint8_t uri_kind = 1;

  std::string_view text;
  std::uint8_t kind = uri_kind;

  /// The URI; empty for a label of digits.
  [[nodiscard]] constexpr std::string_view uri() const {
    return kind == uri_kind ? text : std::string_view{};
  }
  /// The target of an exception that names no layout: an empty URI, or local label 0.
  [[nodiscard]] constexpr bool is_null() const {
    return kind == uri_kind ? text.empty() : kind == local_kind && text.size() == 1 && text[0] == 0;
  }
};

/// Whether two URIs name the same thing. SMPTE labels compare without regard to case, and the
/// standard's misprint `urn:smppte:` counts as `urn:smpte:`.
[[nodiscard]] MDA_API bool same_uri(std::string_view a, std::string_view b) noexcept;

/// The URIs that the standard defines.
namespace uri {
inline constexpr std::string_view dialog = "http://mdaif.org/core/1.0/labels/content-kind/dialog";
inline constexpr std::string_view effects = "http://mdaif.org/core/1.0/labels/content-kind/effects";
inline constexpr std::string_view music = "http://mdaif.org/core/1.0/labels/content-kind/music";
inline constexpr std::string_view bed = "http://mdaif.org/bpx/1.0/groupkind/bed";
inline constexpr std::string_view lufs = "http://mdaif.org/bpx/1.0/loudnessunit/LUFS";
inline constexpr std::string_view lkfs = "http://mdaif.org/bpx/1.0/loudnessunit/LKFS";
inline constexpr std::string_view dbtp = "http://mdaif.org/bpx/1.0/loudnessunit/dBTP";
inline constexpr std::string_view lu = "http://mdaif.org/bpx/1.0/loudnessunit/LU";
inline constexpr std::string_view fuma = "http://mdaif.org/bpx/1.0/hoa/normalization/fuma";
inline constexpr std::string_view n3d = "http://mdaif.org/bpx/1.0/hoa/normalization/n3d";
inline constexpr std::string_view sn3d = "http://mdaif.org/bpx/1.0/hoa/normalization/sn3d";
inline constexpr std::string_view n2d = "http://mdaif.org/bpx/1.0/hoa/normalization/n2d";
inline constexpr std::string_view sn2d = "http://mdaif.org/bpx/1.0/hoa/normalization/sn2d";
}  // namespace uri

}  // namespace mda
