// The integrated loudness of each top-level entity of one programme.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "render/loudness_meter.hpp"
#include "render/mixer.hpp"

namespace mda {

/// A meter takes a third of a megabyte, and a programme may have thousands of cues. So an entity
/// has one only while it is present. What it keeps is the power of each 100 ms, which is all that
/// the gating of BS.1770 needs.
class EntityMeters {
 public:
  static constexpr std::size_t most_at_once = 1024;

  /// The room must outlive it.
  EntityMeters(const Room& room, std::uint32_t sample_rate);

  void add(const Frame& frame);
  /// LUFS by id. Silence is -inf.
  [[nodiscard]] std::map<std::uint32_t, double> integrated() const;
  [[nodiscard]] bool has_left_some_out() const { return has_left_some_out_; }

 private:
  struct Active {
    LoudnessMeter meter;
    std::size_t filled = 0;  ///< Samples of the current 100 ms.
  };
  struct Powers {
    std::vector<float> steps;
    /// The last, unfinished step. It counts only if the entity comes back.
    std::optional<float> unfinished;
  };

  void meter(Active& active, Powers& powers, const Bus& bus) const;
  void retire(Active& active, Powers& powers);

  const Room& room_;
  std::uint32_t sample_rate_;
  std::size_t step_;
  Mixer mixer_;
  Mix mix_;
  std::map<std::uint32_t, Active> active_;
  std::map<std::uint32_t, Powers> powers_;
  bool has_left_some_out_ = false;
};

}  // namespace mda
