#include <algorithm>

#include "formats/metadata/vocabulary.hpp"
#include "inspect/summary.hpp"
#include "model/channels.hpp"
#include "model/drc_curves.hpp"
#include "model/locks.hpp"
#include "processing/loudness/loudness_words.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

constexpr std::size_t most_programs_shown = 5;
constexpr std::size_t most_entities_shown = 24;

/// Phrases with commas between.
class Phrases {
 public:
  void add(std::string_view phrase) {
    text.append(text.empty() || phrase.empty() ? "" : ", ").append(phrase);
  }

  void add(std::string_view what, const std::optional<Loudness>& loudness) {
    add(figure_in_words(what, loudness));
  }

  template <class Unit>
  void add_bound(std::string_view what, const std::optional<Unit>& bound, std::string_view unit) {
    if (bound) add(fmt::format("{} ±{}{}", what, bound->value, unit));
  }

  std::string text;
};

const Channel* channel_of(const Entity& entity) {
  if (const auto* object = std::get_if<Object>(&entity.body)) return routed_channel(*object);
  return std::holds_alternative<Lfe>(entity.body) ? channel_called("LFE") : nullptr;
}

/// A bed or an HOA object takes one line, unless its channels have something of their own to say.
bool is_one_line(const EntitySummary& entity) {
  const auto* group = find_extension<GroupExtension>(entity.first.extensions);
  const bool is_bed = group != nullptr && group->kind == uri::bed;
  return std::holds_alternative<HoaObject>(entity.first.body) ||
         (is_bed && std::all_of(entity.members.begin(), entity.members.end(),
                                [](const EntitySummary* member) {
                                  return channel_of(member->first) != nullptr;
                                }));
}

void describe_object(const EntitySummary& entity, const Object& object, Phrases& phrases) {
  const Motion& motion = entity.motion;
  if (const Channel* channel = routed_channel(object)) {
    phrases.add(fmt::format("channel {}", short_name_of(*channel)));
  } else {
    phrases.add(fmt::format("{}azimuth {:.0f}°", entity.changes_direction ? "moves from " : "",
                            motion.azimuth));
    if (motion.elevation != 0) phrases.add(fmt::format("elevation {:.0f}°", motion.elevation));
    if (const std::size_t count =
            object.channel_exceptions.size() + object.position_exceptions.size())
      phrases.add(counted(count, "exception"));
  }
  if (motion.aperture != 0) phrases.add(fmt::format("aperture {:.0f}°", motion.aperture));
  if (motion.divergence != 0) phrases.add(fmt::format("divergence {:.0f}°", motion.divergence));
  if (entity.moves && !entity.changes_direction) phrases.add("its gain or size changes");
  if (object.coherent == false) phrases.add("diffuse");
  if (object.content_kind)
    phrases.add(printable(last_word_of(object.content_kind->uri()).substr(0, 32)));
}

void describe_extension(const ObjectExtension& extension, Phrases& phrases) {
  if (extension.priority) phrases.add(fmt::format("priority {}", *extension.priority));
  if (extension.snap) phrases.add(fmt::format("snap {:.2f}", *extension.snap));
  if (extension.dialog_fraction)
    phrases.add(fmt::format("{:.0f}% dialogue", 100 * *extension.dialog_fraction));
  if (extension.lock) phrases.add("locked");
  if (const auto& bounds = extension.interactivity) {
    Phrases allowed;
    allowed.add_bound("azimuth", bounds->azimuth, "°");
    allowed.add_bound("elevation", bounds->elevation, "°");
    allowed.add_bound("aperture", bounds->aperture, "°");
    allowed.add_bound("divergence", bounds->divergence, "°");
    allowed.add_bound("gain", bounds->gain, " dB");
    phrases.add("interactive (" + allowed.text + ")");
  }
}

void list_entities(const std::vector<const EntitySummary*>& entities, const ProgramSummary& program,
                   bool are_alternatives, std::vector<std::string>& lines) {
  for (const EntitySummary* entity : entities) {
    std::string line = fmt::format("{:{}}{} {}", "", 4 + 2 * entity->depth, entity->first.id,
                                   type_in_words(entity->first));
    if (!entity->name.empty()) line += " " + shown(entity->name);
    if (are_alternatives && entity == entities[0]) line += " (default)";
    const std::string details = details_in_words(*entity, program);
    if (!details.empty()) line += ": " + details;
    lines.push_back(line + "\n");
    if (!is_one_line(*entity))
      list_entities(entity->members, program, std::holds_alternative<Switch>(entity->first.body),
                    lines);
  }
}

void add_facts(const ProgramExtension& extension, std::vector<Fact>& facts) {
  for (const LoudnessProfile& profile : extension.loudness) {
    facts.push_back(
        {"Loudness", (profile.configuration ? layout_in_words(*profile.configuration) + ": " : "") +
                         loudness_in_words(profile)});
  }
  Phrases target;
  target.add("", extension.target_loudness);
  if (!target.text.empty()) facts.push_back({"Target", target.text});
  if (!extension.drc) return;
  Phrases drc;
  for (const DrcProfile& profile : extension.drc->profiles)
    drc.add(printable(last_word_of(profile.uri).substr(0, 32)));
  if (extension.drc->dialog_gain)
    drc.add(fmt::format("dialogue gain {:+} dB", extension.drc->dialog_gain->value));
  facts.push_back({"DRC", drc.text});
}

std::string program_text(const ProgramSummary& program) {
  std::string text = fmt::format("Programme {}\n", printable(program.uri.substr(0, 100)));
  for (const Fact& fact : facts_about(program))
    text += fmt::format("  {:12}{}\n", fact.name, fact.text);
  std::vector<std::string> lines;
  list_entities(program.entities, program, false, lines);
  text += lines.empty() ? "  No entities\n" : "  Entities\n";
  for (std::size_t i = 0; i < std::min(lines.size(), most_entities_shown); ++i) text += lines[i];
  if (lines.size() > most_entities_shown)
    text +=
        fmt::format("    and {} more; --json lists them all\n", lines.size() - most_entities_shown);
  return text;
}

}  // namespace

