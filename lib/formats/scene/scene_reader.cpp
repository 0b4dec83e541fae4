#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "audio/audio_files.hpp"
#include "flow/external_audio.hpp"
#include "flow/timeline/channel_mapping.hpp"
#include "formats/metadata/metadata_reader.hpp"
#include "formats/scene/scene.hpp"
#include "model/edit.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

constexpr std::string_view scene_types[] = {"object", "lfe",        "group", "switch",
                                            "hoa",    "hoaChannel", "bed"};

bool is_used(const ObjectExtension& extension) {
  return extension.interactivity || extension.lock || extension.priority || extension.snap ||
         extension.dialog_fraction;
}

/// Audio outside the stream plays on from where it was last placed, as audio inside it does.
class ExternalPlaying : public Animation {
 public:
  /// The times at which the scene gives an assetURI or an assetOffset, in order.
  explicit ExternalPlaying(std::vector<std::uint64_t> starts) : starts_(std::move(starts)) {}

  void add_cuts(Interval /*frame*/, Cuts& /*cuts*/) const override {}

  bool apply(Interval slice, SliceDetail /*detail*/, Entity& entity, Arena& arena) const override {
    Source& source = *editable_source(entity);
    const auto later = std::upper_bound(starts_.begin(), starts_.end(), slice.begin);
    if (source.external_uri && later != starts_.begin())
      advance_external(source, slice.begin - *std::prev(later), arena);
    return true;
  }

 private:
  std::vector<std::uint64_t> starts_;
};

class SceneReader {
 public:
  /// `live` is the audio of every entity, or null if each names its own.
  SceneReader(const InputFile& file, const ImportChoices& choices, const AudioFiles::Opened* live)
      : file_(file), choices_(choices), live_(live), timeline_{.name = file.name()} {}

  Timeline read() && {
    Document document(file_.name());
    parse_yaml_or_json(file_, document);
    const Value root(document.root(), "");
    if (!root.is_map()) {
      refuse(file_.name(),
             "this is not MDA, audio or a scene: it holds no MDA frame, and a scene starts with "
             "\"entities:\"");
    }
    Fields fields(root);
    if (const auto version = fields.get("version");
        version && version->integer(1, INT32_MAX) > scene_version) {
      version->refuse("this scene is from a later release; this one reads version 1");
    }
    const Value entities = fields.require("entities");
    if (live_ != nullptr) refuse_timing(fields);
    if (live_ == nullptr) open_audio_files(entities);
    read_program(fields);
    timeline_.parts = parts(entities, 0, 0);
    if (timeline_.parts.empty() && !timeline_.duration && live_ == nullptr)
      entities.refuse("the list is empty, so there is nothing to encode");
    note_unused_times(fields.get("firstSample").has_value());
    return std::move(timeline_);
  }

 private:
  /// The audio of an entity, from its first channel on.
  struct Clip {
    const AudioFiles::Opened* audio;
    Track track;
    bool names_channel;
  };

  const AudioFiles::Opened& audio_file(const Value& path) {
    return audio_files_.open(path_beside(file_, path.text()), path.node().place());
  }

  /// The programme's sample rate depends on all of them, and every time depends on that.
  void open_audio_files(const Value& entities) {
    for (const Value& entity : entities.items()) {
      Fields fields(entity);
      if (const auto path = fields.get("audio")) audio_file(*path);
      if (const auto members = fields.get("members")) open_audio_files(*members);
    }
  }

  void read_program(Fields& fields) {
    static_cast<void>(fields.get("$schema"));
    timeline_.pcm =
        pcm_for(live_ != nullptr ? std::vector{live_->format} : audio_files_.formats(), choices_);
    if (const auto rate = fields.get("sampleRate"))
      timeline_.pcm.sample_rate = rate->choice({"48000", "96000"}) == 0 ? 48000 : 96000;
    const auto sizes = fields.get("frameSize");
    for (const Value& size : sizes ? sizes->one_or_more() : std::vector<Value>{}) {
      timeline_.first_frame_sizes.push_back(
          static_cast<std::uint16_t>(size.integer(1, UINT16_MAX)));
      timeline_.frame_rate =
          FrameRate{timeline_.pcm.sample_rate, timeline_.first_frame_sizes.back()};
    }
    timecode_rate_ = choices_.frame_rate.value_or(FrameRate{});
    if (const auto rate = fields.get("frameRate")) {
      if (timeline_.frame_rate) rate->refuse("give frameRate or frameSize, not both");
      timeline_.frame_rate = parse_frame_rate(rate->text());
      if (!timeline_.frame_rate)
        rate->refuse(shown(rate->text()) + " is not a frame rate, such as 24, 25 or 29.97");
      timecode_rate_ = *timeline_.frame_rate;
    }
    if (const auto uri = fields.get("programURI")) timeline_.program_uri = metadata_.uri(*uri);
    if (const auto offset = fields.get("firstSample"))
      timeline_.first_offset = offset->large_count();
    timeline_.duration = time(fields, "duration");

    std::vector<Extension> extensions;
    const ProgramExtension program = metadata_.program_extension(fields);
    if (!program.loudness.empty() || program.target_loudness || program.drc)
      extensions.emplace_back(program);
    timeline_.extensions = with_others(fields, extensions);
    fields.finish();
  }

