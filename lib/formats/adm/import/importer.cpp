#include "formats/adm/import/importer.hpp"

#include <set>

#include "flow/matched_layout.hpp"
#include "formats/adm/document/common_definitions.hpp"
#include "formats/adm/document/omissions.hpp"
#include "formats/adm/document/programme_names.hpp"
#include "formats/adm/document/start_time.hpp"
#include "formats/adm/import/bed_maker.hpp"
#include "formats/adm/import/block_animation.hpp"
#include "formats/adm/import/losses.hpp"
#include "formats/adm/import/matrix_take.hpp"
#include "model/edit.hpp"
#include "render/ear/hoa_decoder.hpp"
#include "support/text/words.hpp"

namespace mda::adm {
namespace {

bool has_cartesian_block(const std::vector<Branch>& branches) {
  const auto is_cartesian = [](const Block& block) { return block.values.is_cartesian; };
  for (const Branch& branch : branches) {
    for (const AllocatedPack& allocated : branch.packs) {
      for (const Item& item : allocated.items) {
        const std::deque<Block>& blocks = item.channel->blocks;
        if (std::any_of(blocks.begin(), blocks.end(), is_cartesian)) return true;
      }
    }
    if (has_cartesian_block(branch.children)) return true;
  }
  return false;
}

std::shared_ptr<ImportContext> context_for(const Master& master, const Contents& contents,
                                           const std::vector<std::string>& matches) {
  auto import_context = std::make_shared<ImportContext>();
  import_context->document = master.document;
  std::set<std::string> soundfields;
  const auto add = [&](const std::string& name, bool is_less_usual = false) {
    const Layout layout = layout_to_match(name);
    if (soundfields.insert(layout.soundfield).second)
      import_context->layouts.emplace_back(layout, is_less_usual);
  };
  for (const std::string& name : matches) add(name);
  import_context->matched = import_context->layouts.size();
  for (const char* common : usual_layouts) add(common);
  if (!has_cartesian_block(contents.branches)) return import_context;
  for (const char* other : less_usual_layouts) add(other, true);
  return import_context;
}

Part as_one(std::vector<Part> parts) {
  if (parts.size() == 1) return std::move(parts[0]);
  return {.entity = {0, Group{}}, .members = std::move(parts)};
}

/// The members of a bed or an HOA object come and go together.
void align(std::vector<Part>& members) {
  Interval span{for_ever, 0};
  for (const Part& part : members)
    span = {std::min(span.begin, part.start), std::max(span.end, part.end.value_or(0))};
  for (Part& part : members) {
    part.heard = Interval{part.start, part.end.value_or(0)};
    part.start = span.begin;
    part.end = span.end;
  }
}

class MasterImporter {
 public:
  MasterImporter(const Master& master, const ReadSettings& settings, const Choices& chosen,
                 const ImportChoices& choices, Losses& report)
      : report_(report),
        timeline_{.name = master.file.name(), .pcm = pcm_for({master.required_audio()}, choices)},
        contents_(select_contents(*master.document, chosen, report)),
        import_(context_for(master, contents_, settings.matches)),
        screen_(reference_screen(contents_.programme, report)),
        survey_(std::make_shared<GainSurvey>(import_, timeline_.pcm.sample_rate)),
        beds_(*timeline_.arena, report),
        matrix_(timeline_.pcm.sample_rate) {
    expect_something(*master.document, contents_);
    name_omissions(master, chosen, contents_, report);
    for (const std::string& note : contents_.notes) timeline_.note(timeline_.name + ": " + note);
    add_take(timeline_, master.file, master.required_audio(), 0);
    timeline_.duration = timeline_.takes[0].length;
    timeline_.spares_silence = true;
    timeline_.first_offset = start_of(master, contents_, timeline_.pcm.sample_rate, report);
    Clock clock;
    clock.set_rate(timeline_.pcm.sample_rate);
    wanted_ = clock.samples_of(choices.range);
  }

  Timeline run(Conversion& conversion) {
    if (contents_.programme != nullptr) add_programme(*contents_.programme);
    for (const Branch& branch : contents_.branches)
      timeline_.parts.push_back(part_of(branch, false));
    if (matrix_.size() != 0)
      timeline_.takes.push_back(matrix_take(timeline_.takes[0], matrix_, timeline_.name));
    finish_timeline(timeline_);
    if (contents_.programme != nullptr) keep_names(*contents_.programme);
    conversion.differences = survey_->differences;
    return std::move(timeline_);
  }

