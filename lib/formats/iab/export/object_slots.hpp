// Gives each sounding object one of IAB's MetaIDs, and uses them again as objects end.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "flow/clock.hpp"

namespace mda::iab {

/// A renderer glides from a slot's old place to its new one, so a slot rests before another object
/// gets it, unless there is no other.
class ObjectSlots {
 public:
  using Key = std::uint64_t;

  struct Taken {
    std::size_t slot = 0;
    std::uint64_t idle_since = 0;
    bool is_hurried = false;  ///< Another object has only just left it.
  };

  /// Up to `usual_limit`, a new slot is better than one that has not rested. `rest` is in samples.
  ObjectSlots(std::size_t usual_limit, std::size_t limit, std::uint64_t rest)
      : usual_limit_(usual_limit), limit_(limit), rest_(rest) {}

  [[nodiscard]] std::size_t size() const { return slots_.size(); }
  /// Whether the key has a slot for that time already.
  [[nodiscard]] bool holds(Key key, Interval time) const;
  /// Extends the stay of an object that has played up to this time.
  [[nodiscard]] std::optional<std::size_t> keep(Key key, Interval time);
  /// For one that starts, after all others have been kept. Nothing if every slot is busy.
  [[nodiscard]] std::optional<Taken> take(Key key, Interval time);
  /// In another programme, the same keys are other things.
  void forget_keys() { by_key_.clear(); }

 private:
  struct Slot {
    Key key = 0;
    std::uint64_t busy_until = 0;
  };

  [[nodiscard]] std::optional<std::size_t> slot_of(Key key) const;
  [[nodiscard]] std::optional<std::size_t> free_slot(std::uint64_t now) const;

  std::size_t usual_limit_;
  std::size_t limit_;
  std::uint64_t rest_;
  std::vector<Slot> slots_;
  std::unordered_map<Key, std::size_t> by_key_;
};

}  // namespace mda::iab
