// The entities that are on air and the changes that are yet to come, in memory that is reused.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "bits/arena.hpp"
#include "mda/diagnostics.hpp"
#include "mda/model.hpp"
#include "model/id_table.hpp"

namespace mda {

class Schedule {
 public:
  explicit Schedule(const Limits& limits);

  /// With a null entity, removes the id. False if the memory for metadata is used up.
  bool add(std::uint64_t time, std::uint32_t id, const Entity* entity) noexcept;
  bool set_extensions(List<Extension> extensions) noexcept;

  /// Applies the changes due by `time`. Returns the time of the next, if any.
  std::optional<std::uint64_t> advance_to(std::uint64_t time) noexcept;
  /// Frees what the applied changes replaced. Earlier views are no longer valid.
  void tidy() noexcept;

  [[nodiscard]] List<Entity> entities() const { return entities_; }
  [[nodiscard]] List<Extension> extensions() const { return extensions_; }
  [[nodiscard]] std::size_t pending_count() const { return changes_.size() - applied_; }

 private:
  struct Change {
    std::uint64_t time;
    std::uint64_t order;
    std::uint32_t id;
    const Entity* entity;
  };

  Arena& arena() { return arenas_[current_]; }
  void apply(const Change& change);

  std::array<Arena, 2> arenas_;
  std::size_t current_ = 0;
  std::span<Change> room_;
  std::span<Change> changes_;
  std::size_t applied_ = 0;
  std::uint64_t added_ = 0;
  bool is_sorted_ = true;
  std::vector<Entity> entities_;
  IdTable<std::size_t> places_;
  List<Extension> extensions_;
};

}  // namespace mda
