// From a score to a timeline: each time that a source plays some media is a part.
#include <algorithm>
#include <set>
#include <tuple>

#include "formats/spatdif/playback.hpp"
#include "formats/spatdif/spatdif.hpp"
#include "support/text/words.hpp"

namespace mda::spatdif {
namespace {

struct LoopSettings {
  Looping looping;
  Region points;
  double wait = 0;

  bool operator==(const LoopSettings&) const = default;
};

/// 4.4 and 4.5. A location with no type is taken to be a file.
struct MediaState {
  MediaType type = MediaType::file;
  std::string location;
  std::size_t channel = 1;
  double offset = 0;
  LoopSettings loop;
  int line = 0;
  const Change* unknown_id = nullptr;

  void apply(const Change& change) {
    if (change.key == Key::media_id) unknown_id = &change;
    if (change.key == Key::media_type) type = change.as<MediaType>();
    if (change.key == Key::media_channel) channel = change.as<std::size_t>();
    if (change.key == Key::media_offset) offset = change.as<double>();
    if (change.key == Key::loop_type) loop.looping = change.as<Looping>();
    if (change.key == Key::loop_points) loop.points = change.as<Region>();
    if (change.key == Key::loop_wait) loop.wait = change.as<double>();
    if (change.key != Key::media_location) return;
    location = change.as<std::string>();
    line = change.line;
    unknown_id = nullptr;
  }
};

/// From this time on, the source plays other audio, or none, or loops in another way.
struct Cue {
  double time = 0;
  int line = 0;
  const AudioFiles::Opened* audio = nullptr;
  std::size_t channel = 0;
  std::optional<double> offset;  ///< Nothing if it goes on from where it is.
  LoopSettings loop;
};

bool names_media(const Change& change) {
  return change.key == Key::media_id || change.key == Key::media_location ||
         (change.key == Key::media_type && change.as<MediaType>() != MediaType::none);
}

class TimelineMaker {
 public:
  TimelineMaker(const InputFile& file, const SuppliedMedia& supplied, const ImportChoices& choices)
      : file_(file),
        supplied_(supplied),
        choices_(choices),
        score_(read_score(file, choices.frame_rate.value_or(FrameRate{}), report_)),
        timeline_{.name = file.name()} {}

  Timeline make(Losses& losses) && {
    check_names();
    // The programme's sample rate depends on all the audio, and every time depends on that.
    std::vector<std::vector<Cue>> cues;
    cues.reserve(score_.sources.size());
    for (const SourceScore& source : score_.sources) cues.push_back(cues_of(source));
    timeline_.pcm = pcm_for(audio_files_.formats(), choices_);

    std::vector<std::vector<Playing>> playings;
    std::uint64_t end = samples(score_.last_time);
    for (const std::vector<Cue>& own : cues) {
      playings.push_back(playings_of(own));
      for (const Playing& playing : playings.back()) end = std::max(end, least_end(playing));
    }
    timeline_.duration = end;
    const std::vector<std::uint32_t> ids = source_ids();
    for (std::size_t i = 0; i < ids.size(); ++i) add_parts(score_.sources[i], ids[i], playings[i]);
    if (timeline_.parts.empty()) {
      refuse(file_.name(),
             fmt::format("no source has any audio; supply it with mdaenc --media NAME=FILE for {}",
                         source_names()));
    }
    if (!score_.sinks.empty())
      report_.add("a sink was left out; mdadec --layout takes this file", score_.sinks.size());
    finish_timeline(timeline_);
    losses = report_;
    return std::move(timeline_);
  }

 private:
  [[nodiscard]] std::uint64_t samples(double seconds) const {
    return to_samples(seconds, timeline_.pcm.sample_rate);
  }

  [[nodiscard]] std::string source_names() const {
    constexpr std::size_t most = 12;
    std::string names;
    for (std::size_t i = 0; i < std::min(score_.sources.size(), most); ++i)
      names += (i == 0 ? "" : ", ") + shown(score_.sources[i].name);
    return score_.sources.size() > most ? names + " and others" : names;
  }

  void check_names() const {
    if (score_.sources.empty()) {
      refuse(file_.name(), score_.sinks.empty()
                               ? "this SpatDIF scene has no sources"
                               : "this SpatDIF scene has sinks and no sources; it is a layout, for "
                                 "mdadec --layout");
    }
    for (const auto& item : supplied_) {
      if (std::any_of(score_.sources.begin(), score_.sources.end(),
                      [&item](const SourceScore& source) { return source.name == item.first; }))
        continue;
      bad_usage(fmt::format("{}: --media names {}, but the sources are {}", file_.name(),
                            shown(item.first), source_names()));
    }
  }

