/// @file
/// Units, views and labels: what the model is made of. Nothing here allocates or throws.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <limits>
#include <span>
#include <string_view>

#include "mda/export.h"

/// The C++ interface. Numbers such as 4.5.19 are clauses of ETSI TS 103 223.
namespace mda {

/// An angle. It has a type of its own so that it cannot be taken for a gain.
struct Degrees {
  float value = 0;  ///< In degrees.
  /// Compares the numbers without wrapping them, so 360 differs from 0.
  friend constexpr bool operator==(Degrees, Degrees) = default;
  /// Orders the numbers without wrapping them.
  friend constexpr auto operator<=>(Degrees a, Degrees b) { return a.value <=> b.value; }
};

/// A gain or a level.
struct Decibels {
  float value = 0;  ///< In decibels. As a gain, 0 changes nothing.
  /// Compares the numbers exactly.
  friend constexpr bool operator==(Decibels, Decibels) = default;
  /// Puts the quieter first.
  friend constexpr auto operator<=>(Decibels a, Decibels b) { return a.value <=> b.value; }
};

/// The gain that mutes: minus infinity.
inline constexpr Decibels silent{-std::numeric_limits<float>::infinity()};

/// A view of bytes that someone else owns.
using Bytes = std::span<const std::byte>;

/// A view of items that someone else owns, and that must outlive it. Unlike std::span it can hold
/// the type that it is a member of.
template <class T>
class List {
 public:
  /// Makes an empty list.
  constexpr List() = default;
  /// Views `count` items, which must be fewer than 2³².
  constexpr List(const T* items, std::size_t count)
      : items_(items), count_(static_cast<std::uint32_t>(count)) {}

  /// Views a vector, an array or a span. Temporaries are refused, since the view would dangle.
  template <class Range>
    requires requires(Range& range, const T* items) { items = std::data(range); }
  constexpr List(Range& range) : List(std::data(range), std::size(range)) {}

  /// Makes an empty list that is written to the stream. Any other optional list with no items is
  /// left out.
  [[nodiscard]] static constexpr List written_empty() {
    List list;
    list.written_empty_ = true;
    return list;
  }
  /// Whether it has items or came from written_empty().
  [[nodiscard]] constexpr bool is_written() const { return count_ != 0 || written_empty_; }

  /// The first item. It may be null if there is none.
  [[nodiscard]] constexpr const T* begin() const { return items_; }
  /// The place after the last item.
  [[nodiscard]] constexpr const T* end() const { return items_ + count_; }
  /// The number of items.
  [[nodiscard]] constexpr std::size_t size() const { return count_; }
  /// Whether it has no items, even if it is written.
  [[nodiscard]] constexpr bool empty() const { return count_ == 0; }
  /// An item, counted from 0. The index is not checked.
  constexpr const T& operator[](std::size_t index) const { return items_[index]; }

 private:
  const T* items_ = nullptr;
  std::uint32_t count_ = 0;
  bool written_empty_ = false;
};

/// A name on the wire (6.4.4): nearly always a URI, otherwise a run of digits, one a byte.
struct Label {
  static constexpr std::uint8_t local_kind = 0;  ///< The kind of a run of digits.
  static constexpr std::uint8_t uri_kind = 1;    ///< The kind of a URI.

  std::string_view text;         ///< The URI, or the digits as byte values and not as characters.
  std::uint8_t kind = uri_kind;  ///< One of the two above. Later versions may define 2 to 7.

  /// The URI, which is empty for a label of any other kind.
  [[nodiscard]] constexpr std::string_view uri() const {
    return kind == uri_kind ? text : std::string_view{};
  }
  /// Whether it is an empty URI or local label 0. An exception with such a target names no layout.
  [[nodiscard]] constexpr bool is_null() const {
    return kind == uri_kind ? text.empty() : kind == local_kind && text.size() == 1 && text[0] == 0;
  }
};

/// Whether two URIs name the same thing. SMPTE labels compare without regard to case, and the
/// standard's misprint `urn:smppte:` counts as `urn:smpte:`. Other URIs must match exactly.
[[nodiscard]] MDA_API bool same_uri(std::string_view a, std::string_view b) noexcept;

/// The URIs that the standard defines.
namespace uri {
/// The Object::content_kind of speech, which a listener's dialogue gain acts on.
inline constexpr std::string_view dialog = "http://mdaif.org/core/1.0/labels/content-kind/dialog";
/// The Object::content_kind of sound effects.
inline constexpr std::string_view effects = "http://mdaif.org/core/1.0/labels/content-kind/effects";
/// The Object::content_kind of music.
inline constexpr std::string_view music = "http://mdaif.org/core/1.0/labels/content-kind/music";
/// The GroupExtension::kind of a group that has a member for each loudspeaker of a layout.
inline constexpr std::string_view bed = "http://mdaif.org/bpx/1.0/groupkind/bed";
/// The Loudness::units of a loudness, by the EBU's name.
inline constexpr std::string_view lufs = "http://mdaif.org/bpx/1.0/loudnessunit/LUFS";
/// The same units by the ITU's name.
inline constexpr std::string_view lkfs = "http://mdaif.org/bpx/1.0/loudnessunit/LKFS";
/// The Loudness::units of a true peak.
inline constexpr std::string_view dbtp = "http://mdaif.org/bpx/1.0/loudnessunit/dBTP";
/// The Loudness::units of a loudness range.
inline constexpr std::string_view lu = "http://mdaif.org/bpx/1.0/loudnessunit/LU";
/// The HoaChannel::normalization of Furse and Malham, which goes up to order 3.
inline constexpr std::string_view fuma = "http://mdaif.org/bpx/1.0/hoa/normalization/fuma";
/// Full normalisation in three dimensions, the default HoaChannel::normalization.
inline constexpr std::string_view n3d = "http://mdaif.org/bpx/1.0/hoa/normalization/n3d";
/// Semi-normalisation in three dimensions, as in AmbiX.
inline constexpr std::string_view sn3d = "http://mdaif.org/bpx/1.0/hoa/normalization/sn3d";
/// Full normalisation in two dimensions.
inline constexpr std::string_view n2d = "http://mdaif.org/bpx/1.0/hoa/normalization/n2d";
/// Semi-normalisation in two dimensions.
inline constexpr std::string_view sn2d = "http://mdaif.org/bpx/1.0/hoa/normalization/sn2d";
}  // namespace uri

}  // namespace mda
