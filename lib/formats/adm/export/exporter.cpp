#include "formats/adm/export/exporter.hpp"

#include <set>

#include "flow/exceptions.hpp"
#include "formats/adm/document/common_definitions.hpp"
#include "formats/adm/document/programme_names.hpp"
#include "formats/adm/export/axml_writer.hpp"
#include "formats/adm/export/shared_audio.hpp"
#include "formats/adm/export/track_spool.hpp"
#include "model/beds.hpp"
#include "model/edit.hpp"
#include "render/ear/hoa_decoder.hpp"
#include "support/text/words.hpp"

namespace mda::adm {
namespace {

/// As many as Dolby's tools take. Only beyond that do objects that never meet share a track.
constexpr std::size_t unshared_tracks = 128;
constexpr std::size_t most_tracks = 1024;

std::string_view normalization_word(std::string_view normalization) {
  return normalization == uri::sn3d ? "SN3D" : normalization == uri::fuma ? "FuMa" : "N3D";
}

class MasterExporter : public Exporter {
 public:
  MasterExporter(const OutputName& output, Log& log) : Exporter(output, log), file_(output) {
    file_.expect_binary();
  }

 private:
  using Kinds = std::set<std::string_view>;

  /// What is known of a history.
  struct Lane {
    Type type = Type::unknown;  ///< Of a fragment, or of the fragments of a bed or an HOA object.
    bool is_left_out = false;
    bool has_two_lfes = false;
    std::size_t lfes = 0;
    const Channel* lfe = nullptr;
    std::string_view normalization;
    std::optional<std::string_view> content_kind;
    std::optional<Interactivity> interactivity;
    std::optional<BlockWriter> blocks;
    std::set<std::string_view> losses;
  };

  [[nodiscard]] Lane* pack_around(const EntityHistory& history) {
    Lane* parent = history.parent != nullptr ? &lanes_[history.parent->index] : nullptr;
    return parent != nullptr && parent->type != Type::unknown ? parent : nullptr;
  }

  void start_container(Lane& lane, const Entity& entity) {
    const auto* extension = find_extension<GroupExtension>(entity.extensions);
    if (const auto* hoa = std::get_if<HoaObject>(&entity.body)) {
      lane.type = Type::hoa;
      lane.is_left_out = !hoa->adaptor_matrix.empty();
      if (lane.is_left_out) lane.losses.insert("HOA with an adaptor matrix was left out");
    } else if (is_direct_speakers_bed(entity)) {
      lane.type = Type::direct_speakers;
      lane.has_two_lfes = is_bed_with_two_lfes(entity);
    } else if (extension != nullptr && extension->kind) {
      lane.losses.insert("a group's kind has no equivalent");
    }
  }

  void start(const EntityHistory& history, const Entity& entity) {
    Lane& lane = lanes_.emplace_back();
    Lane* pack = pack_around(history);
    const auto* hoa = std::get_if<HoaChannel>(&entity.body);
    const bool is_in_hoa = pack != nullptr && pack->type == Type::hoa;
    if (history.parent != nullptr && lanes_[history.parent->index].is_left_out) {
      lane.is_left_out = true;
    } else if ((hoa != nullptr) != is_in_hoa || (pack != nullptr && !history.is_fragment)) {
      lane.is_left_out = true;
      lane.losses.insert("an entity that does not belong in its bed or HOA object was left out");
    }
    if (lane.is_left_out) return;
    if (!history.is_fragment) return start_container(lane, entity);
    lane.type = pack != nullptr          ? pack->type
                : is_loudspeaker(entity) ? Type::direct_speakers
                                         : Type::objects;
    if (std::holds_alternative<Lfe>(entity.body)) {
      const bool is_second = pack != nullptr && pack->has_two_lfes && pack->lfes++ % 2 != 0;
      lane.lfe = channel_called(is_second ? "LFE2" : "LFE1");
    }
    // ADM wants one normalisation for a pack, and has only three. Gains make up the difference.
    if (hoa != nullptr && pack->normalization.empty()) {
      const std::string_view given = hoa->normalization.value_or(uri::n3d);
      pack->normalization = given == uri::sn3d   ? uri::sn3d
                            : given == uri::fuma ? uri::fuma
                                                 : uri::n3d;
    }
    if (hoa != nullptr) lane.normalization = pack->normalization;
    lane.blocks.emplace(lane.type, id_digits(lane.type, history.index),
                        (pack != nullptr ? *history.parent : history).seen.begin,
                        first_frame.sample_rate);
  }