  /// Null if there is nothing to play.
  const AudioFiles::Opened* audio_for(const SourceScore& source, const MediaState& media) {
    if (media.type == MediaType::none) return nullptr;
    if (const auto given = supplied_.find(source.name); given != supplied_.end())
      return &audio_files_.open(given->second, "--media");
    if (media.unknown_id != nullptr && media.type == MediaType::file) {
      refuse(score_.place(media.unknown_id->line),
             fmt::format("no media has the id {}; define it, or use --media NAME=FILE",
                         shown(media.unknown_id->as<std::string>())));
    }
    std::string path = media.location;
    if (lowered(path).starts_with("file://")) path = percent_decoded(path.substr(7));
    if (media.type != MediaType::file || path.contains("://")) {
      report_.add("live or streamed media was left out; supply it with mdaenc --media NAME=FILE");
      return nullptr;
    }
    if (path.empty()) return nullptr;
    try {
      return &audio_files_.open(path_beside(file_, path), score_.place(media.line));
    } catch (const FileError& error) {
      throw FileError(error.kind(), fmt::format("{}; --media NAME=FILE gives source {} other audio",
                                                error.what(), shown(source.name)));
    }
  }

  Cue start_cue(const SourceScore& source, const MediaState& media, const Change& change) {
    Cue cue{change.time,       change.line,  audio_for(source, media),
            media.channel - 1, media.offset, media.loop};
    if (cue.audio == nullptr) return cue;
    const std::size_t channels = cue.audio->format.channels;
    // A mono file that stands in for a source is that source, whichever channel it had.
    if (channels == 1 && supplied_.contains(source.name)) cue.channel = 0;
    if (cue.channel >= channels) {
      refuse(score_.place(change.line),
             fmt::format("source {} plays channel {}, but {} has {}", shown(source.name),
                         media.channel, cue.audio->file.name(), counted(channels, "channel")));
    }
    return cue;
  }

  std::vector<Cue> cues_of(const SourceScore& source) {
    const bool plays_on_arrival =
        supplied_.contains(source.name) &&
        std::none_of(source.changes.begin(), source.changes.end(), names_media);
    std::vector<Cue> cues;
    std::optional<MediaState> media;
    for (const Moment moment : source.moments()) {
      if (moment.back().removes_source()) {
        cues.push_back({moment[0].time, moment[0].line, nullptr, 0, 0.0});
        media.reset();
        continue;
      }
      const Change* start = plays_on_arrival && !media ? moment.data() : nullptr;
      if (!media) media = MediaState{};
      const LoopSettings before = media->loop;
      for (const Change& change : moment) {
        media->apply(change);
        if (change.starts_media()) start = &change;
      }
      if (start != nullptr) {
        cues.push_back(start_cue(source, *media, *start));
      } else if (media->loop != before) {
        cues.push_back({.time = moment[0].time, .line = moment[0].line, .loop = media->loop});
      }
    }
    return cues;
  }

  Passage passage_of(const AudioFiles::Opened& audio, std::uint64_t first, const Cue& cue) {
    const std::uint64_t length = length_at(audio.format, timeline_.pcm.sample_rate).value_or(0);
    const std::string place = score_.place(cue.line);
    if (cue.offset && first >= length) {
      refuse(place,
             audio.file.name() + (first == 0 ? " holds no audio" : " ends before the time-offset"));
    }
    const Passage plain{first, {first, length}};
    if (cue.loop.looping.way == Looping::Way::none) return plain;
    const Region& points = cue.loop.points;
    const Interval region{samples(points.begin),
                          points.end ? std::min(samples(*points.end), length) : length};
    if (region.begin >= region.end)
      refuse(place, "the loop's points hold none of " + audio.file.name());
    if (points.end && samples(*points.end) > length)
      report_.add("a loop that ends after its file was shortened");
    if (first <= region.end) return {first, region, cue.loop.looping, samples(cue.loop.wait)};
    report_.add("a loop was ignored, since its media was already past it");
    return plain;
  }

