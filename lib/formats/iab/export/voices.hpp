// What each fragment of a slice becomes in IAB: an object, or a feed to loudspeakers.
//
// IAB has one version of the sound for all rooms, so each choice is made as MDA's renderer would
// make it in a 7.1.4 room.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "formats/iab/export/losses.hpp"
#include "formats/iab/export/loudspeakers.hpp"
#include "formats/iab/export/placement.hpp"
#include "model/asset_index.hpp"
#include "render/ambisonics.hpp"
#include "render/selection.hpp"

namespace mda::iab {

/// A fragment, with the values due at the end of a slice. Its pointers last as long as the frame.
struct Voice {
  const Entity* entity = nullptr;
  std::uint32_t id = 0;
  const Asset* asset = nullptr;  ///< Null if it is silent.
  std::size_t offset = 0;
  SpeakerGains speaker_gains{};
  std::optional<Placement> placement;  ///< If it is an object.
  float object_gain = 0;
  std::uint8_t kinds = 0;  ///< Bits of a Description.
  std::string_view name;
  std::string_view bed_name;
  bool is_left_out = false;  ///< By an exception that lists no channels.
};

class VoicePlanner {
 public:
  explicit VoicePlanner(EntityLosses& losses);

  void start_frame(const Frame& frame, const Selection& selection);
  /// They last until the next call.
  [[nodiscard]] std::span<const Voice> voices_of(const Slice& slice);

 private:
  void plan(const Entity& entity);
  void plan_hoa(const HoaObject& hoa);
  void plan_object(const Entity& entity, const Object& object);
  [[nodiscard]] Placement place(const Entity& entity, const Object& object, const Pose& pose);
  Voice& add_voice(const Entity& entity);
  void join_diffuse_parts(std::size_t first);
  void count_dropped_metadata(const Entity& entity);

  EntityLosses& losses_;
  HoaDecoders hoa_;
  Selection selection_;
  AssetIndex assets_;
  Arena arena_;
  std::vector<Voice> voices_;
};

}  // namespace mda::iab
