// Counts the messages that could not be followed, and says little enough for any flood.
#pragma once

#include <array>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>

#include "support/log.hpp"

namespace mda::osc {

enum class Trouble : std::uint8_t {
  malformed,
  unknown_address,
  unknown_object,
  bad_value,
  clamped,
  names_file,
  not_movable,
  not_carried,
  far_ahead,
  too_many,
  lost,
};

class Tally {
 public:
  explicit Tally(Log& log) : log_(log) {}

  /// The first few different ones of each kind are shown, as "`place`: `cause`".
  void add(Trouble trouble, std::string_view place, std::string_view cause,
           std::uint64_t count = 1);
  [[nodiscard]] std::uint64_t count(Trouble trouble) const;
  void report_totals();

 private:
  struct Kind {
    std::uint64_t count = 0;
    std::set<std::string> shown;
  };

  Log& log_;
  std::array<Kind, static_cast<std::size_t>(Trouble::lost) + 1> kinds_;
};

}  // namespace mda::osc
