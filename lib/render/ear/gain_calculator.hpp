// The EAR's gains on one layout: EBU Tech 3388, 7.3 and 8, with the changes of ITU-R BS.2127.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "render/ear/polar_extent.hpp"
#include "render/ear/room_panner.hpp"
#include "render/ear/screen.hpp"

namespace mda::ear {

struct SplitGains {
  Gains direct{};
  Gains diffuse{};
};

/// It remembers some results, so it belongs to one thread at a time.
class GainCalculator {
 public:
  /// `screen` is that of the listening room. Throws std::invalid_argument for an unusable layout.
  explicit GainCalculator(const Layout& layout,
                          const std::optional<ScreenEdges>& screen = default_screen());
  GainCalculator(const GainCalculator&) = delete;
  GainCalculator& operator=(const GainCalculator&) = delete;

  [[nodiscard]] std::span<const Speaker> speakers() const { return speakers_; }

  [[nodiscard]] SplitGains object(const ObjectParameters& object,
                                  const ScreenEdges& reference_screen = default_screen());
  /// 7.3.1 and 7.5: how the LFE loudspeakers share an object with a low-pass. Its gain is left out.
  [[nodiscard]] Gains low_pass_object(const ObjectParameters& object,
                                      const ScreenEdges& reference_screen = default_screen());
  [[nodiscard]] Gains direct_speaker(const SpeakerParameters& channel);
  /// The row for channel `index` of the N3D channels `acns`.
  [[nodiscard]] Gains hoa(const std::vector<int>& acns, std::size_t index);

 private:
  [[nodiscard]] Gains polar_object(const ObjectParameters& object, const ScreenEdges& reference);
  [[nodiscard]] Gains room_object(const ObjectParameters& object, const ScreenEdges& reference);
  /// `place` after a change that is defined for polar positions.
  template <class Move>
  [[nodiscard]] Vec3 moved_in_room(Vec3 place, const Move& move) const;
  [[nodiscard]] Vec3 locked_in_room(Vec3 place, EdgeLock lock) const;
  [[nodiscard]] Vec3 locked_to_speaker(Vec3 position, double max_distance, bool is_in_room,
                                       SpeakerSet excluded) const;
  [[nodiscard]] std::optional<std::size_t> index_of(std::string_view name) const;
  [[nodiscard]] std::optional<Gains> mapped(std::string_view label, std::string_view input) const;
  [[nodiscard]] std::optional<std::size_t> within_bounds(const SpeakerParameters& channel,
                                                         const Place& place, bool is_lfe) const;
  [[nodiscard]] Gains routed(const SpeakerParameters& channel) const;

  std::vector<Speaker> speakers_;
  std::optional<ScreenEdges> screen_;
  PointPanner points_;
  PolarExtentPanner extents_;
  RoomPanner room_;
  std::map<unsigned long, RoomPanner> zoned_rooms_;
  std::map<std::vector<int>, std::vector<double>> decoders_;
};

/// 8.2: "urn:itu:bs:2051:0:speaker:LFEL" is "LFE1".
[[nodiscard]] std::string_view plain_label(std::string_view label);
/// 8.1
[[nodiscard]] bool is_lfe(const SpeakerParameters& channel);

}  // namespace mda::ear