  std::optional<std::uint64_t> time(Fields& fields, std::string_view key) const {
    return fields.get(key, [this](const Value& value) {
      return to_samples(value.seconds(timecode_rate_), timeline_.pcm.sample_rate);
    });
  }

  List<Extension> with_others(Fields& fields, std::vector<Extension> extensions) {
    for (const UnknownExtension& other :
         metadata_.list(fields.get("extensions"),
                        [this](Fields& item) { return metadata_.unknown_extension(item); })) {
      extensions.emplace_back(other);
    }
    const std::span<Extension> kept = timeline_.arena->copy_array(extensions);
    return kept;
  }

  /// Everything about the entity that `changes` can change.
  Entity attributes(Fields& fields, Entity entity) {
    std::vector<Extension> extensions(entity.extensions.begin(), entity.extensions.end());
    metadata_.read_body(fields, entity);
    const bool is_bed = std::holds_alternative<Group>(entity.body) && !extensions.empty();
    if (std::holds_alternative<Group>(entity.body) && !is_bed) {
      const GroupExtension group = metadata_.group_extension(fields);
      if (group.kind || group.other_parameters) extensions.emplace_back(group);
    }
    if (std::holds_alternative<Object>(entity.body)) {
      if (const ObjectExtension object = metadata_.object_extension(fields); is_used(object))
        extensions.emplace_back(object);
    } else if (!is_bed) {  // A bed's lock is on each of its channels.
      if (const std::optional<Lock> lock = metadata_.lock(fields))
        extensions.emplace_back(ObjectExtension{.lock = lock});
    }
    if (const EntityExtension own = metadata_.entity_extension(fields); own.loudness)
      extensions.emplace_back(own);
    if (const auto name = fields.get("name"))
      extensions.emplace_back(NameExtension{metadata_.text(*name)});
    entity.extensions = with_others(fields, extensions);
    return entity;
  }

  std::vector<Part> parts(const Value& list, std::uint64_t start, std::uint32_t depth) {
    if (depth > Limits{}.nesting)
      list.refuse(fmt::format("entities nest more deeply than the limit of {}", Limits{}.nesting));
    std::vector<Part> all;
    for (const Value& item : list.items()) all.push_back(part(item, start, depth));
    return all;
  }

  Part part(const Value& value, std::uint64_t parent_start, std::uint32_t depth) {
    Fields fields(value);
    if (live_ != nullptr) refuse_timing(fields);
    const auto type_value = fields.get("type");
    const std::size_t type = type_value ? type_value->choice(scene_types) : 0;
    const bool is_bed = scene_types[type] == "bed";
    const std::uint64_t start = parent_start + time(fields, "start").value_or(0);
    const auto id = fields.get("id");

    Part result{is_bed ? Entity{0, Group{}} : entity_of_type(type)};
    if (source_of(result.entity) != nullptr) {
      read_fragment(fields, start, result);
    } else if (is_bed || (scene_types[type] == "hoa" && !fields.get("members"))) {
      result = is_bed ? bed(fields, start) : hoa(fields, start);
      read_shared_keys(fields, start, result);
    } else {
      const Value members = fields.require("members");
      result.members = parts(members, start, depth + 1);
      if (result.members.empty()) members.refuse("the list is empty");
    }
    result.place = value.node().place();
    result.has_id = id.has_value();
    if (id) result.entity.id = static_cast<std::uint32_t>(id->integer(0, UINT32_MAX));
    read_states(fields, start, result);
    return result;
  }

