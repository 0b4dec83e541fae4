#include "formats/iab/import/frame_importer.hpp"

namespace mda::iab {

Frame FrameImporter::import(const syntax::IAFrame& given, const Timing& timing,
                            std::uint16_t frame_size, Audio audio,
                            std::vector<std::int32_t>& memory) {
  under_way_.start(timing, frame_size);
  beds_.start();
  objects_.start();
  audio_.start(given, timing, frame_size, audio, memory);
  for (const FrameChild& child : given.children) {
    if (const BedDefinition* bed = child.bed) beds_.gather(*bed);
    if (const ObjectDefinition* object = child.object) objects_.gather(*object);
    if (decodes_all_audio && child.dlc != nullptr)
      (void)audio_.find(child.dlc->audio_id, child.dlc->bit_position);
    if (child.tool != nullptr) under_way_.lose_if_stored("the authoring tool's URI was dropped");
    if (child.user_data != nullptr) under_way_.lose_if_stored("user data was dropped");
    if (child.unknown != nullptr) under_way_.skip(*child.unknown);
  }
  if (under_way_.has_sound_only_elsewhere()) {
    under_way_.lose(under_way_.played_in != nullptr
                        ? "a frame is silent, since all of its sound is for other rooms than this"
                        : "a frame has sound only for certain rooms, and is silent in others");
  }
  under_way_.cut_slices();
  beds_.emit();
  objects_.emit();

  slices_.clear();
  for (FrameUnderWay::SliceUnderWay& slice : under_way_.slices())
    slices_.push_back({slice.duration, slice.entities});
  const std::span<const Asset> assets = audio_.assets();
  return {.sample_rate = timing.sample_rate,
          .duration = frame_size,
          .assets = assets,
          .slices = slices_};
}

}  // namespace mda::iab
