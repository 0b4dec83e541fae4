// One MDA fragment's slices as audioBlockFormats.
#pragma once

#include <string>

#include "flow/room_place.hpp"
#include "formats/adm/document/document.hpp"
#include "formats/adm/document/mapping.hpp"

namespace mda::adm {

/// The time of a sample in steps of 10 µs. It is rounded down, and a step is shorter than a sample
/// at 96 kHz, so the first sample at or after it is this one.
[[nodiscard]] inline std::uint64_t ticks_of(std::uint64_t sample, std::uint32_t sample_rate) {
  return sample / sample_rate * 100'000 + sample % sample_rate * 100'000 / sample_rate;
}
[[nodiscard]] std::string time_text(std::uint64_t ticks);

/// All that a block says.
struct Setting {
  Motion motion;
  double scale = 1;  ///< On top of the gain in `motion`.
  bool is_diffuse = false;
  std::optional<float> snap;
  std::optional<std::uint8_t> priority;
  const Channel* channel = nullptr;
  int acn = 0;
  std::string_view normalization;  ///< ADM's word.
  std::optional<RoomPlace> place;  ///< If set, it stands for the position and extent in `motion`.
  bool is_locked = false;

  bool operator==(const Setting&) const = default;
};

class BlockWriter {
 public:
  /// `digits` are the channel's ID without its prefix. `origin` is its audioObject's first sample.
  BlockWriter(Type type, std::string digits, std::uint64_t origin, std::uint32_t sample_rate)
      : type_(type), digits_(std::move(digits)), origin_(origin), sample_rate_(sample_rate) {}

  /// Each returns the XML of the block that is now complete, if any.
  [[nodiscard]] std::string add(Interval slice, const Setting& setting, Losses& report);
  [[nodiscard]] std::string flush(Losses& report);

  [[nodiscard]] const Setting& latest() const { return setting_; }
  [[nodiscard]] std::size_t count() const { return count_; }

 private:
  enum class Entry { jump, ramp, hold };

  // The elements of a block, in the order of EBU Core's schema.
  void append_object_elements(std::string& body) const;
  void append_loudspeaker_elements(std::string& body) const;
  void append_hoa_elements(std::string& body) const;

  Type type_;
  std::string digits_;
  std::uint64_t origin_;
  std::uint32_t sample_rate_;
  std::optional<Interval> open_;
  Entry entry_ = Entry::jump;
  Setting setting_;
  Setting before_;  ///< That of the block before the open one.
  std::size_t count_ = 0;
};

}  // namespace mda::adm
