// Each entity's level and place, and the programme's loudness, over the whole of a stream.
#pragma once

#include <memory>
#include <unordered_map>

#include "inspect/report/series.hpp"
#include "inspect/summary.hpp"
#include "model/asset_index.hpp"

namespace mda {

class Activity {
 public:
  struct Track {
    LevelSeries levels;
    PoseSeries poses;
  };

  static constexpr std::size_t max_tracks = 4096;

  /// The summary must see each step first.
  explicit Activity(const Summary& summary);
  ~Activity();

  void add(Decoder::Step step, const Decoder& decoder);

  [[nodiscard]] double seconds() const { return seconds_; }
  /// Null for what is not a fragment, and past max_tracks.
  [[nodiscard]] const Track* track_of(const EntitySummary& entity) const;
  /// Keys for an open map: the clocks of the series, and the loudness of a stereo render.
  void write_fields(JsonWriter& json) const;

 private:
  struct StereoMeter;

  void make_room_until(double seconds);
  void add_slice(const Slice& slice, double seconds);
  void add_level(LevelSeries& series, double power, double begin, double end) const;
  [[nodiscard]] double power_of(const Source& source, std::size_t samples);
  void meter(const Frame& frame);
  void halve_ticks();

  const Summary& summary_;
  std::unordered_map<const EntitySummary*, Track> tracks_;
  LevelSeries loudness_;
  std::unique_ptr<StereoMeter> meter_;
  AssetIndex assets_;
  std::vector<float> samples_;
  double seconds_ = 0;
  double bin_seconds_ = 0.025;
  double tick_seconds_ = 0.01;
  std::size_t pose_count_ = 0;
};

}  // namespace mda
