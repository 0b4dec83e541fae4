#include "formats/iab/import/frame_under_way.hpp"

#include <utility>

#include "formats/iab/syntax/codes.hpp"
#include "model/edit.hpp"
#include "model/wire_codes.hpp"

namespace mda::iab {

void FrameUnderWay::start(const Timing& timing, std::uint16_t frame_size) {
  sub_block_count_ = timing.sub_block_count();
  sizes_ = timing.sub_block_sizes(frame_size);
  arena.reset();
  ids_.clear();
  has_sound_ = has_sound_elsewhere_ = false;
  // The frame before may not have been read, so the first sub-block is taken to change.
  changes_ = {true};
}

void FrameUnderWay::cut_slices() {
  slice_count_ = 0;
  std::uint16_t offset = 0;
  for (std::size_t i = 0; i < sub_block_count_; ++i) {
    if (i == 0 || changes_[i] || changes_[i - 1]) {
      SliceUnderWay& slice = slices_[slice_count_++];
      slice.sub_block = i;
      slice.offset = offset;
      slice.duration = 0;
      slice.entities.clear();
    }
    slices_[slice_count_ - 1].duration += sizes_[i];
    offset += sizes_[i];
  }
}

std::uint32_t FrameUnderWay::claim_id(std::uint64_t wanted, std::uint64_t bit_position) {
  constexpr std::uint32_t far_away = 1'000'000'007;
  for (auto id = static_cast<std::uint32_t>(wanted);; id += far_away) {
    bool* is_taken = ids_.find_or_add(id);
    if (is_taken == nullptr) {
      throw Damage(bit_position,
                   fmt::format("the frame is over the limit of {} objects and channels",
                               Limits{}.entities_per_slice));
    }
    if (!std::exchange(*is_taken, true)) return id;
  }
}

void FrameUnderWay::skip(const syntax::UnknownElement& element) {
  if (element.id == 0 && element.size == 0)
    throw Damage(element.bit_position, "there are zeros where an element should be");
  lose("an element of an unknown kind was skipped");
}

Rooms FrameUnderWay::rooms_for(std::optional<std::uint8_t> use_case) {
  if (is_reserved(use_case))
    lose(fmt::format("an element for the unknown use case {:#04x} was left out",
                     use_case.value_or(0)));
  return rooms_of(use_case, played_in);
}

std::optional<Label> FrameUnderWay::content_kind_of(const syntax::Description& description) {
  constexpr std::uint8_t any_effects = content::effects | content::foley | content::ambience;
  const auto kinds = description.kinds & (content::dialogue | content::music | any_effects);
  if ((description.kinds & content::not_indicated) != 0 || kinds == 0) return std::nullopt;
  if (kinds == content::dialogue) return Label{uri::dialog};
  if (kinds == content::music) return Label{uri::music};
  if ((kinds & ~any_effects) != 0) {
    lose_if_stored("a description that mixes kinds of content was dropped");
    return std::nullopt;
  }
  if (kinds != content::effects) lose_if_stored("foley and ambience became effects");
  return Label{uri::effects};
}

void FrameUnderWay::give_name(Entity& entity, const syntax::Description& description) {
  if (description.text.size() < 2) return;
  const std::string_view text(reinterpret_cast<const char*>(description.text.begin()),
                              description.text.size() - 1);
  // It should be ASCII. Anything else that is not UTF-8 is taken for Latin-1.
  const bool is_latin = !is_utf8(text);
  std::string name;
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    if (is_latin && code >= 0x80) name += static_cast<char>(0xC0 | code >> 6);
    name += is_latin && code >= 0x80 ? static_cast<char>(code & 0xBF) : c;
  }
  entity.extensions =
      with_extension(entity.extensions, NameExtension{arena.copy_text(name)}, arena);
}

std::optional<Decibels> stored_gain(double amplitude) {
  if (amplitude == 1) return std::nullopt;
  if (amplitude <= 0) return silent;
  const Decibels level{20 * std::log10(static_cast<float>(amplitude))};
  return GainCode::nearest(level).value_or(GainCode{}).value();
}

Position stored_position(double azimuth, double elevation) {
  const auto around = AzimuthCode::nearest({static_cast<float>(azimuth)});
  const auto up = ElevationCode::nearest({static_cast<float>(elevation)});
  Position position{around.value_or(AzimuthCode{}).value()};
  if (up && up->code != ElevationCode{}.code) position.elevation = up->value();
  return position;
}

void refuse_if_reserved(const syntax::Gain& gain, std::uint64_t bit_position) {
  if (gain.prefix == reserved_prefix)
    throw Damage(bit_position, "a gain has the reserved prefix 3");
}

}  // namespace mda::iab
