// The integrated loudness of each top-level entity of one programme.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "render/mixer.hpp"
#include "render/program_meters.hpp"

namespace mda {

/// The entities are dealt into shares by their ids, so that threads can measure a share each.
class EntityMeters {
 public:
  /// It measures share number `share` of `shares`. The room must outlive it.
  EntityMeters(const Room& room, std::uint32_t sample_rate, std::size_t share, std::size_t shares);

  void add(const Frame& frame);
  /// LUFS by id. Silence is -inf.
  [[nodiscard]] std::map<std::uint32_t, double> integrated() const;

 private:
  /// The frame's slices, each with only that entity in it or with none.
  using SlicesById = std::map<std::uint32_t, std::vector<Slice>>;

  [[nodiscard]] bool is_in_share(std::uint32_t id) const;
  void find_entities(const Frame& frame);

  LoudnessWeighting weighting_;
  std::size_t share_;
  std::size_t shares_;
  Mixer mixer_;
  Mix mix_;
  SlicesById present_;
  std::map<std::uint32_t, GatedMeter> meters_;
};

}  // namespace mda