  static void refuse_timing(Fields& fields) {
    for (const std::string_view key :
         {"start", "duration", "offset", "path", "changes", "active", "assetURI"}) {
      if (const auto value = fields.get(key))
        value->refuse("a live scene says only how things start; messages change them");
    }
  }

  /// By default an entity's channels follow those of the one before.
  Clip live_clip(Fields& fields) {
    if (const auto audio = fields.get("audio"); audio && audio->text() != "-")
      audio->refuse("in a live scene all audio comes from the input; give only a \"channel\"");
    const std::size_t channels = live_->format.channels;
    if (const auto channel = fields.get("channel"))
      next_channel_ =
          static_cast<std::size_t>(channel->integer(1, static_cast<std::int64_t>(channels)) - 1);
    if (next_channel_ >= channels) {
      fields.refuse(fmt::format("no channel is left for this: {} has {}", live_->file.name(),
                                counted(channels, "channel")));
    }
    if (timeline_.takes.empty()) add_take(timeline_, live_->file, live_->format, 0);
    return {live_, {0, next_channel_++}, true};
  }

  Clip clip(Fields& fields, std::uint64_t start) {
    if (live_ != nullptr) return live_clip(fields);
    const AudioFiles::Opened& audio = audio_file(fields.require("audio"));
    if (start >= timeline_.duration.value_or(for_ever)) {
      timeline_.warn(fmt::format("{}: {} starts after the programme's duration, so it is not heard",
                                 fields.place(), audio.file.name()));
    }
    const std::uint64_t first = time(fields, "offset").value_or(0);
    if (first >= length_at(audio.format, timeline_.pcm.sample_rate).value_or(for_ever)) {
      fields.refuse(audio.file.name() +
                    (first == 0 ? " holds no audio" : " ends before this offset"));
    }
    const auto [take, is_new] = takes_.try_emplace({&audio, start, first});
    if (is_new) {
      take->second = add_take(timeline_, audio.file_for_clip(first), audio.format, start, first);
      if (start == 0 && first == 0) unplaced_.push_back(&audio);
    }
    const auto channel = fields.get("channel");
    const std::int64_t number =
        channel ? channel->integer(1, static_cast<std::int64_t>(audio.format.channels)) : 1;
    return {&audio, {take->second, static_cast<std::size_t>(number - 1)}, channel.has_value()};
  }

  /// Stems from a workstation say where they belong, and a user may count on that.
  void note_unused_times(bool has_first_sample) {
    std::map<double, std::string> names;
    for (const AudioFiles::Opened* audio : unplaced_) {
      const double seconds =
          static_cast<double>(time_reference_of(audio->as_stored)) / audio->format.sample_rate;
      if (seconds > 0 && seconds < latest_time_reference)
        names.emplace(seconds, audio->file.name());
    }
    if (names.empty()) return;
    const auto& [earliest, name] = *names.begin();
    if (names.size() > 1) {
      timeline_.note(fmt::format(
          "{}: {} and {} start together, though their time references are {} and {}; \"start\" "
          "places a stem",
          file_.name(), name, names.rbegin()->second, clock_time(earliest),
          clock_time(names.rbegin()->first)));
    }
    if (!has_first_sample) {
      timeline_.note(fmt::format(
          "{}: the programme starts at 0; to start at {}, as {} does, add \"firstSample: {}\"",
          file_.name(), clock_time(earliest), name,
          to_samples(earliest, timeline_.pcm.sample_rate)));
    }
  }

  void read_fragment(Fields& fields, std::uint64_t start, Part& part) {
    part.start = start;
    if (const auto duration = time(fields, "duration")) part.end = start + *duration;
    if (fields.get("assetURI") && !fields.get("audio")) {
      if (!part.end) fields.refuse("audio outside the stream needs a duration");
      return;
    }
    const Clip source = clip(fields, start);
    if (source.audio->format.channels > 1 && !source.names_channel) {
      fields.refuse(fmt::format("{} has {} channels; pick one with \"channel\", or use type: bed",
                                source.audio->file.name(), source.audio->format.channels));
    }
    part.track = source.track;
  }