  std::vector<Playing> playings_of(const std::vector<Cue>& cues) {
    std::vector<Playing> all;
    for (const Cue& cue : cues) {
      const std::uint64_t now = samples(cue.time);
      Playing next{cue.audio, cue.channel, {}, {now, now}, cue.line};
      std::uint64_t first = samples(cue.offset.value_or(0));
      if (!all.empty() && all.back().span.end > now) {
        Playing& current = all.back();
        current.span.end = now;
        if (!cue.offset) {
          std::tie(next.audio, next.channel) = std::tie(current.audio, current.channel);
          first = current.passage.position_at(now - current.span.begin)
                      .value_or(current.passage.region.end);
        }
      }
      if (next.audio == nullptr) continue;
      next.passage = passage_of(*next.audio, first, cue);
      next.span.end = std::min(now + next.passage.duration(), for_ever);
      all.push_back(next);
    }
    std::erase_if(all,
                  [](const Playing& playing) { return playing.span.begin == playing.span.end; });
    return all;
  }

  /// A loop that nothing stops is heard at least once.
  [[nodiscard]] std::uint64_t least_end(const Playing& playing) const {
    const Passage& passage = playing.passage;
    if (playing.span.end == for_ever && !passage.looping.passes)
      return playing.span.begin + passage.region.end - passage.first;
    if (playing.span.end > samples(max_seconds))
      refuse(score_.place(playing.line), "this plays past the limit of a billion seconds");
    return playing.span.end;
  }

  /// A source that is named by a number has that id.
  [[nodiscard]] std::vector<std::uint32_t> source_ids() const {
    const auto own_id = [](const SourceScore& source) -> std::optional<std::uint32_t> {
      const auto number = static_cast<std::uint32_t>(parse_unsigned(source.name).value_or(0));
      return std::to_string(number) == source.name ? std::optional(number) : std::nullopt;
    };
    std::set<std::uint32_t> taken;
    for (const SourceScore& source : score_.sources) taken.insert(own_id(source).value_or(0));
    std::vector<std::uint32_t> ids;
    std::uint32_t next = 1;
    for (const SourceScore& source : score_.sources) {
      while (taken.contains(next)) ++next;
      const std::optional<std::uint32_t> own = own_id(source);
      ids.push_back(own ? *own : next++);
    }
    return ids;
  }

  Track track_of(const Playing& playing, const std::shared_ptr<const SourceAnimation>& animation) {
    if (playing.passage.looping.way != Looping::Way::none || animation->ever_absorbs()) {
      timeline_.takes.push_back(take_of(playing, animation));
      return {timeline_.takes.size() - 1, 0};
    }
    const auto [take, is_new] =
        takes_.try_emplace({playing.audio, playing.span.begin, playing.passage.first});
    if (is_new) {
      take->second = add_take(timeline_, playing.audio->file_for_clip(playing.passage.first),
                              playing.audio->format, playing.span.begin, playing.passage.first);
    }
    return {take->second, playing.channel};
  }

  void add_parts(const SourceScore& source, std::uint32_t id, std::vector<Playing>& playings) {
    if (playings.empty())
      return report_.add(
          "a source with no audio was left out; supply it with mdaenc --media NAME=FILE");
    const auto animation = std::make_shared<const SourceAnimation>(
        source, score_, timeline_.pcm.sample_rate, *timeline_.arena, report_);
    Entity entity{id, Object{}};
    set_name(entity, source.name, *timeline_.arena);
    for (Playing& playing : playings) {
      if (playing.span.end == for_ever) {
        report_.add("an endless loop was stopped at the end of the scene");
        playing.span.end = *timeline_.duration;
      }
      timeline_.parts.push_back({.entity = entity,
                                 .has_id = true,
                                 .place = score_.place(playing.line),
                                 .start = playing.span.begin,
                                 .end = playing.span.end,
                                 .track = track_of(playing, animation),
                                 .animations = {animation}});
    }
  }

  const InputFile& file_;
  const SuppliedMedia& supplied_;
  const ImportChoices& choices_;
  Losses report_;
  Score score_;
  Timeline timeline_;
  AudioFiles audio_files_;
  std::map<std::tuple<const AudioFiles::Opened*, std::uint64_t, std::uint64_t>, std::size_t> takes_;
};

}  // namespace

void supply_media(SuppliedMedia& media, const std::string& argument) {
  const std::size_t equals = argument.find('=');
  if (equals == 0 || equals == std::string::npos || equals + 1 == argument.size())
    bad_usage(shown(argument) + " is not NAME=FILE");
  if (!media.emplace(argument.substr(0, equals), argument.substr(equals + 1)).second)
    bad_usage("source " + shown(argument.substr(0, equals)) + " is given twice");
}

Timeline read_timeline(const InputFile& file, const SuppliedMedia& media,
                       const ImportChoices& choices, Losses& losses) {
  return TimelineMaker(file, media, choices).make(losses);
}

}  // namespace mda::spatdif
