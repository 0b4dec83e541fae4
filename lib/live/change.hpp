// One call on the live encoder, kept until its time comes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "mda/model.hpp"

namespace mda {

/// What something takes of Limits::frame_bytes and of Limits::metadata_bytes.
struct Cost {
  std::size_t bytes = 0;
  std::size_t memory = 0;

  Cost& operator+=(const Cost& other) {
    bytes += other.bytes;
    memory += other.memory;
    return *this;
  }
};

struct Change {
  enum class Kind : std::uint8_t { set, remove, set_member, set_gain };

  [[nodiscard]] bool is_top_level() const { return kind == Kind::set || kind == Kind::remove; }
  [[nodiscard]] bool has_entity() const { return kind == Kind::set || kind == Kind::set_member; }

  Kind kind = Kind::set;
  std::uint64_t time = 0;
  Entity entity;                      ///< Only its id, for remove and set_gain.
  std::optional<std::uint32_t> ramp;  ///< If the caller chose one.
  Decibels gain;
  Cost cost;                ///< Of the entity, in each slice.
  std::uint64_t order = 0;  ///< Of the calls. It decides between changes with the same time.
  bool is_jump = false;     ///< The same id changes again one sample later.
  bool is_applied = false;
};

}  // namespace mda
