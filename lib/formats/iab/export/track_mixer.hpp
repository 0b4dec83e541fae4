// Mixes the voices of each slice into the tracks of IAB frames.
//
// Every gain is applied to the audio, ramped as MDA's renderer would ramp it. IAB's own gains
// cannot boost, and Dolby's profiles allow none.
#pragma once

#include <deque>
#include <span>
#include <string>
#include <unordered_set>
#include <vector>

#include "formats/iab/export/object_slots.hpp"
#include "formats/iab/export/track_frame.hpp"
#include "formats/iab/export/voices.hpp"

namespace mda::iab {

struct TrackPlan {
  SpeakerSet bed;
  std::size_t objects = 0;  ///< From the first frame on.
  std::size_t most_objects = 0;
};

/// The most bed channels and objects that a frame may have (Annex C).
[[nodiscard]] inline std::size_t track_limit(const Timing& timing) {
  return timing.sample_rate == 48000 ? 128 : 64;
}

class TrackMixer {
 public:
  /// It works at the input's sample rate. With no sink, it only counts what it would use.
  TrackMixer(const Timing& timing, std::uint32_t input_rate, const TrackPlan& plan,
             std::string output_name, EntityLosses& losses, TrackFrameSink sink);

  void play(std::span<const Voice> voices, std::uint64_t duration);
  void start_program();
  /// Fills up the last frame, and returns the samples that this took.
  std::uint64_t finish();

  [[nodiscard]] std::uint64_t now() const { return now_; }
  [[nodiscard]] SpeakerSet speakers_used() const { return speakers_used_; }
  [[nodiscard]] std::size_t objects_used() const { return slots_.size(); }
  /// When an object first had to be mixed into the bed.
  [[nodiscard]] std::optional<std::uint64_t> first_overflow() const { return first_overflow_; }

 private:
  /// A voice's way into one track, with its values at the start and the end of the slice.
  struct Feed {
    const Voice* voice = nullptr;
    float from_gain = 0;
    float to_gain = 0;
    std::optional<std::size_t> track;
    // For an object.
    ObjectSlots::Key key = 0;
    const Placement* from = nullptr;
    const Placement* to = nullptr;
  };

  /// An object's way through the sub-block in hand, which may span several slices.
  struct Travel {
    Vec3 origin;
    double distance = 0;
    std::uint64_t end = 0;
  };

  void list_feeds(std::span<const Voice> voices);
  void add_bed_feed(const Voice& voice, std::size_t speaker, float from, float to);
  void assign_slots(Interval slice);
  void start_object(Feed& feed, Interval slice);
  void fold_into_bed(const Feed& feed);
  void mix(Interval slice, Interval part);
  void watch_travel(const Feed& feed, Interval slice, Interval part, bool starts_sub_block);
  void read_voice(const Voice& voice, std::size_t first);
  void describe(const Feed& feed, ObjectTrack& object);
  void describe_bed(const Voice& voice, TrackFrame& frame);
  [[nodiscard]] std::string described_name(std::string_view name, std::uint32_t id);

  /// Where a sub-block starts. It may be the one after the frame's last.
  [[nodiscard]] std::uint64_t time_of(std::uint64_t frame, std::size_t sub_block = 0) const;
  [[nodiscard]] std::uint64_t current_frame() const { return first_held_ + held_.size() - 1; }
  void open_frame();
  void release_frame();

  Timing timing_;
  std::uint32_t input_rate_;
  TrackPlan plan_;
  std::string output_name_;
  EntityLosses& losses_;
  TrackFrameSink sink_;
  std::uint64_t rest_;
  std::vector<std::uint64_t> sub_block_starts_;
  std::array<Placement, speaker_count> speaker_places_;

  std::uint64_t now_ = 0;
  std::vector<Voice> earlier_voices_;  ///< Only their ids, gains and placements are still valid.
  std::vector<Feed> bed_feeds_;
  std::vector<Feed> object_feeds_;
  ObjectSlots slots_;
  std::vector<Travel> travels_;  ///< By track.
  std::unordered_set<ObjectSlots::Key> folded_;
  std::vector<float> samples_;
  /// Frames wait here for as long as a slot rests, so that it can move before its object starts.
  std::deque<TrackFrame> held_;
  std::uint64_t first_held_ = 0;

  SpeakerSet speakers_used_;
  std::optional<std::uint64_t> first_overflow_;
};

}  // namespace mda::iab
