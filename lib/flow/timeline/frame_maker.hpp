// Cuts one frame of a timeline into slices, and gives each its entities.
#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

#include "flow/timeline/part_cursor.hpp"

namespace mda {

/// A frame on its way to the consumer, with all that it views.
struct FrameInHand {
  Interval span;
  FrameAudio audio;
  /// If the timeline spares silence: by take and channel, whether it sounds in the next frame.
  std::vector<std::vector<bool>> sounds_next;

  Frame frame;
  Arena arena{Limits{}.metadata_bytes};
  std::vector<Asset> assets;
  std::vector<Slice> slices;
};

/// The work for a frame depends only on what is present in it.
class FrameMaker {
 public:
  FrameMaker(const Timeline& timeline, std::uint16_t slice_size, const Pass& pass,
             const TakeReader& takes);

  /// Makes the frame from its span and its audio. Time must not go back.
  void make(FrameInHand& hand);

 private:
  struct Piece {
    Interval span;
    bool follows_cut = true;  ///< If not, it only shortens a movement.
  };

  [[nodiscard]] SliceDetail detail_for(const Part& part) const;
  void add_cuts(const PartCursor& cursor);
  void divide_frame();
  [[nodiscard]] List<Entity> entities_in(const PartCursor& cursor, Interval slice);
  /// False if the part turns out to be absent from the slice.
  bool place(PartCursor::Entry& entry, Interval slice, Entity& entity);
  [[nodiscard]] std::uint16_t asset_for(const std::optional<Track>& track);

  const Timeline& timeline_;
  std::uint64_t slice_size_;
  const Pass& pass_;
  PartCursor parts_;
  FrameInHand* hand_ = nullptr;
  Cuts cuts_;
  Cuts own_cuts_;  ///< Of one part.
  std::vector<Piece> pieces_;
  std::map<std::pair<std::size_t, std::size_t>, std::uint16_t> asset_ids_;
  std::unordered_map<std::uint32_t, std::string_view> names_;  ///< As last written in this frame.
};

}  // namespace mda