  static void take_object(Lane& lane, const Entity& entity, const Object& object,
                          const ObjectExtension& extension, Setting& setting) {
    const auto lose_if = [&lane](bool is_lost, std::string_view what) {
      if (is_lost) lane.losses.insert(what);
    };
    const Channel* routed = lane.type == Type::direct_speakers ? routed_channel(object) : nullptr;
    lose_if(has_telling_exception(entity, routed != nullptr),
            "a rendering exception has no equivalent");
    lose_if(extension.dialog_fraction.has_value(), "dialogFraction has no equivalent");
    if (is_silent_by_default(object)) setting.scale = 0;
    const std::string_view kind = object.content_kind.value_or(Label{}).uri();
    lane.content_kind = "";
    for (const std::string_view known : {uri::dialog, uri::music, uri::effects}) {
      if (kind == known) lane.content_kind = known;
    }
    lose_if(object.content_kind && lane.content_kind == "", "a content kind has no equivalent");
    if (lane.type == Type::direct_speakers) {
      lose_if(setting.motion.aperture > 0 || setting.motion.divergence > 0 || extension.priority,
              "the extent or priority of a bed's channel has no equivalent");
      setting.channel = routed;
      return;
    }
    setting.is_diffuse = object.coherent == false;
    setting.snap = extension.snap;
    setting.priority = extension.priority;
    if (!extension.interactivity) return;
    lane.interactivity = extension.interactivity;
    lose_if(extension.interactivity->aperture || extension.interactivity->divergence,
            "interaction with aperture or divergence has no equivalent");
  }

  static Setting setting_of(Lane& lane, const Entity& entity, bool is_locked) {
    Setting setting{motion_of(entity)};
    if (const auto* object = std::get_if<Object>(&entity.body)) {
      const auto* extension = find_extension<ObjectExtension>(entity.extensions);
      setting.place = room_place_of(entity);
      take_object(lane, entity, *object, extension != nullptr ? *extension : ObjectExtension{},
                  setting);
    } else if (const auto* hoa = std::get_if<HoaChannel>(&entity.body)) {
      setting.acn = std::max<int>(hoa->number.value_or(0), 0);
      setting.normalization = normalization_word(lane.normalization);
      const double ours = ear::to_n3d(lane.normalization, setting.acn);
      setting.scale =
          ours != 0 ? ear::to_n3d(hoa->normalization.value_or(uri::n3d), setting.acn) / ours : 0;
      if (setting.scale == 0)
        lane.losses.insert("an HOA channel of unknown normalisation was muted");
    } else {
      setting.channel = lane.lfe;
      setting.motion.azimuth = lane.lfe->azimuth.value;
      setting.motion.elevation = lane.lfe->elevation.value;
    }
    if (source_of(entity)->external_uri) lane.losses.insert("audio outside the stream is silent");
    if (is_locked) {
      lane.losses.insert("a locked object was muted");
      setting.is_locked = true;
      setting.scale = 0;
    }
    return setting;
  }

  void follow(EntityHistory& history, const Entity& entity, Interval slice,
              std::span<const std::int32_t> samples) override {
    if (history.index == lanes_.size()) start(history, entity);
    Lane& lane = lanes_[history.index];
    if (find_extension<EntityExtension>(entity.extensions) != nullptr)
      lane.losses.insert("an entity's own loudness was dropped");
    if (has_foreign_extension(entity.extensions))
      lane.losses.insert("an unknown extension was dropped");
    if (!lane.blocks) return;
    const Setting setting = setting_of(lane, entity, history.is_locked);
    text_.append(history.index, lane.blocks->add(slice, setting, report));
    audio_.add(history.index, slice.begin, samples);
    shared_.follow(history.index, slice.begin, *source_of(entity));
  }