 private:
  /// Call once the parts, which are those of the branches, have their ids.
  void keep_names(const Programme& programme) {
    const Document& document = *import_->document;
    ProgrammeNames names{programme.name};
    std::multimap<std::string, std::uint32_t> ids;
    for (std::size_t i = 0; i < contents_.branches.size(); ++i)
      ids.emplace(key_of(contents_.branches[i].id), timeline_.parts[i].entity.id);
    for (const Ref& reference : programme.contents) {
      const Content& content = document.follow(document.contents, reference, programme);
      NamedContent named{content.name};
      std::set<std::uint32_t> own;
      for (const Ref& object : content.objects) {
        const auto [begin, end] = ids.equal_range(key_of(object.id));
        for (auto each = begin; each != end; ++each) own.insert(each->second);
      }
      for (const std::uint32_t id : own) named.add(id);
      if (!named.name.empty()) names.contents.push_back(std::move(named));
    }
    if (names.programme.empty() && names.contents.empty()) return;
    Arena& arena = *timeline_.arena;
    timeline_.extensions = with_extension(timeline_.extensions, extension_for(names, arena), arena);
  }

  void add_programme(const Programme& programme) {
    if (!programme.loudness) return;
    const ProgrammeLoudness& given = *programme.loudness;
    Arena& arena = *timeline_.arena;
    const auto one = [&](std::optional<float> value, std::string_view units) {
      const float low = units == uri::lu ? 0 : -70;
      if (!value) return std::optional<Loudness>();
      if (*value < low || *value > low + 80) report_.add("a loudness was held to MDA's range");
      return std::optional(Loudness{{arena.make(std::clamp(*value, low, low + 80)), 1}, units});
    };
    if (given.has_maxima) report_.add("maxMomentary and maxShortTerm have no equivalent");
    if (!given.integrated && !given.dialogue && !given.range && !given.true_peak) return;
    const LoudnessProfile profile{.integrated = one(given.integrated, uri::lufs),
                                  .dialog = one(given.dialogue, uri::lufs),
                                  .range = one(given.range, uri::lu),
                                  .true_peak = one(given.true_peak, uri::dbtp)};
    timeline_.extensions = {
        arena.make(Extension{ProgramExtension{.loudness = {arena.make(profile), 1}}}), 1};
  }

  Part part_of(const Branch& branch, bool is_in_switch) {
    std::vector<Part> parts;
    parts.reserve(branch.packs.size() + branch.children.size());
    for (const AllocatedPack& allocated : branch.packs)
      parts.push_back(part_of(allocated, branch.context, is_in_switch));
    for (const Branch& child : branch.children)
      parts.push_back(part_of(child, is_in_switch || branch.is_switch));
    Part part = branch.children.empty() ? as_one(std::move(parts))
                                        : Part{.entity = {0, Group{}}, .members = std::move(parts)};
    if (branch.is_switch) part.entity.body = Switch{};
    set_name(part.entity, branch.name, *timeline_.arena);
    return part;
  }

  Part part_of(const AllocatedPack& allocated, const Context& context, bool is_in_switch) {
    const Type type = allocated.pack->type;
    if (type != Type::objects &&
        (context.polar_offset != ear::Coordinates{} || context.room_offset != ear::Coordinates{})) {
      report_.add("a positionOffset applies only to Objects, and was ignored elsewhere");
    }
    std::vector<Part> members;
    std::vector<Part> beside;
    std::vector<const Channel*> channels;
    int highest_acn = 0;
    for (const Item& item : allocated.items) {
      const auto fragments = std::make_shared<Fragments>(timed_channel(item, context), import_);
      std::vector<Part> parts = parts_of(fragments, is_in_switch || type != Type::objects);
      if (type != Type::objects) {
        std::move(parts.begin() + 1, parts.end(), std::back_inserter(beside));
        parts.resize(1);
      }
      members.push_back(as_one(std::move(parts)));
      if (allocated.items.size() > 1 && !item.channel->is_common)
        set_name(members.back().entity, item.channel->name, *timeline_.arena);
      highest_acn = std::max(highest_acn, item.acn);
      channels.push_back(beds_.channel_of(fragments->timed));
      if (type == Type::objects && is_second_lfe(channels.back()))
        members.back() = beds_.bed({members.back()}, {channels.back()});
    }
    if (type == Type::objects) return as_one(std::move(members));
    align(members);
    if (type == Type::hoa) {
      return {.entity = {0, HoaObject{static_cast<std::int8_t>(ear::order_of_acn(highest_acn))}},
              .members = std::move(members)};
    }
    const bool is_lone = members.size() == 1 && mapping_layout_of(allocated.pack->id).empty() &&
                         !is_second_lfe(channels[0]);
    beside.insert(beside.begin(),
                  is_lone ? std::move(members[0]) : beds_.bed(std::move(members), channels));
    return as_one(std::move(beside));
  }

