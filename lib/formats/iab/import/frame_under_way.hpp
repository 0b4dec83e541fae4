// What the importers of audio, beds and objects share while they work on one frame.
#pragma once

#include <array>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "formats/iab/import/conditions.hpp"
#include "formats/iab/syntax/timing.hpp"
#include "model/id_table.hpp"
#include "support/log.hpp"

namespace mda::iab {

/// Ids follow from MetaIDs alone, so that they are the same wherever reading starts. Those of
/// objects lie below this.
inline constexpr std::uint64_t first_bed_id = 1'000'000;

/// Thrown for a frame that cannot be played.
class Damage : public std::runtime_error {
 public:
  Damage(std::uint64_t bit_position, const std::string& cause)
      : std::runtime_error(cause), byte(bit_position / 8) {}

  std::uint64_t byte;  ///< In the frame.
};

/// The values in force in each sub-block. Where nothing changes, the pointer stays the same.
template <class T>
using BySubBlock = std::array<const T*, most_sub_blocks>;

/// Fills in the sub-blocks that are absent or that say the same again.
template <class T, class Same>
[[nodiscard]] BySubBlock<T> by_sub_block(const T& first, const ssl::Array<std::optional<T>>& later,
                                         const Same& same) {
  BySubBlock<T> values{&first};
  for (std::size_t i = 1; i < most_sub_blocks; ++i) {
    const T* stated = i <= later.size() && later[i - 1] ? &*later[i - 1] : nullptr;
    values[i] = stated != nullptr && !same(*stated, *values[i - 1]) ? stated : values[i - 1];
  }
  return values;
}

class FrameUnderWay {
 public:
  /// One or more sub-blocks.
  struct SliceUnderWay {
    std::size_t sub_block = 0;  ///< The first.
    std::uint16_t offset = 0;
    std::uint16_t duration = 0;
    std::vector<Entity> entities;
  };

  /// `layout` is the room in which the frames are to be played, or null if they are to be stored.
  FrameUnderWay(const Layout* layout, Losses& losses) : played_in(layout), losses_(losses) {}

  void start(const Timing& timing, std::uint16_t frame_size);
  [[nodiscard]] std::size_t sub_block_count() const { return sub_block_count_; }
  [[nodiscard]] std::uint16_t sub_block_size(std::size_t index) const { return sizes_[index]; }

  /// Says that something changes in each sub-block whose pointer does.
  template <class T>
  void note_changes(const BySubBlock<T>& values) {
    for (std::size_t i = 1; i < most_sub_blocks; ++i)
      changes_[i] = changes_[i] || values[i] != values[i - 1];
  }
  /// Once all changes are noted. A change has a slice to itself, across which a renderer ramps.
  void cut_slices();
  [[nodiscard]] std::span<SliceUnderWay> slices() { return {slices_.data(), slice_count_}; }

  /// `wanted`, unless the frame has used that already. Throws if there are too many.
  [[nodiscard]] std::uint32_t claim_id(std::uint64_t wanted, std::uint64_t bit_position);
  /// Where the element plays.
  [[nodiscard]] Rooms rooms_for(std::optional<std::uint8_t> use_case);
  [[nodiscard]] std::optional<Label> content_kind_of(const syntax::Description& description);
  void give_name(Entity& entity, const syntax::Description& description);

  /// Call for each element that has audio, with the rooms in which it plays.
  void count_sound(Rooms rooms) { (rooms.has_others() ? has_sound_ : has_sound_elsewhere_) = true; }
  [[nodiscard]] bool has_sound_only_elsewhere() const {
    return has_sound_elsewhere_ && !has_sound_;
  }

  /// An unknown element is a loss. Zeros read as one too, but they are damage, and this throws.
  void skip(const syntax::UnknownElement& element);
  void lose(const std::string& what) { losses_.add(what); }
  /// For what cannot be heard, and so is no loss to a render.
  void lose_if_stored(const char* what) {
    if (played_in == nullptr) losses_.add(what);
  }

  const Layout* played_in;
  Arena arena;

 private:
  Losses& losses_;
  bool has_sound_ = false;
  bool has_sound_elsewhere_ = false;
  std::size_t sub_block_count_ = 0;
  std::array<std::uint16_t, most_sub_blocks> sizes_{};
  std::array<bool, most_sub_blocks> changes_{};
  std::array<SliceUnderWay, most_sub_blocks> slices_;
  std::size_t slice_count_ = 0;
  IdTable<bool> ids_{Limits{}.entities_per_slice};
};

/// The nearest that a stream can hold. Unity is left out.
[[nodiscard]] std::optional<Decibels> stored_gain(double amplitude);
[[nodiscard]] Position stored_position(double azimuth, double elevation);
void refuse_if_reserved(const syntax::Gain& gain, std::uint64_t bit_position);

}  // namespace mda::iab