  /// Returns how many tracks there are.
  std::size_t allot_tracks() {
    const auto count =
        std::count_if(lanes_.begin(), lanes_.end(), [](const Lane& l) { return l.blocks; });
    std::vector<std::uint64_t> busy_until;
    tracks_.resize(histories.size());
    for (const EntityHistory& history : histories) {
      if (!lanes_[history.index].blocks) continue;
      if (const std::optional<std::size_t> owner = shared_.owner_of(history.index)) {
        tracks_[history.index] = tracks_[*owner];
        continue;
      }
      auto free = std::find_if(busy_until.begin(), busy_until.end(),
                               [&history](std::uint64_t end) { return end <= history.seen.begin; });
      if (free == busy_until.end() || count <= std::ptrdiff_t{unshared_tracks})
        free = busy_until.emplace(busy_until.end());
      *free = history.seen.end;
      tracks_[history.index] = free - busy_until.begin();
    }
    if (busy_until.size() > most_tracks)
      refuse(output_name,
             fmt::format("the programme needs more tracks than the limit of {}", most_tracks));
    return busy_until.size();
  }

  /// A plain bed is written as the common definition of its layout, which other tools know best.
  void use_common_bed(const EntityHistory& bed, OutObject& object) {
    std::vector<std::string_view> names;
    for (const OutChannel& channel : object.channels) {
      const EntityHistory& history = histories[channel.index];
      const BlockWriter& blocks = lanes_[channel.index].blocks.value();
      const Setting& setting = blocks.latest();
      if (blocks.count() != 1 || history.seen.begin != bed.seen.begin ||
          history.seen.end != bed.seen.end || !history.name.empty() || setting.channel == nullptr ||
          setting.place || setting.scale != 1 || setting.motion.gain != 0 ||
          setting.motion.radius != 1 || !is_at(setting.motion, *setting.channel)) {
        return;
      }
      names.push_back(setting.channel->name);
    }
    const std::optional<CommonBed> common = common_bed_with(names);
    if (!common) return;
    object.common_pack = common->pack;
    for (std::size_t i = 0; i < names.size(); ++i)
      object.channels[i].common_id = common->channels[i];
  }

  /// Entities that take turns at one place in a switch are one alternative.
  void add_members(const EntityHistory& history, OutObject& object, Kinds& kinds) {
    object.is_switch = history.is_switch;
    std::map<std::size_t, std::vector<OutObject>> by_rank;
    for (const EntityHistory* member : history.members)
      add_object(*member, by_rank[member->rank], kinds);
    for (auto& [rank, members] : by_rank) {
      if (object.is_switch && members.size() > 1) {
        object.children.push_back(
            {.index = histories.size() + wrappers_++, .children = std::move(members)});
      } else {
        std::move(members.begin(), members.end(), std::back_inserter(object.children));
      }
    }
    if (object.is_switch && object.children.size() == 1)
      report.add("a switch of one member became a group");
  }

  void add_object(const EntityHistory& history, std::vector<OutObject>& out, Kinds& outer_kinds) {
    const Lane& lane = lanes_[history.index];
    if (lane.is_left_out) return;
    OutObject object{history.index, history.name, history.seen, lane.type};
    object.interactivity = lane.interactivity;
    Kinds kinds;
    const auto add_channel = [&](const EntityHistory& fragment) {
      const Lane& own = lanes_[fragment.index];
      if (!own.blocks) return;
      object.channels.push_back({fragment.index, tracks_[fragment.index], fragment.name});
      if (own.content_kind) kinds.insert(*own.content_kind);
    };
    if (lane.type == Type::unknown) {
      add_members(history, object, kinds);
    } else {
      add_channel(history);
      for (const EntityHistory* member : history.members) add_channel(*member);
      if (!history.is_fragment && lane.type == Type::direct_speakers)
        use_common_bed(history, object);
    }
    if (object.channels.empty() && object.children.empty())
      return report.add("a group with no audio in it was left out");
    if (kinds.size() == 1) object.content_kind = *kinds.begin();
    if (history.parent == nullptr && kinds.size() > 1 &&
        (kinds.contains(uri::music) || kinds.contains(uri::effects)))
      report.add("music and effects are not marked as such in a group of mixed content");
    outer_kinds.merge(kinds);
    out.push_back(std::move(object));
  }

