// One ADM channel as MDA fragments, which share its audio.
//
// Most channels need one. A partly diffuse object needs two. And an exception cannot carry a level,
// so where the EAR's gains on a matched layout lack unit power, that layout gets fragments of its
// own, which are silent on all others.
#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "flow/room_place.hpp"
#include "formats/adm/document/mapping.hpp"
#include "formats/adm/document/timed_channel.hpp"
#include "formats/adm/import/room_fit.hpp"

namespace mda::adm {

/// What the animations of one conversion refer to.
struct ImportContext {
  std::shared_ptr<const Document> document;
  std::deque<EarLayout> layouts;  ///< Stereo, 5.1 and 7.1.4 are always among them.
  std::size_t matched = 0;        ///< So many of `layouts`, from the first.

  /// 7.1.4, on which Cartesian masters are mixed.
  [[nodiscard]] EarLayout& home();
};

/// It remembers its latest blocks, so it belongs to one thread at a time.
class Fragments {
 public:
  struct Role {
    bool is_diffuse = false;
    std::optional<std::size_t> only_layout;
  };

  /// A share of the way from the block before to this one.
  struct Moment {
    std::size_t block = 0;
    double share = 1;
  };

  Fragments(const TimedChannel& given, std::shared_ptr<ImportContext> import_context);

  [[nodiscard]] const std::vector<Role>& roles() const { return roles_; }
  [[nodiscard]] bool is_lfe() const { return is_lfe_; }
  [[nodiscard]] bool has_exceptions() const;
  /// With nothing yet that depends on a block.
  [[nodiscard]] Entity blank() const;

  /// Gives a blank entity the values at that moment.
  void apply(Role role, Moment moment, SliceDetail detail, Entity& entity, Arena& arena);
  /// On one of ImportContext::layouts.
  [[nodiscard]] const ear::SplitGains& ear_gains(std::size_t block, std::size_t layout);

  const TimedChannel timed;
  std::optional<Interactivity> interactivity;

 private:
  struct BlockState {
    std::size_t block = SIZE_MAX;
    Motion motion;
    std::array<double, 2> amplitudes{};  ///< Coherent and diffuse.
    const Channel* channel = nullptr;
    ObjectExtension extension;
    std::optional<RoomPlace> place;
    // The rest is worked out only when it is needed.
    std::vector<ear::SplitGains> gains;  ///< By layout.
    std::uint64_t has_gains = 0;         ///< A bit for each.
    /// For the coherent and the diffuse fragment, on each layout that is not matched.
    std::array<std::vector<Correction>, 2> settled_corrections;
    std::array<std::vector<Correction>, 2> ramp_corrections;
  };

  /// A zoneExclusion, and the nearest that RoomZones come to it.
  struct Exclusion {
    std::vector<ear::Zone> given;
    RoomZones closed;
    bool is_rough = false;
  };

  BlockState& state_of(std::size_t block) {
    BlockState& state = states_[block % 2];
    if (state.block != block) load(block, state);
    return state;
  }
  [[nodiscard]] std::optional<RoomPlace> place_of(const ear::ObjectParameters& object);
  void load(std::size_t block, BlockState& state);
  [[nodiscard]] ObjectExtension extension_of(std::size_t block) const;
  [[nodiscard]] double amplitude(bool is_diffuse, Moment moment);
  [[nodiscard]] ear::Gains blended(bool is_diffuse, Moment moment, std::size_t layout);
  [[nodiscard]] bool keeps_power(bool is_diffuse, std::size_t layout);
  [[nodiscard]] List<ChannelException> exceptions(Role role, Moment moment, Arena& arena);
  [[nodiscard]] const std::vector<Correction>& settled_corrections(bool is_diffuse,
                                                                   std::size_t block);
  [[nodiscard]] const std::vector<Correction>& ramp_corrections(bool is_diffuse, std::size_t block);
  void correct(bool is_diffuse, Moment moment, Object& object, Arena& arena);
  void set_values(Role role, Moment moment, SliceDetail detail, Entity& entity, Arena& arena);

  std::shared_ptr<ImportContext> import_;
  bool is_lfe_ = false;
  std::vector<Role> roles_;
  std::array<BlockState, 2> states_;  ///< Of the latest even and odd blocks.
  Exclusion exclusion_;               ///< The latest, since most objects keep theirs.
};

}  // namespace mda::adm
