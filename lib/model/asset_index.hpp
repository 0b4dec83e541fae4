// Finds a frame's assets by id in constant time.
#pragma once

#include <cstdint>
#include <vector>

#include "mda/model.hpp"

namespace mda {

class AssetIndex {
 public:
  /// Forgets the previous frame. Of assets with one id, find() gives the first.
  void index(List<Asset> assets) noexcept {
    assets_ = assets;
    for (std::size_t i = assets.size(); i-- > 0;)
      slots_[assets[i].id] = static_cast<std::uint16_t>(i);
  }

  /// Slots are never cleared: one left from an earlier frame fails the test of its id.
  [[nodiscard]] const Asset* find(std::uint16_t id) const noexcept {
    const std::size_t slot = slots_[id];
    return slot < assets_.size() && assets_[slot].id == id ? &assets_[slot] : nullptr;
  }

 private:
  List<Asset> assets_;
  std::vector<std::uint16_t> slots_ = std::vector<std::uint16_t>(0x10000);
};

}  // namespace mda
