#include "formats/adm/document/timed_channel.hpp"

#include "formats/adm/document/common_definitions.hpp"
#include "render/ear/conversion.hpp"

namespace mda::adm {
namespace {

/// A corner of the room holds one loudspeaker in the layouts with sides, and another in the rest.
bool yields_corner(const Channel& channel, bool has_sides) {
  const float azimuth = std::abs(channel.azimuth.value);
  const bool is_upper = channel.elevation.value > 0;
  if (has_sides) return azimuth == 110 || (is_upper && azimuth == 30);
  return azimuth == 135 || (is_upper && azimuth == 45);
}

}  // namespace

TimedChannel::TimedChannel(const Item& given, const Context& around, std::uint32_t sample_rate,
                           const ear::ScreenEdges& reference_screen)
    : item(given), context(around), sample_rate_(sample_rate), screen_(reference_screen) {
  if (type() == Type::direct_speakers) input_layout_ = mapping_layout_of(item.pack->id);
}

ear::BlockTimes TimedChannel::times(std::size_t block) const {
  const Block& own = item.channel->blocks[block];
  return {(context.origin + own.start) * sample_rate_, (context.origin + own.target) * sample_rate_,
          (context.origin + own.end) * sample_rate_};
}

Interval TimedChannel::span() const {
  return {ear::sample_at(std::max(context.begin * sample_rate_, times(0).start)),
          ear::sample_at(std::min(context.end * sample_rate_, times(size() - 1).end))};
}

TimedChannel::Samples TimedChannel::work_out_samples(std::size_t block) const {
  const ear::BlockTimes exact = times(block);
  return {ear::sample_at(exact.start), ear::sample_at(exact.target), ear::sample_at(exact.end)};
}

std::size_t TimedChannel::find_block(std::uint64_t sample) const {
  const std::deque<Block>& blocks = item.channel->blocks;
  const auto start_of = [this](const Block& block) {
    return ear::sample_at((context.origin + block.start) * sample_rate_);
  };
  const auto move_to = [&](std::size_t block) {
    latest_block_ = block;
    latest_samples_ = work_out_samples(block);
    latest_reach_ = {block != 0 ? latest_samples_.start : 0,
                     block + 1 < blocks.size() ? start_of(blocks[block + 1]) : UINT64_MAX};
  };
  // Time mostly moves on by a block.
  if (latest_block_ < blocks.size() - 1) move_to(latest_block_ + 1);
  if (latest_reach_.holds(sample)) return latest_block_;
  const auto after =
      std::partition_point(blocks.begin() + 1, blocks.end(),
                           [&](const Block& block) { return start_of(block) <= sample; });
  move_to(static_cast<std::size_t>(after - blocks.begin()) - 1);
  return latest_block_;
}

double TimedChannel::degrees_between(std::size_t first, std::size_t second) const {
  const Values& a = values(first);
  const Values& b = values(second);
  const Details& more = item.channel->details[a.details];
  const bool is_comparable = type() == Type::objects && !a.is_cartesian && !b.is_cartesian &&
                             a.position[2] == b.position[2] && a.depth == b.depth &&
                             a.gain == b.gain && a.diffuse == b.diffuse && a.details == b.details;
  const bool can_leap = more.lock_distance || more.screen_ref || !more.zones.empty() ||
                        context.room_offset != ear::Coordinates{} || std::abs(gain(first)) > 1;
  if (!is_comparable || can_leap) return unending;
  return std::abs(a.position[0] - b.position[0]) + std::abs(a.position[1] - b.position[1]) +
         std::abs(a.width - b.width) + std::abs(a.height - b.height);
}

ear::Place TimedChannel::place(std::size_t block) const {
  const std::array<float, 3>& p = values(block).position;
  if (values(block).is_cartesian) return Vec3{p[0], p[1], p[2]};
  return ear::Polar{p[0], p[1], p[2]};
}

ear::ObjectParameters TimedChannel::object(std::size_t block) const {
  const Values& own = values(block);
  const Details& more = details(block);
  ear::Place at = place(block);
  const auto turned = [this](ear::Polar p) {
    const ear::Coordinates& by = context.polar_offset;
    return ear::Polar{p.azimuth + by[0], std::clamp(p.elevation + by[1], -90.0, 90.0),
                      std::max(p.distance + by[2], 0.0)};
  };
  const Vec3 shift{context.room_offset[0], context.room_offset[1], context.room_offset[2]};
  if (context.polar_offset != ear::Coordinates{} || context.room_offset != ear::Coordinates{}) {
    // An offset of the other kind applies through the conversion.
    if (auto* polar = std::get_if<ear::Polar>(&at)) {
      *polar = turned(length(shift) != 0 ? ear::from_room(ear::to_room(*polar) + shift) : *polar);
    } else if (context.polar_offset != ear::Coordinates{}) {
      at = ear::to_room(turned(ear::from_room(std::get<Vec3>(at) + shift)));
    } else {
      at = std::get<Vec3>(at) + shift;
    }
  }
  return {at,
          {own.width, own.height, own.depth},
          gain(block),
          own.diffuse,
          more.lock_distance,
          more.divergence,
          more.screen_ref,
          more.edge_lock,
          more.zones};
}

ear::SpeakerParameters TimedChannel::speaker(std::size_t block) const {
  const Details& more = details(block);
  return {more.labels, place(block),   more.min,
          more.max,    more.edge_lock, item.channel->is_low_passed(),
          gain(block), input_layout_};
}

const Channel* TimedChannel::channel(std::size_t block) const {
  const ear::SpeakerParameters own = speaker(block);
  for (const std::string& label : own.labels) {
    if (const Channel* named = channel_with_label(label)) return named;
  }
  const auto* polar = std::get_if<ear::Polar>(&own.place);
  for (const Channel& candidate : all_channels()) {
    if (candidate.is_lfe()) continue;
    if (polar == nullptr && yields_corner(candidate, item.has_sides)) continue;
    const ear::Polar nominal{-candidate.azimuth.value, candidate.elevation.value};
    const Vec3 apart =
        polar != nullptr
            ? ear::vector_of({polar->azimuth, polar->elevation}) - ear::vector_of(nominal)
            : std::get<Vec3>(own.place) - ear::place_in_room({candidate.name, nominal, nominal});
    if (length(apart) < 1e-5) return &candidate;
  }
  return nullptr;
}

bool TimedChannel::is_lfe() const {
  if (type() == Type::objects) return item.channel->is_low_passed();
  return type() == Type::direct_speakers && ear::is_lfe(speaker(0));
}

ear::Gains TimedChannel::lfe_shares(std::size_t block, ear::GainCalculator& ear) const {
  if (type() == Type::objects) return ear.low_pass_object(object(block), screen_);
  ear::SpeakerParameters own = speaker(block);
  own.gain = 1;
  return ear.direct_speaker(own);
}

ear::SplitGains TimedChannel::ear_gains(std::size_t block, ear::GainCalculator& ear) const {
  if (type() != Type::objects) return {ear.direct_speaker(speaker(block))};
  if (!is_lfe()) return ear.object(object(block), screen_);
  ear::Gains gains = lfe_shares(block, ear);
  for (double& share : gains) share *= gain(block);
  return {gains};
}

ear::ScreenEdges reference_screen(const Programme* programme, Losses& report) {
  if (programme == nullptr) return ear::default_screen();
  if (const auto edges = ear::edges_of(programme->screen)) return *edges;
  report.add("the reference screen has no area or reaches behind the listener, and was ignored");
  return ear::default_screen();
}

void expect_something(const Document& document, const Contents& contents) {
  if (!contents.branches.empty()) return;
  if (contents.programme != nullptr)
    document.refuse(*contents.programme, 0, "the programme has no audio that can be used");
  refuse(document.file, "the ADM describes no audio that can be used");
}

}  // namespace mda::adm
