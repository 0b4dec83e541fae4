#include "codec/validator.hpp"

#include <algorithm>

#include "codec/entity_rules.hpp"
#include "codec/rules.hpp"
#include "model/samples.hpp"

namespace mda {
namespace {

constexpr std::size_t max_program_uri_characters = 64;

/// Table 7.1
constexpr std::string_view broadcast_extension_prefix = "http://mdaif.org/bpx/1.0/extension/";

/// Once a programme has used this many slices' worth of ids, their types are forgotten.
constexpr std::size_t remembered_slices = 4;

}  // namespace

Validator::Validator(const Limits& limits, Profile profile, Reporter& reporter, Arena& scratch)
    : limits_(limits),
      profile_(profile),
      reporter_(reporter),
      scratch_(scratch),
      identities_(reporter.is_thorough() ? remembered_slices * limits.entities_per_slice - 1 : 0) {}

void Validator::check(const Frame& frame, std::span<const std::uint32_t> places) noexcept {
  places_ = places;
  frame_duration_ = frame.duration;
  has_hoa_ = false;
  is_over_limit_ = false;
  measured_ = {};
  const auto* program = find_extension<ProgramExtension>(frame.extensions);
  has_program_extension_ = program != nullptr;
  declared_ = program != nullptr ? program->complexity : std::nullopt;
  ++frames_;

  check_header(frame);
  check_assets(frame);
  for (const Slice& slice : frame.slices) check_slice(slice);
  check_complexity();
}

void Validator::accept() noexcept {
  if (declared_) program_declared_ = declared_;
  program_measured_.max_objects = std::max(program_measured_.max_objects, measured_.max_objects);
  program_measured_.has_hoa = program_measured_.has_hoa || has_hoa_;
}

void Validator::reject(const Frame& frame) noexcept {
  if (is_over_limit_) return identities_.clear();  // Too deep to walk again.
  for (const Slice& slice : frame.slices) {
    for_each_entity(slice.entities, [this](const Entity& entity) {
      Identity* identity = identities_.find(entity.id);
      if (identity != nullptr && identity->first_frame == frames_) identity->first_frame = 0;
    });
  }
}

void Validator::end_program() noexcept {
  if (const auto& declared = program_declared_) {
    if (declared->max_objects > program_measured_.max_objects) {
      reporter_.lint(rule::complexity_loose, {"maxNumberObjects", declared->max_objects});
    }
    if (declared->has_hoa == true && !program_measured_.has_hoa) {
      reporter_.lint(rule::complexity_loose, {"HOAFlag"});
    }
  }
  program_declared_.reset();
  program_measured_ = {};
  identities_.clear();
}

void Validator::move_on(std::optional<std::uint32_t> entity) {
  reporter_.move_to(places_.empty() ? 0 : places_.front(), entity);
  if (!places_.empty()) places_ = places_.subspan(1);
}

void Validator::check_header(const Frame& frame) {
  reporter_.move_to(0);
  std::uint64_t sum = 0;
  for (const Slice& slice : frame.slices) sum += slice.duration;
  if (sum != frame.duration) reporter_.spoil(rule::duration, {"fDuration", frame.duration});
  if (!reporter_.is_thorough()) return;

  check_uri(frame.program_uri, "fProgramURI", reporter_);
  const auto characters = std::count_if(frame.program_uri.begin(), frame.program_uri.end(),
                                        [](char c) { return (c & 0xC0) != 0x80; });
  if (static_cast<std::size_t>(characters) > max_program_uri_characters) {
    reporter_.lint(rule::uri_too_long, {"fProgramURI", characters});
  }
  if (frame.duration != 0 && frame.duration - 1U > UINT64_MAX - frame.offset)
    reporter_.lint(rule::offset_wraps, {"fOffset"});
  if (frame.sample_rate != 48000 && frame.sample_rate != 96000) {
    Rule rate = rule::unusual_rate;
    if (reporter_.mode() == Reporter::Mode::encoding) rate.severity = Severity::error;
    reporter_.lint(rate, {"fSampleRate", frame.sample_rate});
  }
  check_extensions(frame.extensions, nullptr, reporter_);
  if (!has_program_extension_) check_announced(frame.extensions);
  if (frame.unparsed != nullptr) check_unparsed(*frame.unparsed, reporter_);
}

void Validator::check_assets(const Frame& frame) {
  assets_.index(frame.assets);
  for (const Asset& asset : frame.assets) {
    move_on();
    if (assets_.find(asset.id) != &asset) reporter_.spoil(rule::asset_id, {"fId", asset.id});
    const auto* packed = std::get_if<PackedAudio>(&asset.samples);
    if (asset.encoding == Encoding::other) {
      reporter_.report(rule::asset_encoding, {"fEncoding", {}, asset.other_encoding.uri()});
    } else if (packed != nullptr &&
               packed->size !=
                   sample_count(asset) * pcm::bytes_per_sample(width_of(asset.encoding))) {
      reporter_.mention(rule::asset_partial, {"fAssetBytes", packed->size});
    }
  }
}

void Validator::check_slice(const Slice& slice) {
  if (is_over_limit_) return;
  move_on();
  ++slices_;
  slice_duration_ = slice.duration;
  entities_in_slice_ = 0;
  if (reporter_.is_thorough()) {
    if (identities_.room() < limits_.entities_per_slice) identities_.clear();
    if (slice.duration == 0 && !slice.entities.empty())
      reporter_.lint(rule::empty_slice, {"fDuration"});
    if (slice.unparsed != nullptr) check_unparsed(*slice.unparsed, reporter_);
  }
  for (const Entity& entity : slice.entities) check_entity(entity, nullptr, 0);

  const bool is_counted = reporter_.is_thorough() && (declared_ || profile_ != Profile::none);
  if (is_counted && !is_over_limit_ && !slice.entities.empty()) {
    measured_.max_objects = std::max(measured_.max_objects, count_fragments(slice.entities));
    measured_.min_fragment_length =
        std::min<std::size_t>(measured_.min_fragment_length, slice.duration);
  }
}

void Validator::check_entity(const Entity& entity, const Entity* parent, std::uint32_t depth) {
  if (is_over_limit_) return;
  move_on(entity.id);
  const Source* source = source_of(entity);
  const auto* hoa = std::get_if<HoaObject>(&entity.body);
  const auto exceed = [this](const Rule& limit, std::uint32_t value) {
    reporter_.spoil(limit, {{}, value});
    is_over_limit_ = true;
  };
  if (++entities_in_slice_ > limits_.entities_per_slice)
    return exceed(rule::entities, limits_.entities_per_slice);
  if (source == nullptr && depth >= limits_.nesting) return exceed(rule::nesting, limits_.nesting);
  if (hoa != nullptr && hoa->order > std::int64_t{limits_.hoa_order}) {
    return exceed(rule::order_limit, limits_.hoa_order);
  }

  if (source != nullptr) check_source(*source);
  if (hoa != nullptr) check_hoa(*hoa, reporter_);
  has_hoa_ = has_hoa_ || hoa != nullptr;
  if (reporter_.is_thorough()) lint_entity(entity, parent);
  if (source != nullptr) return;
  for (const Entity& member : members_of(entity)) check_entity(member, &entity, depth + 1);
}

void Validator::lint_entity(const Entity& entity, const Entity* parent) {
  check_identity(entity);
  const bool is_in_hoa = parent != nullptr && std::holds_alternative<HoaObject>(parent->body);
  if (is_in_hoa != std::holds_alternative<HoaChannel>(entity.body))
    reporter_.lint(rule::hoa_member, {"fKind"});
  if (const auto* object = std::get_if<Object>(&entity.body)) {
    check_object(*object, profile_, scratch_, labels_, reporter_);
  } else if (std::holds_alternative<Switch>(entity.body) && members_of(entity).empty()) {
    reporter_.lint(rule::switch_empty, {"fMember"});
  }
  if (!entity.extensions.empty()) check_extensions(entity.extensions, &entity, reporter_);
  if (entity.unparsed != nullptr) check_unparsed(*entity.unparsed, reporter_);
  if (!has_program_extension_ && is_broadcast_element(entity)) {
    reporter_.lint(rule::no_program_extension, {"fExtensions"});
    has_program_extension_ = true;  // Once a frame is enough.
  }
  if (!has_program_extension_ && !entity.extensions.empty()) check_announced(entity.extensions);
}

/// For a frame with no programme extension. What we do not know is never an error.
void Validator::check_announced(List<Extension> extensions) {
  for (const Extension& extension : extensions) {
    const auto* unknown = std::get_if<UnknownExtension>(&extension);
    if (unknown != nullptr && unknown->name.uri().starts_with(broadcast_extension_prefix))
      reporter_.lint(rule::unannounced, {"fExtensions", {}, unknown->name.uri()});
  }
}

void Validator::check_source(const Source& source) {
  if (source.external_uri) {
    if (reporter_.is_thorough()) check_uri(*source.external_uri, "fAssetURI", reporter_);
    return;
  }
  const Asset* asset = assets_.find(source.asset);
  if (asset == nullptr) return reporter_.spoil(rule::asset_missing, {"fAssetURI", source.asset});
  const std::size_t end = std::size_t{source.offset.value_or(0)} + slice_duration_;
  const std::size_t count = sample_count(*asset);
  if (end <= count || asset->encoding == Encoding::other) return;
  if (count != 0) return reporter_.spoil(rule::asset_short, {"fAssetOffset", source.offset});
  if (end > frame_duration_) reporter_.lint(rule::asset_short, {"fAssetOffset", source.offset});
}

void Validator::check_identity(const Entity& entity) {
  Identity* identity = identities_.find_or_add(entity.id);
  if (identity == nullptr) return;
  const auto type = static_cast<std::uint8_t>(entity.body.index());
  if (identity->last_slice == slices_) return reporter_.lint(rule::id_repeated, {"fId"});
  identity->last_slice = slices_;
  if (identity->first_frame == 0) {
    identity->first_frame = frames_;
    identity->type = type;
  } else if (identity->type != type) {
    reporter_.lint(rule::id_type, {"fId"});
  }
}

void Validator::check_complexity() {
  reporter_.move_to(0);
  const std::size_t objects = measured_.max_objects;
  if (const auto limit = object_limit(profile_); limit && objects > *limit) {
    reporter_.lint(rule::profile_objects, {"maxNumberObjects", objects});
  }
  if (!declared_) return;
  if (declared_->max_objects && objects > *declared_->max_objects) {
    reporter_.lint(rule::complexity, {"maxNumberObjects", objects});
  }
  if (declared_->min_fragment_length > measured_.min_fragment_length) {
    reporter_.lint(rule::complexity, {"minFragmentLength", measured_.min_fragment_length});
  }
  if (declared_->has_hoa == false && has_hoa_) reporter_.lint(rule::complexity, {"HOAFlag"});
}

}  // namespace mda
