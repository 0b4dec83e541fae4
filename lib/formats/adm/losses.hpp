// What a conversion to MDA costs: what it cannot carry, and how far its gains are from the EAR's.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "formats/adm/fragments.hpp"
#include "render/room.hpp"

namespace mda::adm {

/// The largest difference in amplitude, on any loudspeaker, once any block has settled. HOA and
/// LFE channels are not compared.
struct GainDifference {
  std::string layout;
  bool is_matched = false;
  double worst = 0;
  std::string channel;  ///< The ID of the audioChannelFormat that has it.
  double seconds = 0;
};

class LossSurvey {
 public:
  LossSurvey(const Shared& shared, std::uint32_t sample_rate, ConversionReport& report);

  /// `span` is where the channel sounds.
  void add(Fragments& fragments, Interval span);
  [[nodiscard]] const std::vector<GainDifference>& differences() const { return differences_; }

 private:
  void count_losses(const Fragments& fragments, std::size_t block);
  void compare(Fragments& fragments, std::size_t block);
  void compare_lfe(Fragments& fragments, std::size_t block);

  std::uint32_t sample_rate_;
  ConversionReport& report_;
  std::deque<Room> rooms_;
  std::vector<GainDifference> differences_;
  std::vector<Entity> entities_;
  Arena arena_;
};

}  // namespace mda::adm
