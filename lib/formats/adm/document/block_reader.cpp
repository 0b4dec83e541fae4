#include "formats/adm/document/block_reader.hpp"

#include "support/text/words.hpp"

namespace mda::adm {
namespace {

/// Times that were each rounded to five decimals can miss each other by this much.
constexpr double rounding_slack = 10.05e-6;
constexpr double far_away = 1e6;

float single(double value) {
  return static_cast<float>(value);
}

}  // namespace

void BlockReader::add_position(const Tag& tag) {
  const std::size_t axis = tag.coordinate();
  const double limit = axis == 0 ? 360 : axis == 1 ? 90 : far_away;
  const double value = tag.value(axis == 2 ? 0 : -limit, limit);
  if (const std::optional<bool> is_upper = tag.is_upper_bound()) {
    (*is_upper ? details_.max : details_.min)[axis % 3] = value;
    return;
  }
  coordinates_[axis] = value;
  const std::optional<std::string_view> edge = tag.get("screenEdgeLock");
  if (!edge) return;
  if (*edge == "left" || *edge == "right") {
    details_.edge_lock.horizontal = *edge == "left" ? 1 : -1;
  } else if (*edge == "top" || *edge == "bottom") {
    details_.edge_lock.vertical = *edge == "top" ? 1 : -1;
  } else {
    tag.refuse("screenEdgeLock is " + shown(*edge) + ", and must be left, right, top or bottom");
  }
}

void BlockReader::add_zone(const Tag& tag) {
  const auto bound = [&tag](std::string_view key) {
    const std::optional<double> value = tag.number(key, -720, 720);
    if (!value) tag.refuse(fmt::format("a zone lacks {}", key));
    return *value;
  };
  details_.zones.push_back(tag.get("minX")
                               ? ear::Zone{true,
                                           {bound("minX"), bound("minY"), bound("minZ")},
                                           {bound("maxX"), bound("maxY"), bound("maxZ")}}
                               : ear::Zone{false,
                                           {bound("minAzimuth"), bound("minElevation")},
                                           {bound("maxAzimuth"), bound("maxElevation")}});
}

void BlockReader::add_coefficient(const Tag& tag) {
  channel_.coefficients.push_back(
      {.input = tag.ref(),
       .gain = tag.get("gain") ? tag.gain("gain") : 1,
       .delay = tag.number("delay", -far_away, far_away).value_or(0),
       .phase = tag.number("phase", -360, 360).value_or(0),
       .is_variable = tag.get("gainVar") || tag.get("delayVar") || tag.get("phaseVar")});
}

void BlockReader::add(const Tag& tag) {
  const std::string_view name = tag.name;
  if (name == "position") {
    add_position(tag);
  } else if (name == "cartesian") {
    is_flagged_cartesian_ = tag.is_set();
  } else if (name == "jumpPosition") {
    if (tag.is_set()) jump_length_ = tag.time("interpolationLength").value_or(0);
  } else if (name == "gain") {
    values_.gain = single(tag.gain());
  } else if (name == "width" || name == "height") {
    (name == "width" ? values_.width : values_.height) = single(tag.value(0, 360));
  } else if (name == "depth") {
    values_.depth = single(tag.value(0, far_away));
  } else if (name == "diffuse") {
    values_.diffuse = single(tag.value(0, 1));
  } else if (name == "importance") {
    values_.importance = static_cast<std::uint8_t>(tag.integer("", 0, 10).value_or(10));
  } else if (name == "channelLock") {
    if (tag.is_set())
      details_.lock_distance = tag.number("maxDistance", 0, far_away).value_or(unending);
  } else if (name == "objectDivergence") {
    details_.divergence = {tag.value(0, 1),
                           tag.number("azimuthRange", 0, 180).value_or(is_version_2_ ? 0 : 45),
                           tag.number("positionRange", 0, far_away).value_or(0)};
  } else if (name == "screenRef") {
    details_.screen_ref = tag.is_set();
  } else if (name == "zone") {
    add_zone(tag);
  } else if (name == "coefficient") {
    add_coefficient(tag);
  } else if (name == "outputChannelFormatIDRef" || name == "outputChannelIDRef") {
    channel_.output = tag.ref();
  } else if (name == "speakerLabel") {
    details_.labels.emplace_back(tag.text);
    // Only its label marks the LFE of a Dolby bed, and the EAR knows only the labels of BS.2051.
    const Channel* dolby = tag.text.starts_with("RC_") ? channel_with_label(tag.text) : nullptr;
    if (dolby != nullptr && dolby->is_lfe()) details_.labels.emplace_back(dolby->name);
  } else if (name == "order" || name == "degree") {
    (name == "order" ? details_.order : details_.degree) = tag.integer("", -1000, 1000);
  } else if (name == "normalization") {
    details_.normalization = tag.text;
  } else if (name != "zoneExclusion" && channel_.type != Type::matrix &&
             parse_number(tag.text) != 0.0) {
    const bool is_known = name == "nfcRefDist" || name == "equation" || name == "headLocked" ||
                          name == "headphoneVirtualise";
    repairs_.add(fmt::format("a block's {} was ignored", is_known ? name : "unknown element"));
  }
}

void BlockReader::settle_position(const Tag& block) {
  const auto& [azimuth, elevation, distance, x, y, z] = coordinates_;
  const bool is_polar = azimuth || elevation || distance;
  values_.is_cartesian = x || y || z;
  if (is_polar && (values_.is_cartesian || is_flagged_cartesian_))
    block.refuse("the block is both polar and Cartesian");
  if (values_.is_cartesian) {
    if (!x || !y) block.refuse("the position lacks X or Y");
    if (!is_flagged_cartesian_ && channel_.type == Type::objects)
      repairs_.add("a position in X, Y and Z lacks the cartesian flag, and was read as Cartesian");
    values_.position = {single(*x), single(*y), single(z.value_or(0))};
  } else if (azimuth) {
    values_.position = {single(*azimuth), single(elevation.value_or(0)),
                        single(distance.value_or(1))};
  } else {
    for (const std::string& label : details_.labels) {
      const Channel* named = is_polar ? nullptr : channel_with_label(label);
      if (named == nullptr) continue;
      values_.position = {-named->azimuth.value, named->elevation.value, 1};
      details_.labels.emplace_back(named->name);
      return;
    }
    block.refuse(is_polar ? "the position lacks its azimuth"
                          : "the block has no position, and no label of a known loudspeaker");
  }
}

Block BlockReader::timed(const Tag& block) {
  Block* before = channel_.blocks.empty() ? nullptr : &channel_.blocks.back();
  const std::optional<double> rtime = block.time("rtime");
  const std::optional<double> duration = block.time("duration");
  if (rtime.has_value() != duration.has_value())
    repairs_.add(
        "a block has only one of rtime and duration, and got the other from its neighbours");
  double start = rtime.value_or(0);
  if (!rtime && before != nullptr) start = before->end < unending ? before->end : before->start;
  const double end = start + duration.value_or(unending);

  bool follows = false;
  if (before != nullptr) {
    if (start < before->start - rounding_slack)
      block.refuse("the block starts earlier than the one before it");
    start = std::max(start, before->start);
    follows = start <= before->end + rounding_slack;
    if (start < before->end - rounding_slack && (before->end < unending || !rtime))
      repairs_.add("a block overlaps the next, and was cut short");
    if (follows) {
      before->target = before->target == before->end && before->target != before->start
                           ? start
                           : std::min(before->target, start);
      before->end = start;
    }
  }
  Block result{start, start, std::max(start, end)};
  if (!follows || channel_.type != Type::objects) return result;
  result.target = std::min(start + jump_length_.value_or(unending), result.end);
  if (jump_length_ && start + *jump_length_ > result.end + rounding_slack)
    repairs_.add("a ramp is longer than its block, and was shortened");
  return result;
}

void BlockReader::finish(const Tag& block) {
  if (channel_.type == Type::objects || channel_.type == Type::direct_speakers)
    settle_position(block);
  if (const std::optional<double> aperture = block.number("aperture", 0, 180))
    details_.mda_extent = {single(*aperture),
                           single(block.number("divergence", 0, 180).value_or(0))};
  if (channel_.details.empty() || !(channel_.details.back() == details_))
    channel_.details.push_back(std::move(details_));
  values_.details = static_cast<std::uint32_t>(channel_.details.size() - 1);
  Block result = timed(block);
  result.values = values_;
  channel_.blocks.push_back(result);
}

void finish_channel(ChannelFormat& channel) {
  if (!channel.blocks.empty() && channel.blocks.back().target == unending)
    channel.blocks.back().target = channel.blocks.back().start;
  if (channel.type == Type::objects && channel.is_low_passed()) {
    for (Block& block : channel.blocks) block.values.diffuse = 0;  // Tech 3388, 7.3.1.
  }
  if (channel.type != Type::binaural) return;
  // From here on it is a stereo channel. Only its name says which ear it is for.
  const bool is_right = lowered(channel.name).find("right") != std::string::npos;
  if (channel.blocks.empty()) channel.blocks.emplace_back();
  channel.details = {{.labels = {is_right ? "M-030" : "M+030"}}};
  for (Block& block : channel.blocks)
    block.values = {.position = {is_right ? -30.0F : 30.0F, 0, 1}, .gain = block.values.gain};
}

}  // namespace mda::adm