  /// Moves the members to the clip's channels, and checks that the file has them.
  Part placed(Part part, const Clip& clip, const Fields& fields) {
    const std::size_t available = clip.audio->format.channels - clip.track.channel;
    if (clip.names_channel ? available < part.members.size() : available != part.members.size()) {
      fields.refuse(fmt::format("this needs {}, but {} has {}",
                                counted(part.members.size(), "channel"), clip.audio->file.name(),
                                available));
    }
    for (Part& member : part.members) member.track->channel += clip.track.channel;
    next_channel_ = clip.track.channel + part.members.size();
    return part;
  }

  Part bed(Fields& fields, std::uint64_t start) {
    const Clip source = clip(fields, start);
    const auto named = fields.get("layout");
    std::string name;
    for (const Value& word : named ? named->one_or_more() : std::vector<Value>{})
      name += (name.empty() ? "" : " ") + word.text();
    std::optional<BedLayout> asked;
    if (named) asked = bed_called(name, named->node().place(), Failure::bad_input);
    if (live_ != nullptr && !asked) fields.refuse("a live bed needs a \"layout\", such as 5.1");
    // What a file says is about all its channels, so it cannot map some of them.
    const AudioFiles::Opened& audio = *source.audio;
    if (asked && asked->channels.size() != audio.format.channels)
      return placed(bed_part(*asked, source.track.take, timeline_), source, fields);
    const AudioMetadata metadata = read_audio_metadata(audio.as_stored, audio.format.channels);
    Timeline notes;
    const BedLayout layout =
        map_bed({audio.format, metadata, fields.place() + ": " + audio.file.name()}, asked,
                "the bed a \"layout\"", notes);
    if (mapped_.insert(&audio).second)
      timeline_.notes.insert(timeline_.notes.end(), notes.notes.begin(), notes.notes.end());
    return placed(bed_part(layout, source.track.take, timeline_), source, fields);
  }

  Part hoa(Fields& fields, std::uint64_t start) {
    const Clip source = clip(fields, start);
    std::size_t count = source.audio->format.channels - source.track.channel;
    if (const auto order = fields.get("order");
        order && live_ != nullptr && !fields.get("matrix")) {
      const auto side = static_cast<std::size_t>(order->integer(0, Limits{}.hoa_order) + 1);
      count = side * side;
    }
    const auto given = fields.get("normalization");
    const std::string_view normalization = given ? metadata_.uri(*given, normalization_words)
                                           : source.audio->format.is_b_format ? uri::fuma
                                                                              : uri::sn3d;
    const auto matrix = fields.get("matrix");
    const AudioFiles::Opened& audio = *source.audio;
    const AudioMetadata metadata = read_audio_metadata(audio.as_stored, audio.format.channels);
    if (metadata.ambisonics && !given && !matrix && !fields.get("channels") &&
        source.track.channel == 0) {
      const std::string place = fields.place() + ": " + audio.file.name();
      if (metadata.ambisonics->channels != count)
        timeline_.note(place + ": its channels after the Ambisonics are not part of this entity");
      return described_hoa_part({audio.format, metadata, place}, source.track.take, timeline_);
    }
    std::vector<std::int16_t> numbers =
        matrix ? std::vector<std::int16_t>(count) : usual_hoa_channels(count, normalization);
    if (const auto listed = fields.get("channels")) {
      numbers.clear();
      for (const Value& number : listed->items())
        numbers.push_back(static_cast<std::int16_t>(number.integer(0, 255)));
    }
    if (numbers.empty())
      fields.refuse(
          fmt::format("{} are no full set of Ambisonics; list their ACNs under \"channels\"",
                      counted(count, "channel")));
    Part part =
        placed(hoa_part(numbers, normalization, source.track.take, timeline_), source, fields);
    if (!matrix) return part;
    std::get<HoaObject>(part.entity.body).order =
        hoa_order_of(std::max(static_cast<int>(matrix->items().size()) - 1, 0));
    for (Part& member : part.members) member.entity.body = HoaChannel{};
    return part;
  }

