// The entities that are on air. They always make a valid slice that fits in a frame: a change that
// would spoil that is dropped, so no mistake can cost more than its own entity.
//
// Changes are judged when their time comes, and those with the same time together. Calls may come
// in any order, so before then a later call could still make room for an earlier one.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/reporter.hpp"
#include "live/budget.hpp"
#include "live/change.hpp"
#include "live/ramps.hpp"
#include "live/trial.hpp"
#include "mda/live.hpp"
#include "model/id_table.hpp"

namespace mda {

class Lineup {
 public:
  struct Entry {
    Entity entity;
    Cost cost;
    std::uint64_t time = 0;  ///< Of the change that set it, as is `order`.
    std::uint64_t order = 0;
    std::optional<std::uint64_t> leaves_at;  ///< While it fades out.
  };

  /// All of these must outlive it.
  Lineup(const LiveSettings& settings, const Budget& budget, Trial& trial, Ramps& ramps,
         Reporter& reporter);

  /// Whether the entity could go on air if nothing else were. If not, the reporter is told why.
  [[nodiscard]] bool admits_alone(const Change& change) noexcept;
  /// Whether what is on air fits the budget as it now is. Likewise.
  [[nodiscard]] bool still_fits() noexcept;
  /// The top-level entity that is or holds this id, or null.
  [[nodiscard]] const Entry* holder_of(std::uint32_t id) noexcept;
  /// How many slices a frame can have, whatever becomes of these changes within it.
  [[nodiscard]] std::size_t slices_that_fit(std::span<const Change> changes) noexcept;

  void begin_frame() noexcept;
  /// Makes the changes, and removes what has faded out by `now`.
  void apply(std::span<Change> changes, std::uint64_t now) noexcept;
  [[nodiscard]] std::span<const Entry> entries() const { return entries_; }

  void move_to(Arena& arena) noexcept;

 private:
  struct Fault {
    const Rule* rule;
    std::optional<std::uint32_t> entity;
    std::optional<double> value;
  };

  void apply_one_by_one(std::span<Change> changes);
  std::optional<Fault> try_together(std::span<Change> changes);
  std::optional<Fault> draft(const Change& change);
  void apply_to_member(const Change& change);
  bool replace_member(Entry& holder, Entity& member, const Change& change);

  /// Also fills `seen_`.
  std::optional<Fault> fault_in(std::span<const Entry> entries);
  void commit();
  void use_channels(const Entity& entity);
  [[nodiscard]] std::size_t count_and_clear_channels();
  void report(const Fault& fault);
  void drop(const Change& change, const std::optional<Fault>& fault);

  const LiveSettings& settings_;
  const Budget& budget_;
  Trial& trial_;
  Ramps& ramps_;
  Reporter& reporter_;
  std::uint64_t now_ = 0;
  std::vector<Entry> entries_;
  std::vector<Entry> draft_;
  // For each id at any depth, the index of its holder: in `entries_`, and in what was last judged.
  IdTable<std::size_t> holders_;
  IdTable<std::size_t> seen_;
  IdTable<std::optional<std::size_t>> draft_places_;
  IdTable<Cost> largest_;
  IdTable<std::size_t> types_;  ///< Of each id that has been on air (4.5.6.2).
  std::vector<bool> is_channel_used_;
};

}  // namespace mda
