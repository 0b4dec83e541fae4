// From MDA to SpatDIF. Each object is a source with interpolation on. A value that changes in a
// slice is stated at both of the slice's ends, since that is where a renderer's ramp runs.
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>

#include "flow/entity_audio.hpp"
#include "flow/exceptions.hpp"
#include "flow/timeline/path.hpp"
#include "formats/spatdif/quantities.hpp"
#include "formats/spatdif/spatdif.hpp"
#include "formats/spatdif/statement.hpp"
#include "model/channels.hpp"
#include "model/edit.hpp"
#include "support/text/decimals.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"

namespace mda::spatdif {
namespace {

struct Destination {
  OutputName folder;
  std::string scene = "scene.xml";
  std::string audio_prefix;  ///< Keeps apart the audio of scenes that share a folder.
  Syntax syntax = Syntax::xml;
};

Destination destination_of(const OutputName& output) {
  const std::filesystem::path path(output.path);
  const std::optional<Syntax> syntax = syntax_of_suffix(output.path);
  std::error_code ignored;
  if (!syntax || std::filesystem::is_directory(path, ignored)) return {output};
  // The prefix is written in the scene, so it must be text that every syntax keeps.
  std::string prefix = printable(trimmed(path.filename().string())) + "-";
  std::replace_if(prefix.begin(), prefix.end(), [](char c) { return c == '\\' || c == '.'; }, '-');
  return {{path.has_parent_path() ? path.parent_path().string() : ".", output.may_replace},
          path.filename().string(),
          prefix,
          *syntax};
}

std::optional<std::size_t> hardware_output_of(const Object& object) {
  const Label* channel = routed_label(object);
  return channel != nullptr ? physical_channel_of(channel->uri()) : std::nullopt;
}

/// What an object has that SpatDIF lacks.
std::vector<const char*> losses_of(const Entity& entity, const Object& object) {
  const Motion motion = motion_of(entity);
  std::vector<const char*> losses;
  const auto lose = [&losses](bool has, const char* what) {
    if (has) losses.push_back(what);
  };
  lose(motion.aperture != 0 || motion.divergence != 0, "an object with a size became a point");
  lose(object.coherent == false, "a diffuse object became coherent");
  lose(object.content_kind.has_value(), "an object's content kind was left out");
  lose(!object.channel_exceptions.empty() && !hardware_output_of(object),
       "a bed channel or a channel exception became a source at its position");
  lose(!object.position_exceptions.empty(), "an object's position exceptions were left out");
  lose(find_extension<EntityExtension>(entity.extensions) != nullptr,
       "an object's loudness was left out");
  lose(has_foreign_extension(entity.extensions), "an object's unknown extension was left out");
  if (const auto* more = find_extension<ObjectExtension>(entity.extensions)) {
    lose(more->interactivity || more->priority || more->dialog_fraction,
         "an object's interactivity, priority or dialogue fraction was left out");
    lose(more->snap > 0.0F, "a snap threshold became direct-to-one, on or off");
  }
  return losses;
}

class SpatdifExporter : public Exporter {
 public:
  SpatdifExporter(const OutputName& output, Log& log)
      : Exporter(output, log), destination_(destination_of(output)), folder_(destination_.folder) {
    folder_.check_free(destination_.scene);
  }

 private:
  /// A descriptor's value, and when it was last stated.
  struct Stated {
    std::string value;
    std::uint64_t time = 0;
  };

  struct SourceState {
    std::string name;
    std::string file;  ///< Empty unless the history is a source.
    std::uint64_t start = 0;
    double azimuth = 0;
    Stated position;
    Stated gain;
    bool snaps = false;
    std::optional<std::size_t> output;
    std::set<const char*> losses;
  };

  struct Timed {
    std::uint64_t time;
    std::size_t history;
    Statement statement;
  };

  [[nodiscard]] std::string seconds(std::uint64_t samples) const {
    return short_decimal(static_cast<double>(samples) / first_frame.sample_rate, 7);
  }

  void state(const EntityHistory& history, std::uint64_t time, const char* descriptor,
             std::string value) {
    const bool is_position = std::string_view(descriptor) == "position";
    pending_.push_back({time,
                        history.index,
                        {Statement::Subject::source, sources_[history.index].name, descriptor,
                         std::move(value), is_position ? "aed" : ""}});
  }

  void lose(const EntityHistory& history, const char* what) {
    if (sources_[history.index].losses.insert(what).second) report.add(what);
  }

