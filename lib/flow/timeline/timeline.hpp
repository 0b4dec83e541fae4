// What every importer makes: entities with a start, an end, audio, and ways in which they change.
// Times are in samples from the programme's start.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "audio/audio_source.hpp"
#include "bits/arena.hpp"
#include "flow/clock.hpp"

namespace mda {

/// Where a frame must be divided. What lies outside the frame is ignored.
struct Cuts {
  std::vector<std::uint64_t> times;
  std::vector<Interval> movements;  ///< These need short slices.

  /// The new value is in force at `time`, after a slice of one sample.
  void jump_at(std::uint64_t time) { times.insert(times.end(), {time - 1, time}); }
};

/// How much of an entity's values is needed in a slice. An animation may always give more.
enum class SliceDetail {
  whole,
  unheard,  ///< It is silent, so what only decides its gains may be left out.
  outline,  ///< Only whether it is there, is silent by default, and has which extensions.
};

/// Something that changes an entity over time.
class Animation {
 public:
  virtual ~Animation() = default;
  virtual void add_cuts(Interval frame, Cuts& cuts) const = 0;
  /// Gives the entity the values due at the slice's end. False if it is absent from the slice.
  virtual bool apply(Interval slice, SliceDetail detail, Entity& entity, Arena& arena) const = 0;
};

/// One playing of some audio. Entities that use its channels share their assets.
struct Take {
  /// Starts `elapsed` samples into the take.
  std::function<std::unique_ptr<AudioSource>(PcmFormat, std::uint64_t elapsed, Log&)> open;
  std::size_t channels = 1;
  std::uint64_t start = 0;
  std::optional<std::uint64_t> length;  ///< Unknown until a pipe ends.
};

struct Track {
  std::size_t take = 0;
  std::size_t channel = 0;
};

struct Part {
  Entity entity;  ///< With no members, asset or offset: the slicer fills those in.
  bool has_id = false;
  std::string place;  ///< For messages.
  std::uint64_t start = 0;
  /// By default that of its take. A group lasts as its members do.
  std::optional<std::uint64_t> end;
  std::optional<Track> track;     ///< A fragment with none is silent.
  std::optional<Interval> heard;  ///< Set if it is present for longer than it sounds.
  std::vector<std::shared_ptr<const Animation>> animations;
  std::vector<Part> members;
};

/// Parents come before their members.
template <class Visit>
void for_each_part(std::vector<Part>& parts, const Visit& visit) {
  for (Part& part : parts) {
    visit(part);
    for_each_part(part.members, visit);
  }
}

struct Timeline {
  std::shared_ptr<Arena> arena = std::make_shared<Arena>();  ///< Holds what the entities view.
  std::string name;                                          ///< Of its file, for messages.
  PcmFormat pcm;
  std::optional<FrameRate> frame_rate;
  std::vector<std::uint16_t> first_frame_sizes;  ///< The frame rate applies after these.
  std::optional<std::string> program_uri;
  std::uint64_t first_offset = 0;
  std::optional<std::uint64_t> duration;  ///< By default, until the last part ends.
  List<Extension> extensions;
  std::vector<Take> takes;
  std::vector<Part> parts;
  bool can_play_twice = true;
  /// While a part is silent, its movements get no short slices, and its values are
  /// SliceDetail::unheard. All takes must have a length.
  bool spares_silence = false;
  std::vector<Note> notes;  ///< On how it was read.

  void note(std::string text) { notes.push_back({Severity::note, std::move(text)}); }
  void warn(std::string text) { notes.push_back({Severity::warning, std::move(text)}); }
};

/// What the user has decided for an import. The rest follows from the input.
struct ImportChoices {
  std::optional<Encoding> encoding;
  std::optional<FrameRate> frame_rate;
  TimeRange range;  ///< All that will be played, so that work on the rest can be spared.
};

/// 96 kHz if any audio is nearer that than 48 kHz; 32 bits if any has more than 24.
[[nodiscard]] PcmFormat pcm_for(const std::vector<AudioFormat>& formats,
                                const ImportChoices& choices);

/// Adds a take that plays the file from its sample `first`, at the programme's sample `start`.
std::size_t add_take(Timeline& timeline, const InputFile& file, const AudioFormat& format,
                     std::uint64_t start, std::uint64_t first = 0);

/// The file's time reference at the programme's rate. It is 0 if there is none, or it is absurd.
[[nodiscard]] std::uint64_t start_time_of(const InputFile& file, const AudioFormat& format,
                                          Timeline& timeline);

void set_name(Entity& entity, std::string_view name, Arena& arena);

/// Call once all parts are there. It gives out the ids that are lacking, and keeps the members of
/// a switch present, though silent, for as long as any is, so that the default cannot change.
void finish_timeline(Timeline& timeline);

}  // namespace mda
