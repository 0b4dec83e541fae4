// What a conversion to MDA costs: what it cannot carry, and how far its gains are from the EAR's.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "flow/conversion.hpp"
#include "formats/adm/import/fragments.hpp"

namespace mda::adm {

class LossSurvey {
 public:
  LossSurvey(const ImportContext& import_context, std::uint32_t sample_rate, Losses& report);

  /// `span` is where the channel sounds.
  void add(Fragments& fragments, Interval span);
  [[nodiscard]] std::vector<GainDifference> differences() const;

 private:
  void count_losses(const Fragments& fragments, std::size_t block);
  void compare(Fragments& fragments, std::size_t block);
  void compare_lfe(Fragments& fragments, std::size_t block);

  const std::deque<EarLayout>& layouts_;
  std::uint32_t sample_rate_;
  Losses& report_;
  std::vector<GainDifference> differences_;
  bool has_cartesian_ = false;
  std::vector<Entity> entities_;
  Arena arena_;
};

}  // namespace mda::adm
