// What the formats that are not made of frames share: each entity is followed through time.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "bits/arena.hpp"
#include "flow/frames.hpp"
#include "model/asset_index.hpp"
#include "support/output_file.hpp"

namespace mda {

/// These formats hold one programme, so joined ones are laid end to end, and an id that an earlier
/// one has used is replaced.
class Exporter : public Writer {
 public:
  void start_program(std::size_t index, const Frame& first) final;
  void frame(const Frame& frame) final;
  void gap(std::uint64_t samples) final;
  void packet(const UnknownPacket& packet) final;
  std::string finish() final;

 protected:
  /// An entity in one place in the tree. If it moves to another parent, that is another history.
  struct EntityHistory {
    std::size_t index = 0;
    std::uint32_t id = 0;
    std::size_t type = 0;  ///< As Entity::body.index().
    bool is_fragment = false;
    bool is_group = false;
    bool is_switch = false;
    EntityHistory* parent = nullptr;
    std::size_t rank = 0;  ///< Its place in a switch.
    Interval seen;         ///< From its first slice to the end of its latest.
    std::string name;
    std::vector<EntityHistory*> members;
    bool has_pcm32 = false;
    bool is_locked = false;  ///< In the slice being followed, by its own lock or a parent's.

    [[nodiscard]] bool is_in_switch() const {
      return parent != nullptr && (parent->is_switch || parent->is_in_switch());
    }
  };

  Exporter(const OutputName& output, Log& log);

  /// Called for each entity of each slice, parents first, before `history.seen` takes in the slice.
  /// `samples` are a fragment's, with full scale at 2³¹.
  virtual void follow(EntityHistory& history, const Entity& entity, Interval slice,
                      std::span<const std::int32_t> samples) = 0;
  virtual void end_frame() {}
  /// Must call approve() just before it commits the output. Returns a few words on what it wrote.
  virtual std::string write_rest() = 0;
  void approve();

  /// "007-dialogue.wav": made from the id and the plain letters of the name, never a path.
  [[nodiscard]] static std::string file_name_for(const EntityHistory& history);
  [[nodiscard]] std::uint64_t now() const { return now_; }

  std::string output_name;  ///< For messages.
  std::deque<EntityHistory> histories;
  std::vector<EntityHistory*> top_level;
  Frame first_frame;                       ///< Its header only.
  std::vector<std::uint16_t> frame_sizes;  ///< Gaps count as frames.
  Losses report;

 private:
  /// A parent, an id, a type and a rank.
  using PlaceInTree = std::tuple<EntityHistory*, std::uint32_t, std::size_t, std::size_t>;

  void follow_all(List<Entity> entities, EntityHistory* parent, Interval slice);
  EntityHistory& history_of(const Entity& entity, EntityHistory* parent, std::size_t rank,
                            Interval slice);
  std::uint32_t exported_id(std::uint32_t id);

  Log& log_;
  Arena arena_;
  AssetIndex assets_;
  std::vector<std::int32_t> samples_;
  std::uint64_t now_ = 0;
  bool has_frame_ = false;
  std::set<std::uint32_t> used_ids_;
  std::uint32_t spare_id_ = 1;
  // Of the current programme.
  std::map<PlaceInTree, EntityHistory*> by_place_;
  std::map<std::uint32_t, std::uint32_t> exported_ids_;
};

}  // namespace mda