  /// The keys of a bed or an HOA object that belong to each of its channels.
  void read_shared_keys(Fields& fields, std::uint64_t start, Part& parent) {
    const auto duration = time(fields, "duration");
    const auto gain = fields.get("gain", MetadataReader::gain);
    const auto path = read_path(fields, start, false, {.gain = gain.value_or(Decibels{}).value});
    const bool is_bed = std::holds_alternative<Group>(parent.entity.body);
    const auto content = is_bed ? fields.get("content") : std::nullopt;
    const ObjectExtension extension =
        is_bed ? metadata_.object_extension(fields) : ObjectExtension{};
    if (extension.interactivity) {
      fields.require("interactivity")
          .refuse("a bed cannot be interactive (7.3.5.2.1); make its channels objects");
    }
    for (Part& member : parent.members) {
      if (duration) member.end = start + *duration;
      editable_source(member.entity)->gain = gain;
      if (path != nullptr) member.animations.push_back(path);
      auto* object = std::get_if<Object>(&member.entity.body);
      if (object != nullptr && content)
        object->content_kind = metadata_.label(*content, content_words);
      if (object != nullptr && is_used(extension))
        member.entity.extensions = with_extension({}, extension, *timeline_.arena);
      if (object == nullptr && extension.lock) {
        member.entity.extensions =
            with_extension({}, ObjectExtension{.lock = extension.lock}, *timeline_.arena);
      }
    }
  }

  std::uint64_t next_time(Fields& fields, std::uint64_t start, std::uint64_t previous) const {
    const Value value = fields.require("time");
    const std::uint64_t result = start + *time(fields, "time");
    if (result < previous) value.refuse("this is earlier than the time before it");
    return result;
  }

  std::shared_ptr<const Animation> read_path(Fields& fields, std::uint64_t start, bool is_object,
                                             Motion motion) const {
    const auto list = fields.get("path");
    std::vector<Path::Point> points;
    for (const Value& item : list ? list->items() : std::vector<Value>{}) {
      Fields point(item);
      const std::uint64_t when = next_time(point, start, points.empty() ? 0 : points.back().time);
      MetadataReader::read_motion(point, is_object, motion);
      point.finish();
      points.push_back({when, motion});
    }
    return points.empty()
               ? nullptr
               : std::make_shared<Path>(std::move(points),
                                        is_object ? Path::Moves::everything : Path::Moves::gain);
  }

  void read_states(Fields& fields, std::uint64_t start, Part& part) {
    const Entity bare = part.entity;
    const auto state_at = [&](std::uint64_t when) {
      const Entity entity = attributes(fields, bare);
      const auto active = fields.get("active");
      return States::State{when, !active || active->flag() ? std::optional(entity) : std::nullopt};
    };
    part.entity = attributes(fields, bare);
    std::vector<States::State> states = {state_at(start)};
    const bool is_fragment = source_of(bare) != nullptr;
    const auto path = is_fragment
                          ? read_path(fields, start, std::holds_alternative<Object>(bare.body),
                                      motion_of(part.entity))
                          : nullptr;
    std::vector<std::uint64_t> external_starts = {start};
    const auto changes = fields.get("changes");
    fields.finish();
    for (const Value& item : changes ? changes->items() : std::vector<Value>{}) {
      Fields change(item);
      const std::uint64_t when = next_time(change, start, states.back().time);
      change.remove("time");
      fields.overlay(change);
      if (change.get("assetURI") || change.get("assetOffset")) external_starts.push_back(when);
      states.push_back(state_at(when));
      fields.finish();
    }
    if (states.size() > 1 || !states[0].entity)
      part.animations.push_back(std::make_shared<States>(std::move(states)));
    if (path != nullptr) part.animations.push_back(path);
    if (is_fragment)
      part.animations.push_back(std::make_shared<ExternalPlaying>(std::move(external_starts)));
  }

  const InputFile& file_;
  const ImportChoices& choices_;
  const AudioFiles::Opened* live_;
  std::size_t next_channel_ = 0;
  Timeline timeline_;
  MetadataReader metadata_{*timeline_.arena};
  AudioFiles audio_files_;
  std::map<std::tuple<const AudioFiles::Opened*, std::uint64_t, std::uint64_t>, std::size_t> takes_;
  std::set<const AudioFiles::Opened*> mapped_;       ///< Those whose mapping has been noted.
  std::vector<const AudioFiles::Opened*> unplaced_;  ///< Those that play whole, from the start.
  FrameRate timecode_rate_;
};

}  // namespace

Timeline read_scene(const InputFile& file, const ImportChoices& choices) {
  Timeline timeline = SceneReader(file, choices, nullptr).read();
  finish_timeline(timeline);
  return timeline;
}

Timeline read_live_scene(const InputFile& file, const InputFile& audio, const AudioFormat& format,
                         const ImportChoices& choices) {
  const AudioFiles::Opened live{audio, format, audio};
  return SceneReader(file, choices, &live).read();
}

}  // namespace mda
