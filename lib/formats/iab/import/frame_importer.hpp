// One frame of IAB as one frame of MDA, with its values as a stream would hold them.
#pragma once

#include "formats/iab/import/bed_importer.hpp"
#include "formats/iab/import/object_importer.hpp"

namespace mda::iab {

class FrameImporter {
 public:
  /// `played_in` is the room, if the frames are only to be played there.
  FrameImporter(const Layout* played_in, std::deque<PanRoom> rooms, Losses& losses)
      : under_way_(played_in, losses), objects_(under_way_, audio_, std::move(rooms)) {}

  /// The result lasts until the next call, and its samples lie in `memory`. Throws Damage.
  [[nodiscard]] Frame import(const syntax::IAFrame& given, const Timing& timing,
                             std::uint16_t frame_size, Audio audio,
                             std::vector<std::int32_t>& memory);
  [[nodiscard]] bool has_depended_on_room() const { return objects_.has_depended_on_room; }

  bool decodes_all_audio = false;  ///< Even DLC that nothing plays.

 private:
  FrameUnderWay under_way_;
  AudioElements audio_;
  BedImporter beds_{under_way_, audio_};
  ObjectImporter objects_;
  std::vector<Slice> slices_;
};

}  // namespace mda::iab