  void name_content(OutObject& object, const ProgrammeNames& names) const {
    for (const NamedContent& content : names.contents) {
      if (content.holds(histories[object.index].id)) object.content_name = content.name;
    }
  }

  ProgrammeLoudness loudness() {
    if (has_foreign_extension(first_frame.extensions))
      report.add("an unknown extension was dropped");
    const auto* extension = find_extension<ProgramExtension>(first_frame.extensions);
    if (extension == nullptr) return {};
    if (extension->drc || extension->target_loudness)
      report.add("dynamic range control and the target loudness have no equivalent");
    if (extension->loudness.empty()) return {};
    const LoudnessProfile& first = extension->loudness[0];
    if (extension->loudness.size() > 1 || first.non_dialog || first.short_term || first.momentary)
      report.add("of the loudness, only the main figures of the first measurement were kept");
    const auto one = [](const std::optional<Loudness>& given) {
      return given && given->values.size() == 1 ? std::optional(given->values[0]) : std::nullopt;
    };
    return {one(first.integrated), one(first.dialog), one(first.range), one(first.true_peak)};
  }

  static WavFormat format_of(const OutProgramme& programme) {
    return {programme.sample_rate,
            programme.track_count,
            programme.bit_depth == 32 ? SampleFormat::s32 : SampleFormat::s24,
            0,
            true,
            programme.time.begin};
  }

  void write_to_file(const OutProgramme& programme) {
    WavWriter wav(file_, format_of(programme));
    audio_.write(wav, programme.track_count, tracks_, now());
    wav.end_audio();
    write_adm_chunks(file_, programme, text_);
    wav.finish();
  }

  /// The header holds the size of the metadata, so that is written first, to a temporary file.
  void write_to_pipe(const OutProgramme& programme) {
    constexpr std::size_t block = 1 << 18;
    OutputFile metadata;
    write_adm_chunks(metadata, programme, text_);
    WavWriter wav(file_, format_of(programme), WavSizes{now(), metadata.size()});
    audio_.write(wav, programme.track_count, tracks_, now());
    wav.end_audio();
    const InputFile copy = metadata.read_back(metadata.name());
    for (std::uint64_t at = 0; at < copy.size(); at += block) file_.write(copy.peek(at, block));
  }

  std::string write_rest() override {
    const std::uint32_t rate = first_frame.sample_rate;
    const ProgrammeNames names = programme_names_in(first_frame.extensions);
    OutProgramme programme{
        names.programme.empty() ? std::string(first_frame.program_uri) : names.programme, rate};
    const bool fits_clock = first_frame.offset / rate < 99 * 3600;
    if (!fits_clock) report.add("the programme's start is beyond ADM's clock, and became 0");
    programme.time.begin = fits_clock ? first_frame.offset : 0;
    programme.time.end = programme.time.begin + now();
    programme.loudness = loudness();
    programme.track_count = allot_tracks();
    for (const EntityHistory& history : histories) {
      Lane& lane = lanes_[history.index];
      if (lane.blocks) text_.append(history.index, lane.blocks->flush(report));
      if (history.has_pcm32) programme.bit_depth = 32;
      for (const std::string_view loss : lane.losses) report.add(std::string(loss));
    }
    Kinds kinds;
    for (const EntityHistory* history : top_level) add_object(*history, programme.objects, kinds);
    for (OutObject& object : programme.objects) name_content(object, names);
    if (programme.objects.empty())
      refuse(output_name, "the programme has nothing that ADM can hold");
    if (file_.can_rewrite()) {
      write_to_file(programme);
    } else {
      write_to_pipe(programme);
    }
    approve();
    file_.commit();
    return fmt::format("ADM, {}, {} at {} Hz, {}", counted(programme.track_count, "track"),
                       clock_time(static_cast<double>(now()) / rate), rate,
                       size_in_words(file_.size()));
  }

  OutputFile file_;
  std::deque<Lane> lanes_;
  std::vector<std::size_t> tracks_;
  std::size_t wrappers_ = 0;
  Spool text_;
  TrackSpool audio_;
  SharedAudio shared_;
};

}  // namespace

std::unique_ptr<Writer> master_exporter(const OutputName& output, Log& log) {
  return std::make_unique<MasterExporter>(output, log);
}

}  // namespace mda::adm
