// The metadata half of the live encoder: takes changes, and cuts each frame into slices.
//
//     change -> Trial -> Schedule -> (when its frame is complete) Lineup -> Ramps -> slices
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "bits/arena.hpp"
#include "live/budget.hpp"
#include "live/lineup.hpp"
#include "live/ramps.hpp"
#include "live/schedule.hpp"
#include "live/slice_grid.hpp"
#include "live/trial.hpp"

namespace mda {

class LiveSlicer {
 public:
  /// The settings and the reporter must outlive it. Throws std::invalid_argument if no frame could
  /// be made with them.
  LiveSlicer(const LiveSettings& settings, std::size_t longest_frame, Reporter& reporter);

  // When one of these is false, the reporter has been told why.
  [[nodiscard]] bool add(Change change, std::uint64_t now) noexcept;
  [[nodiscard]] bool set_extensions(List<Extension> extensions) noexcept;

  /// Gives the frame that starts at `begin` its slices and extensions, which last until the next
  /// call of any kind. False if memory ran out.
  [[nodiscard]] bool fill(Frame& frame, std::uint64_t begin) noexcept;
  /// By that frame.
  [[nodiscard]] bool is_used(std::size_t channel) const { return is_channel_used_[channel]; }

 private:
  bool has_subject(const Change& change, std::uint64_t now);
  bool make_room(std::size_t bytes, std::size_t changes, std::uint64_t samples_ahead);
  void compact();
  bool report(const Rule& rule, std::optional<std::uint32_t> id, std::optional<double> value = {});

  std::uint64_t choose_end(const SliceGrid& grid, std::uint64_t start, std::uint64_t wanted,
                           std::span<const Change> waiting);
  List<Entity> slice_entities(std::uint16_t offset, std::uint64_t slice_end);
  void place(Entity& entity, std::uint16_t offset, std::uint64_t slice_end);
  List<Extension> frame_extensions();

  const LiveSettings& settings_;
  std::size_t longest_frame_;
  Reporter& reporter_;
  Budget budget_;
  Trial trial_;
  Schedule schedule_;
  Ramps ramps_;
  Lineup lineup_;
  List<Extension> extensions_;

  // What the changes and the lineup point into. What is still needed moves to the other arena.
  std::array<Arena, 2> stores_;
  std::size_t store_ = 0;
  std::size_t stored_after_compacting_ = 0;
  bool has_garbage_ = false;

  // The frame in hand.
  Arena scratch_;
  std::vector<Slice> slices_;
  IdTable<bool> named_;
  std::vector<bool> is_channel_used_;
  bool is_broadcast_ = false;
  bool is_thinned_ = false;
  bool was_thinned_ = false;
  bool was_corrected_ = false;
};

}  // namespace mda
