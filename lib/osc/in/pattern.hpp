// OSC's wildcards. liblo's own matcher can take exponential time, and misses "12" in "{1,12}".
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace mda::osc {

/// One part of an address, between slashes.
class Pattern {
 public:
  /// One that is too long, or has too many alternatives, matches nothing.
  explicit Pattern(std::string_view text);

  [[nodiscard]] bool is_wild() const { return is_wild_; }
  [[nodiscard]] bool matches(const std::string& word) const;
  /// How many comparisons a match can take.
  [[nodiscard]] std::size_t cost() const { return alternatives_.size(); }

 private:
  bool is_wild_;
  std::vector<std::string> alternatives_;  ///< With no braces left.
};

}  // namespace mda::osc