  /// A mix gets a track number after those of the file.
  TimedChannel timed_channel(Item item, Context context) {
    if (!item.mix.empty()) {
      const double headroom = headroom_for(item.mix);
      item.track = timeline_.takes[0].channels + matrix_.add(item.mix, 1 / headroom);
      context.gain *= headroom;
      report_.add("a channel of a Matrix was mixed, and only its output is kept");
    }
    return {item, context, timeline_.pcm.sample_rate, screen_};
  }

  [[nodiscard]] Track track_of(std::size_t number) const {
    const std::size_t in_file = timeline_.takes[0].channels;
    return number < in_file ? Track{0, number} : Track{1, number - in_file};
  }

  std::vector<Part> parts_of(const std::shared_ptr<Fragments>& fragments, bool keeps_place) {
    const TimedChannel& timed = fragments->timed;
    Interval span = timed.span();
    span.end = std::min(span.end, timeline_.duration.value_or(0));
    span.begin = std::min(span.begin, span.end);
    if (timed.context.interaction != nullptr) allow(*timed.context.interaction, *fragments);
    count_losses(*fragments, overlap(span, wanted_), *import_, report_);
    std::vector<Part> parts;
    for (const Fragments::Role role : fragments->roles()) {
      const BlockPlaying playing{fragments,
                                 role,
                                 span,
                                 keeps_place,
                                 parts.empty() ? survey_ : nullptr,
                                 overlap(span, wanted_)};
      parts.push_back({.entity = fragments->blank(),
                       .start = span.begin,
                       .end = span.end,
                       .animations = {animate(playing)}});
      if (timed.item.track) parts.back().track = track_of(*timed.item.track);
    }
    return parts;
  }

  void allow(const Interaction& interaction, Fragments& fragments) {
    if (fragments.timed.is_lfe())
      return report_.add("interactivity was dropped from an LFE, which cannot have it");
    if (fragments.has_exceptions()) {
      return report_.add(
          fragments.timed.type() == Type::objects
              ? "interactivity was dropped, since --match won: an object cannot have both"
              : "interactivity was dropped from a bed or from HOA, which cannot have it");
    }
    if (interaction.has_more)
      report_.add("interaction by on and off, by distance or by X, Y and Z has no equivalent");
    const auto either_way = [this](Interaction::Range range, double most) {
      const double down = -range.min.value_or(0);
      const double up = range.max.value_or(0);
      if (std::abs(up - down) > 0.01)
        report_.add("a lopsided interaction range became its shorter side");
      return static_cast<float>(std::clamp(std::min(down, up), 0.0, most));
    };
    Interactivity bounds;
    if (const float range = either_way(interaction.azimuth, 255); range > 0)
      bounds.azimuth = {range};
    if (const float range = either_way(interaction.elevation, 255); range > 0)
      bounds.elevation = {range};
    if (const float range = either_way(interaction.gain, 63.75); range > 0) bounds.gain = {range};
    if (bounds.azimuth || bounds.elevation || bounds.gain) fragments.interactivity = bounds;
  }

  Losses& report_;
  Timeline timeline_;
  Contents contents_;
  std::shared_ptr<ImportContext> import_;
  ear::ScreenEdges screen_;
  std::shared_ptr<GainSurvey> survey_;
  BedMaker beds_;
  MatrixMixer matrix_;
  Interval wanted_;
};

}  // namespace

Timeline read_timeline(const InputFile& file, const ReadSettings& settings,
                       std::vector<std::string>& selections, const ImportChoices& choices,
                       Conversion& conversion) {
  const Choices chosen{settings.programme, settings.skips_unsupported, selections};
  selections.clear();
  return MasterImporter(read_master(file), settings, chosen, choices, conversion.losses)
      .run(conversion);
}

}  // namespace mda::adm
