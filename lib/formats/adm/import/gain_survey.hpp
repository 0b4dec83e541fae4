// How far a conversion's gains are from the EAR's. Blocks are compared as they are played, since
// their gains are then at hand, and those that nobody hears need no work.
#pragma once

#include <memory>
#include <vector>

#include "flow/conversion.hpp"
#include "formats/adm/import/fragments.hpp"

namespace mda::adm {

class GainSurvey {
 public:
  /// Where a channel was last compared on one layout, and with what result.
  struct Compared {
    std::optional<std::size_t> block;
    double difference = 0;
  };

  GainSurvey(std::shared_ptr<ImportContext> import_context, std::uint32_t sample_rate);

  /// `latest` is the channel's own, and starts empty.
  void compare(Fragments& fragments, std::size_t block, std::vector<Compared>& latest);

  /// One for each of the context's layouts.
  const std::shared_ptr<std::vector<GainDifference>> differences =
      std::make_shared<std::vector<GainDifference>>();

 private:
  void make_entities(Fragments& fragments, std::size_t block);
  [[nodiscard]] double difference_on(const EarLayout& layout, const ear::SplitGains& wanted) const;

  std::shared_ptr<ImportContext> import_;
  std::uint32_t sample_rate_;
  std::vector<Entity> entities_;  ///< The fragments of the block in hand.
  Arena arena_;
};

}  // namespace mda::adm
