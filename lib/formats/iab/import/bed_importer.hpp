// A BedDefinition as a group of routed fragments. A remap has one for each gain of its matrix.
#pragma once

#include <vector>

#include "formats/iab/import/audio_elements.hpp"

namespace mda::iab {

class BedImporter {
 public:
  BedImporter(FrameUnderWay& frame, AudioElements& audio) : frame_(frame), audio_(audio) {}

  void start() { beds_.clear(); }
  /// The first pass, before the slices are cut.
  void gather(const BedDefinition& bed);
  /// Adds all that were gathered to the slices.
  void emit();

 private:
  /// Audio on its way to one channel.
  struct Feed {
    std::uint64_t id = 0;
    const BedChannelKind* channel = nullptr;
    std::uint32_t audio_id = 0;
    Rooms rooms;
    std::array<double, most_sub_blocks> amplitudes{};  ///< By sub-block.
  };

  struct Bed {
    const BedDefinition* definition;
    std::vector<Feed> feeds;
  };

  void gather_version(const BedDefinition& bed, Rooms within);
  void gather_remap(const BedRemap& remap, const BedDefinition& bed, Rooms rooms);
  void add(const Feed& feed);
  [[nodiscard]] const BedChannelKind* known_channel(std::uint32_t id);

  void emit(Bed& bed);
  [[nodiscard]] Entity group_for(std::vector<Feed>& feeds);
  [[nodiscard]] Entity fragment_for(const Feed& feed, const BedDefinition& bed,
                                    std::optional<Label> kind);

  FrameUnderWay& frame_;
  AudioElements& audio_;
  std::vector<Bed> beds_;
};

}  // namespace mda::iab