  static bool is_alternative(const EntityHistory& history) {
    const EntityHistory* parent = history.parent;
    return parent != nullptr &&
           ((parent->is_switch && history.rank != 0) || is_alternative(*parent));
  }

  /// Null if the entity does not become a source.
  const Object* object_to_carry(const EntityHistory& history, const Entity& entity) {
    const auto* object = std::get_if<Object>(&entity.body);
    if (is_alternative(history)) {
      if (!is_alternative(*history.parent))
        lose(history, "a switch member other than the default was left out");
      return nullptr;
    }
    if (std::holds_alternative<Lfe>(entity.body)) lose(history, "an LFE channel was left out");
    if (std::holds_alternative<HoaObject>(entity.body)) lose(history, "an HOA object was left out");
    if (std::holds_alternative<Group>(entity.body) || std::holds_alternative<Switch>(entity.body))
      lose(history, "a group, a bed or a switch was dissolved");
    if (object != nullptr && history.is_locked) {
      lose(history, "a locked object was left out");
      return nullptr;
    }
    if (object != nullptr && is_silent_by_default(*object)) {
      lose(history, "an object that plays only on certain layouts was left out");
      return nullptr;
    }
    if (object == nullptr || !object->source.external_uri) return object;
    lose(history, "an object whose audio is outside the stream was left out");
    return nullptr;
  }

  void name_source(const EntityHistory& history, std::uint64_t start) {
    SourceState& source = sources_[history.index];
    const std::string plain = printable(trimmed(history.name));
    source.name = plain.empty() ? std::to_string(history.id) : plain;
    while (!names_.insert(source.name).second) source.name += fmt::format("-{}", history.index + 1);
    if (!history.name.empty() && source.name != history.name)
      report.add("a name was changed, to be unique and printable");
    source.file = destination_.audio_prefix + file_name_for(history);
    source.start = start;
    folder_.check_free(source.file);
  }

  void leave(const EntityHistory& history) {
    if (present_.erase(history.index) != 0) state(history, history.seen.end, "present", "false");
  }

  void arrive(const EntityHistory& history, std::uint64_t time, const std::string& position,
              const std::string& gain) {
    SourceState& source = sources_[history.index];
    present_.insert(history.index);
    source.position = {position, time};
    source.gain = {gain, time};
    source.snaps = false;
    source.output.reset();
    state(history, time, "position", position);
    state(history, time, "interpolation/type", "1");
    state(history, time, "media/type", "file");
    state(history, time, "media/location", source.file);
    if (time != source.start)
      state(history, time, "media/time-offset", seconds(time - source.start));
    if (gain != "1") state(history, time, "media/gain", gain);
  }

  void ramp(const EntityHistory& history, Interval slice, const char* descriptor, Stated& stated,
            const std::string& value) {
    if (value == stated.value) return;
    if (stated.time != slice.begin) state(history, slice.begin, descriptor, stated.value);
    state(history, slice.end, descriptor, value);
    stated = {value, slice.end};
  }

  void follow(EntityHistory& history, const Entity& entity, Interval slice,
              std::span<const std::int32_t> samples) override {
    sources_.resize(histories.size());
    SourceState& source = sources_[history.index];
    const Object* object = object_to_carry(history, entity);
    if (object == nullptr) return leave(history);
    if (source.file.empty()) name_source(history, slice.begin);
    for (const char* loss : losses_of(entity, *object)) lose(history, loss);
    audio_.add(history.index, slice.begin - source.start, samples);

    // Only removing a source takes it off its hardware output.
    const std::optional<std::size_t> output = hardware_output_of(*object);
    if (history.seen.end != slice.begin || (source.output && !output)) leave(history);
    const bool is_new = !present_.contains(history.index);
    const Motion motion = motion_of(entity);
    // The azimuth goes on past 180°, so that interpolation takes the short way.
    source.azimuth = is_new ? motion.azimuth
                            : source.azimuth + std::remainder(motion.azimuth - source.azimuth, 360);
    const std::string position = short_decimal(source.azimuth, 3) + ' ' +
                                 short_decimal(motion.elevation, 3) + ' ' +
                                 short_decimal(std::min<double>(motion.radius, max_radius), 4);
    const std::string gain =
        short_decimal(Level{motion.gain, true}.amplitude(), motion.gain < -40 ? 9 : 6);
    if (is_new) arrive(history, slice.begin, position, gain);
    ramp(history, slice, "position", source.position, position);
    ramp(history, slice, "media/gain", source.gain, gain);

    const std::uint64_t due = is_new ? slice.begin : slice.end;
    const auto* more = find_extension<ObjectExtension>(entity.extensions);
    // Between two loudspeakers the louder gain is at least √½, so below that it always snaps.
    const bool snaps = more != nullptr && more->snap && *more->snap < std::sqrt(0.5F);
    if (source.snaps != snaps) {
      source.snaps = snaps;
      state(history, due, "direct-to-one/direct-to-one", snaps ? "true" : "false");
      extensions_.insert("direct-to-one");
    }
    if (source.output != output) {
      source.output = output;
      state(history, due, "hardware-out/physical-channel", std::to_string(*output));
      extensions_.insert("hardware-out");
    }
  }

