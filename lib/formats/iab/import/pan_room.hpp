// What an IAB renderer does with an object in one room, and the exception that makes MDA do so.
//
// A place inside the room, snap and zones all depend on where the loudspeakers are, so no one
// position can stand for them. One fragment with exceptions has unit power everywhere, as in IAB.
// Three fragments would be up to 3 dB louder wherever they fold together.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "formats/iab/import/placing.hpp"
#include "render/object_gains.hpp"
#include "render/vbap/vbap_panner.hpp"

namespace mda::iab {

class PanRoom {
 public:
  /// Its exception may have a null target, and so serve every room that has the same channels.
  enum class Reach { own_layout, any_room };

  PanRoom(const Layout& layout, Reach reach);

  /// Finds an object's gains, for the next two calls. In mid-jump it gives the amplitude too.
  std::optional<float> follow(const Course& course);
  /// Nothing if the object, with the exceptions that it has, sounds right here already.
  [[nodiscard]] std::optional<ChannelException> exception_for(const Placing& placing,
                                                              const Object& object,
                                                              std::optional<float> snap,
                                                              Arena& arena);
  /// Where the object is heard.
  [[nodiscard]] Vec3 heard_direction() const;
  [[nodiscard]] const std::string& soundfield() const { return room_->layout.soundfield; }

 private:
  void find_wanted(const Placing& given);
  [[nodiscard]] bool is_right_in(const Room& room, const Object& object, std::optional<float> snap);
  [[nodiscard]] std::optional<std::size_t> snapped_lane(Vec3 place, double tolerance) const;

  std::shared_ptr<const Room> room_;
  /// A built-in layout as it is. `room_` then has its loudspeakers where IAB expects them.
  std::shared_ptr<const Room> nominal_;
  std::shared_ptr<const VbapPanner> panner_;  ///< For `room_`, with the extents of DTS's renderer.
  bool is_flat_;
  Reach reach_;
  std::vector<const Loudspeaker*> loudspeakers_;  ///< By lane.
  std::vector<std::optional<Vec3>> places_;       ///< In the cube.
  ZoneMap zones_;
  FindingFilter unheard_{nullptr};
  std::vector<float> wanted_;
  std::vector<float> before_;  ///< A jump.
  std::vector<float> scratch_;
};

/// The rooms whose gains a stream is to hold: 7.1.4 first, the usual others, and `matches`.
[[nodiscard]] std::deque<PanRoom> rooms_for_stream(const std::vector<std::string>& matches);
/// Only those that can matter when it is played in that room, whose loudspeakers all have URIs.
[[nodiscard]] std::deque<PanRoom> rooms_for_playing(const Layout& layout);

}  // namespace mda::iab
