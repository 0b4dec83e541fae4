// Pairs the channels of packs with the tracks that carry them.
#pragma once

#include "formats/adm/document/selection.hpp"

namespace mda::adm {

/// Counts the work of following references, which a small file can make exponential.
class Budget {
 public:
  explicit Budget(const Document& document) : document_(document) {}
  void spend(const Element& element);

 private:
  const Document& document_;
  std::size_t spent_ = 0;
};

struct Allocation {
  std::vector<AllocatedPack> packs;
  std::string unsupported;  ///< If not empty, what is wrong; there are then no packs.
  std::set<std::string> notes;
};

/// With no packs, they follow from the UIDs. `owner` is for messages.
[[nodiscard]] Allocation allocate_packs(const Document& document, const Element& owner,
                                        const std::vector<Ref>& packs, const std::vector<Ref>& uids,
                                        Budget& budget);

/// Refuses the element if it is already on the path, or if that is too long.
void check_path(const Document& document, const std::vector<const Element*>& path,
                const Element& element, int line);

[[nodiscard]] inline std::optional<int> lower_importance(std::optional<int> a,
                                                         std::optional<int> b) {
  return a && b ? std::min(a, b) : a ? a : b;
}

}  // namespace mda::adm
