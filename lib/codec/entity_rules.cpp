#include "codec/entity_rules.hpp"

#include <algorithm>
#include <bitset>

#include "codec/rules.hpp"
#include "model/text.hpp"
#include "model/wire_codes.hpp"

namespace mda {
namespace {

/// Sorts, so that a long list cannot take quadratic time.
bool has_repeats(std::span<std::uint64_t> hashes) {
  std::sort(hashes.begin(), hashes.end());
  return std::adjacent_find(hashes.begin(), hashes.end()) != hashes.end();
}

LabelFacts check_label(const Label& label, std::string_view field, LabelMemo& memo,
                       Reporter& reporter) {
  LabelFacts facts = memo.facts_of(label.text);
  if (label.kind == Label::uri_kind && !facts.is_uri) check_uri(label.text, field, reporter);
  // Kinds 2 to 7 are left to later versions, and a null target never comes here.
  if (label.kind == Label::local_kind) reporter.lint(rule::local_label, {field});
  facts.is_lfe = facts.is_lfe && label.kind == Label::uri_kind;
  facts.hash = label.is_null() ? 0 : facts.hash + label.kind;
  return facts;
}

/// Returns its hash.
std::uint64_t check_target(const Label& target, LabelMemo& memo, Reporter& reporter) {
  return target.is_null() ? 0 : check_label(target, "fTargetConfiguration", memo, reporter).hash;
}

void check_radius(const Position& position, Profile profile, Reporter& reporter) {
  if (profile != Profile::d_cinema || !position.radius) return;
  if (RadiusCode::nearest(*position.radius).value_or(RadiusCode{}).value() != 1) {
    reporter.lint(rule::profile_radius, {"fRadius", *position.radius});
  }
}

void check_channels(const ChannelException& exception, Arena& scratch, LabelMemo& memo,
                    Reporter& reporter) {
  const auto hashes =
      scratch.make_array<std::uint64_t>(exception.gains.size() > 1 ? exception.gains.size() : 0);
  for (std::size_t i = 0; i < exception.gains.size(); ++i) {
    const LabelFacts channel = check_label(exception.gains[i].channel, "fChannel", memo, reporter);
    if (channel.is_lfe) reporter.lint(rule::lfe_exception, {"fChannel"});
    if (!hashes.empty()) hashes[i] = channel.hash;
  }
  if (has_repeats(hashes)) reporter.lint(rule::channel_repeated, {"fChannel"});
}

void check_normalization(std::string_view normalization, int order, Reporter& reporter) {
  if (normalization != uri::n3d && normalization != uri::sn3d && normalization != uri::n2d &&
      normalization != uri::sn2d && normalization != uri::fuma) {
    reporter.lint(rule::hoa_normalization, {"normalizationType", {}, normalization});
  }
  if (normalization == uri::fuma && order > 3) reporter.lint(rule::hoa_fuma, {"normalizationType"});
}

}  // namespace

void check_uri(std::string_view uri, std::string_view field, Reporter& reporter) noexcept {
  if (!is_uri(uri))
    reporter.lint(is_utf8(uri) ? rule::invalid_uri : rule::invalid_utf8, {field, {}, uri});
}

void check_packet(const UnknownPacket& packet, Reporter& reporter) noexcept {
  if (packet.kind.kind != Label::local_kind)
    reporter.lint(rule::kind_not_local, {"fKind", {}, packet.kind.uri()});
}

void check_unparsed(const Unparsed& unparsed, Reporter& reporter) noexcept {
  for (const UnknownPacket& packet : unparsed.packets) check_packet(packet, reporter);
}

void check_object(const Object& object, Profile profile, Arena& scratch, LabelMemo& memo,
                  Reporter& reporter) noexcept {
  if (object.position) check_radius(*object.position, profile, reporter);
  if (object.content_kind) check_label(*object.content_kind, "fContentKind", memo, reporter);
  const std::size_t count = object.channel_exceptions.size() + object.position_exceptions.size();
  if (count == 0) return;

  const std::span<std::uint64_t> targets = scratch.make_array<std::uint64_t>(count);
  if (targets.empty()) return;
  auto target = targets.begin();
  for (const ChannelException& exception : object.channel_exceptions) {
    *target++ = check_target(exception.target, memo, reporter);
    check_channels(exception, scratch, memo, reporter);
  }
  for (const PositionException& exception : object.position_exceptions) {
    *target++ = check_target(exception.target, memo, reporter);
    check_radius(exception.position, profile, reporter);
  }
  if (has_repeats(targets)) reporter.lint(rule::target_repeated, {"fTargetConfiguration"});
}

void check_hoa(const HoaObject& hoa, Reporter& reporter) noexcept {
  if (hoa.order < 0) return reporter.mention(rule::hoa_order, {"HOAOrder", hoa.order});
  const int components = (hoa.order + 1) * (hoa.order + 1);
  const bool has_matrix = hoa.adaptor_matrix.is_written();
  if (has_matrix && hoa.adaptor_matrix.size() != components * hoa.members.size()) {
    reporter.mention(rule::hoa_matrix, {"adaptorMatrix"});
  }
  std::bitset<128 * 128> taken;
  for (const Entity& member : hoa.members) {
    const auto* channel = std::get_if<HoaChannel>(&member.body);
    if (channel == nullptr || has_matrix) continue;
    const int number = channel->number.value_or(-1);
    if (number < 0 || number >= components || taken[number]) {
      reporter.mention(rule::hoa_number, {"channelNumber", channel->number});
      continue;
    }
    taken[number] = true;

    if (channel->normalization) check_normalization(*channel->normalization, hoa.order, reporter);
  }
}

}  // namespace mda