std::vector<Fact> facts_about(const ProgramSummary& program) {
  const std::string missing =
      program.missing_samples != 0
          ? fmt::format(", of which {:.3f} s is missing", program.seconds(program.missing_samples))
          : "";
  const std::string shortest = program.shortest_frame < program.longest_frame
                                   ? fmt::format("{} to ", program.shortest_frame)
                                   : "";
  const std::string offset =
      program.first_offset != 0 ? fmt::format(", from offset {}", program.first_offset) : "";
  const MeasuredComplexity& complexity = program.complexity;
  const std::string fragments =
      complexity.min_fragment_length < 255
          ? ", fragments down to " + counted(complexity.min_fragment_length, "sample")
          : "";
  std::vector<Fact> facts(3);
  facts[0] = {
      "Duration",
      fmt::format("{} ({:.3f} s, {} at {} Hz{}{}){}", clock_time(program.seconds(program.samples)),
                  program.seconds(program.samples), counted(program.samples, "sample"),
                  program.sample_rate, program.has_pcm24 ? ", PCM24" : "",
                  program.has_pcm32 ? ", PCM32" : "", missing)};
  facts[1] = {"Frames",
              fmt::format("{} of {}{} samples, {}{}", program.frames, shortest,
                          program.longest_frame, counted(program.slices, "slice"), offset)};
  facts[2] = {"Complexity",
              fmt::format("up to {} at once{}{}", counted(complexity.max_objects, "object"),
                          fragments, complexity.has_hoa ? ", HOA" : "")};
  if (const auto* extension = find_extension<ProgramExtension>(program.extensions))
    add_facts(*extension, facts);
  return facts;
}

std::string type_in_words(const Entity& entity) {
  if (const auto* hoa = std::get_if<HoaObject>(&entity.body))
    return fmt::format("HOA order {}", hoa->order);
  const auto* group = find_extension<GroupExtension>(entity.extensions);
  if (group == nullptr || group->kind != uri::bed)
    return std::string(entity_type_words[entity.body.index()]);
  return group->bed && group->bed->configuration
             ? "bed " + layout_in_words(*group->bed->configuration)
             : "bed";
}

std::string details_in_words(const EntitySummary& entity, const ProgramSummary& program) {
  Phrases phrases;
  if (const auto* hoa = std::get_if<HoaObject>(&entity.first.body)) {
    const auto* channel =
        entity.members.empty() ? nullptr : std::get_if<HoaChannel>(&entity.members[0]->first.body);
    phrases.add(counted(entity.members.size(), "channel"));
    const std::string_view normalization =
        channel != nullptr ? channel->normalization.value_or(uri::n3d) : uri::n3d;
    phrases.add(hoa->adaptor_matrix.empty()
                    ? printable(word_for(normalization, normalization_words))
                    : "adaptor matrix");
  } else if (is_one_line(entity)) {
    std::string channels;
    for (const EntitySummary* member : entity.members)
      channels.append(channels.empty() ? "" : " ")
          .append(short_name_of(*channel_of(member->first)));
    phrases.add(channels);
  }
  if (is_one_line(entity)) {
    const auto locked =
        std::count_if(entity.members.begin(), entity.members.end(),
                      [](const EntitySummary* member) { return has_lock(member->first); });
    if (locked != 0) phrases.add(fmt::format("{} of them locked", locked));
  }
  if (const auto* object = std::get_if<Object>(&entity.first.body))
    describe_object(entity, *object, phrases);
  if (entity.motion.gain != 0) phrases.add(fmt::format("gain {:+} dB", entity.motion.gain));
  if (const Source* source = source_of(entity.first); source != nullptr && source->external_uri)
    phrases.add("audio in " + shown(*source->external_uri));
  if (const auto* extension = find_extension<ObjectExtension>(entity.first.extensions))
    describe_extension(*extension, phrases);
  if (const auto* extension = find_extension<EntityExtension>(entity.first.extensions))
    phrases.add("", extension->loudness);
  if (entity.seen.begin != 0 || entity.seen.end != program.samples) {
    phrases.add(clock_time(program.seconds(entity.seen.begin)) + " to " +
                clock_time(program.seconds(entity.seen.end)));
  }
  return phrases.text;
}

std::string summary_text(const Summary& summary) {
  std::string text;
  double seconds = 0;
  for (std::size_t i = 0; i < summary.programs.size(); ++i) {
    if (i < most_programs_shown) text += program_text(summary.programs[i]);
    seconds += summary.programs[i].seconds(summary.programs[i].samples);
  }
  if (summary.programs.size() > most_programs_shown)
    text += fmt::format("and {} more programmes; --json lists them all\n",
                        summary.programs.size() - most_programs_shown);
  const ByteShares& bytes = summary.bytes;
  const auto total = static_cast<double>(bytes.total());
  const auto share = [total](std::uint64_t part) {
    return fmt::format("{:.1f}%", 100 * static_cast<double>(part) / total);
  };
  return text +
         fmt::format("Bytes {}{}: audio {}, slices and entities {}, headers {}{}\n",
                     size_in_words(bytes.total()),
                     seconds > 0 ? fmt::format(" ({:.2f} Mbit/s)", 8e-6 * total / seconds) : "",
                     share(bytes.audio), share(bytes.slices), share(bytes.headers),
                     bytes.other != 0 ? ", unknown or damaged " + share(bytes.other) : "");
}

}  // namespace mda
