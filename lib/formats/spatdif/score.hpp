// A scene's statements, checked and sorted by entity and by time. Times are in seconds.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "flow/exporter.hpp"
#include "formats/spatdif/descriptors.hpp"

namespace mda::spatdif {

struct Change {
  double time = 0;
  int line = 0;
  Key key = Key::present;
  DescriptorValue value;

  template <class T>
  [[nodiscard]] const T& as() const {
    return std::get<T>(value);
  }
  [[nodiscard]] bool removes_source() const { return key == Key::present && !as<bool>(); }
  [[nodiscard]] bool starts_media() const {
    return key >= Key::media_id && key <= Key::media_offset;
  }
  [[nodiscard]] bool is_loop() const { return key >= Key::loop_type && key <= Key::loop_wait; }
  [[nodiscard]] bool is_distance_cue() const { return key >= Key::reference_distance; }
};

/// What happens to a source at one time. Only its last change can remove the source.
using Moment = std::span<const Change>;

struct SourceScore {
  std::string name;
  /// In order of time. A media id that is left here is one that nothing defines.
  std::vector<Change> changes;

  [[nodiscard]] std::vector<Moment> moments() const;
};

/// 5.5.1
struct Sink {
  std::string name;
  int line = 0;
  double time = 0;
  bool is_loudspeaker = true;
  bool is_present = true;
  Coordinates place;
  std::optional<std::size_t> physical_channel;
  double gain = 1;
  std::optional<int> line_of_later_change;
};

struct Score {
  std::string file;
  std::vector<SourceScore> sources;
  std::vector<Sink> sinks;
  std::vector<Change> defaults;    ///< Said of the whole scene, so every source starts with them.
  bool has_distance_cues = false;  ///< The extension is declared.
  double last_time = 0;

  [[nodiscard]] std::string place(int line) const { return fmt::format("{}:{}", file, line); }
};

[[nodiscard]] Score read_score(const InputFile& file, FrameRate timecode_rate, Losses& report);

}  // namespace mda::spatdif