  void end_frame() override {
    for (const std::size_t index : std::vector(present_.begin(), present_.end())) {
      if (histories[index].seen.end != now()) leave(histories[index]);
    }
    write_pending();
  }

  void write_time(std::uint64_t time) {
    if (written_time_ != time) body_.append(0, time_text(destination_.syntax, seconds(time)));
    written_time_ = time;
  }

  void write_pending() {
    // Statements are slow to move, so it is pointers to them that are sorted.
    std::vector<Timed*> sorted;
    sorted.reserve(pending_.size());
    for (Timed& timed : pending_) sorted.push_back(&timed);
    std::stable_sort(sorted.begin(), sorted.end(), [](const Timed* a, const Timed* b) {
      return std::pair(a->time, a->history) < std::pair(b->time, b->history);
    });
    std::vector<Statement> block;
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      Timed& timed = *sorted[i];
      block.push_back(std::move(timed.statement));
      if (i + 1 < sorted.size() && sorted[i + 1]->time == timed.time &&
          sorted[i + 1]->history == timed.history && block.back().descriptor != "present")
        continue;
      write_time(timed.time);
      body_.append(0, source_text(destination_.syntax, block));
      block.clear();
    }
    pending_.clear();
  }

  void report_program_losses() {
    const auto* program = find_extension<ProgramExtension>(first_frame.extensions);
    if (program != nullptr &&
        (!program->loudness.empty() || program->target_loudness || program->drc))
      report.add("the programme's loudness or DRC was left out");
    if (has_foreign_extension(first_frame.extensions))
      report.add("the programme's unknown extension was left out");
    if (first_frame.offset != 0) report.add("the programme's first sample became time 0");
  }

  std::string write_rest() override {
    if (names_.empty()) {
      refuse(output_name,
             "the programme has no object with audio that can be played, and SpatDIF holds nothing "
             "else; use --to scene");
    }
    for (const EntityHistory& history : histories) {
      leave(history);
      const std::string& file = sources_[history.index].file;
      if (!file.empty())
        audio_.write(history.index, folder_ / file, first_frame.sample_rate, history.has_pcm32);
    }
    write_pending();
    write_time(now());  // A scene lasts until its last time, even if that ends in silence.
    report_program_losses();

    std::string extensions = "media interpolation";
    for (const std::string_view name : extensions_) extensions.append(" ").append(name);
    OutputFile scene(folder_ / destination_.scene);
    scene.write(opening_text(destination_.syntax, extensions));
    body_.read(0, [&scene](std::string_view text) { scene.write(text); });
    scene.write(closing_text(destination_.syntax));
    if (scene.size() > max_text_bytes) {
      refuse(output_name,
             "the scene would be over the 2 GiB that can be read back; export parts with --start "
             "and --duration");
    }
    scene.commit();
    approve();
    folder_.commit();
    return fmt::format("{} and {}", printable(destination_.scene),
                       counted(names_.size(), "audio file"));
  }

  Destination destination_;
  OutputFolder folder_;
  std::vector<SourceState> sources_;  ///< By history.
  std::set<std::size_t> present_;
  std::set<std::string> names_;
  std::set<std::string_view> extensions_;
  std::vector<Timed> pending_;  ///< Of one frame.
  std::uint64_t written_time_ = for_ever;
  Spool body_;  ///< The opening lists the extensions, which are known only at the end.
  EntityAudio audio_;
};

}  // namespace

std::unique_ptr<Writer> exporter(const OutputName& output, Log& log) {
  return std::make_unique<SpatdifExporter>(output, log);
}

}  // namespace mda::spatdif
