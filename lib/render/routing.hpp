// Where each loudspeaker's signal goes, and what exceptions call it.
//
// The renderer mixes into a bus with a lane for each physical loudspeaker, in the layout's order.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "mda/layout.hpp"
#include "mda/model.hpp"

namespace mda {

struct LaneGain {
  std::uint32_t lane = 0;
  float gain = 0;
};

class Routing {
 public:
  /// Throws std::invalid_argument if virtual loudspeakers feed each other in a circle.
  explicit Routing(const Layout& layout);

  [[nodiscard]] std::size_t lane_count() const { return lane_count_; }
  /// One lane for a physical loudspeaker; for a virtual one, all that it folds into.
  [[nodiscard]] std::span<const LaneGain> lanes_of(std::size_t loudspeaker) const {
    return lanes_[loudspeaker];
  }
  [[nodiscard]] std::span<const std::size_t> lfe_loudspeakers() const { return lfe_; }

  [[nodiscard]] std::optional<std::size_t> loudspeaker_named(const Label& channel) const noexcept;
  [[nodiscard]] bool is_soundfield(const Label& target) const noexcept;

 private:
  void fold(const Layout& layout, std::size_t loudspeaker, std::vector<char>& state);
  void add_names(const Layout& layout);

  std::size_t lane_count_ = 0;
  std::vector<std::vector<LaneGain>> lanes_;
  std::vector<std::size_t> lfe_;
  std::vector<std::pair<std::uint64_t, std::size_t>> names_;  ///< Sorted by the URI's hash.
  std::vector<std::string> soundfields_;
};

}  // namespace mda
