// Reads one audioBlockFormat, and mends the timing that real files get wrong.
#pragma once

#include "formats/adm/document/tag.hpp"

namespace mda::adm {

class BlockReader {
 public:
  /// From BS.2076-2 on, a divergence with no azimuthRange has a range of 0°, not 45°.
  BlockReader(ChannelFormat& channel, Losses& repairs, bool is_version_2)
      : channel_(channel), repairs_(repairs), is_version_2_(is_version_2) {}

  /// An element inside the block.
  void add(const Tag& tag);
  /// The block itself.
  void finish(const Tag& block);

 private:
  void add_position(const Tag& tag);
  void add_zone(const Tag& tag);
  void add_coefficient(const Tag& tag);
  void settle_position(const Tag& block);
  [[nodiscard]] Block timed(const Tag& block);

  ChannelFormat& channel_;
  Losses& repairs_;
  bool is_version_2_;
  Values values_;
  Details details_;
  std::array<std::optional<double>, 6> coordinates_;
  bool is_flagged_cartesian_ = false;
  std::optional<double> jump_length_;
};

/// Call after the channel's last block.
void finish_channel(ChannelFormat& channel);

}  // namespace mda::adm
