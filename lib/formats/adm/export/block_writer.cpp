#include "formats/adm/export/block_writer.hpp"

#include <fmt/compile.h>

#include "render/ear/hoa_decoder.hpp"
#include "support/text/decimals.hpp"

namespace mda::adm {
namespace {

void append_number_element(std::string& text, std::string_view element, double value, int places) {
  text.append("<").append(element).append(">");
  append_decimal(text, value, places);
  text.append("</").append(element).append(">");
}

void append_coordinate(std::string& text, std::string_view coordinate, double value) {
  text.append(R"(<position coordinate=")").append(coordinate).append(R"(">)");
  append_decimal(text, value + 0.0, 5);
  text += "</position>";
}

void append_position(std::string& text, const ear::Polar& place) {
  append_coordinate(text, "azimuth", place.azimuth);
  append_coordinate(text, "elevation", place.elevation);
  if (place.distance != 1) append_coordinate(text, "distance", place.distance);
}

void append_position(std::string& text, const Vec3& place) {
  append_coordinate(text, "X", place.x);
  append_coordinate(text, "Y", place.y);
  append_coordinate(text, "Z", place.z);
}

void append_gain(std::string& text, const Setting& setting) {
  const double gain = linear({setting.motion.gain}) * setting.scale;
  if (gain != 1) append_number_element(text, "gain", gain, 9);
}

void append_exclusion(std::string& text, RoomZones closed) {
  if (closed.none()) return;
  text += "<zoneExclusion>";
  for (const ear::Zone& zone : exclusion_of(closed)) {
    text +=
        fmt::format(R"(<zone minX="{}" maxX="{}" minY="{}" maxY="{}" minZ="{}" maxZ="{}"/>)",
                    zone.min[0], zone.max[0], zone.min[1], zone.max[1], zone.min[2], zone.max[2]);
  }
  text += "</zoneExclusion>";
}

/// For the block that follows, if its size would not give the extent back.
std::string extent_instruction(const Setting& setting, Losses& report) {
  if (setting.place) return {};
  const Motion& motion = setting.motion;
  const Extent back =
      extent_of(size_of({motion.aperture, motion.divergence}, motion.radius), motion.radius);
  if (std::abs(back.aperture - motion.aperture) + std::abs(back.divergence - motion.divergence) <=
      0.1)
    return {};
  report.add("no ADM size gives this extent at this distance, so ADM renderers play the nearest");
  return fmt::format("<?mda aperture {:.4f} divergence {:.4f}?>", motion.aperture,
                     motion.divergence);
}

}  // namespace

std::string time_text(std::uint64_t ticks) {
  const std::uint64_t seconds = ticks / 100'000;
  return fmt::format(FMT_COMPILE("{:02}:{:02}:{:02}.{:05}"), seconds / 3600, seconds / 60 % 60,
                     seconds % 60, ticks % 100'000);
}

std::string BlockWriter::add(Interval slice, const Setting& setting, Losses& report) {
  // A ramp into a lock would let the locked audio be heard, so there the gain jumps.
  const bool follows =
      open_ && open_->end == slice.begin && setting.is_locked == setting_.is_locked;
  const bool is_same = follows && setting == setting_;
  if (follows && entry_ == Entry::ramp && setting_.place && setting_.place->is_passing &&
      setting.place && setting.place->closed_zones == setting_.place->closed_zones) {
    open_->end = slice.end;
    setting_ = setting;
    return {};
  }
  const bool is_step = follows && type_ != Type::objects;
  if (is_step || (is_same && entry_ != Entry::ramp)) {
    open_->end = slice.end;
    if (is_same) return {};
    // Only Objects ramp. Others take their new values when those are due.
    if (slice.end - slice.begin > 1) report.add("a ramp in a bed, an LFE or HOA became a step");
    slice.begin = slice.end;
  }
  // MDA jumps by a ramp of one sample, which ADM's coarse times would stretch.
  const bool has_jumped = is_same && entry_ == Entry::ramp && open_->length() == 1;
  if (has_jumped) setting_ = before_;
  std::string complete = flush(report);
  open_ = slice;
  entry_ = !follows || is_step || has_jumped ? Entry::jump : is_same ? Entry::hold : Entry::ramp;
  before_ = setting_;
  setting_ = setting;
  return complete;
}

void BlockWriter::append_object_elements(std::string& body) const {
  const Motion& motion = setting_.motion;
  ear::Size size;
  if (setting_.place) {
    body += "<cartesian>1</cartesian>";
    append_position(body, setting_.place->position);
    size = setting_.place->size;
  } else {
    append_position(body, ear::Polar{-motion.azimuth, motion.elevation, motion.radius});
    size = size_of({motion.aperture, motion.divergence}, motion.radius);
  }
  append_gain(body, setting_);
  if (setting_.is_diffuse) body += "<diffuse>1</diffuse>";
  if (size.width != 0) append_number_element(body, "width", size.width, 4);
  if (size.height != 0) append_number_element(body, "height", size.height, 4);
  if (size.depth != 0) append_number_element(body, "depth", size.depth, 4);
  if (setting_.snap) {
    const double distance = lock_distance_of(*setting_.snap);
    body += std::isinf(distance)
                ? "<channelLock>1</channelLock>"
                : fmt::format(R"(<channelLock maxDistance="{:.5f}">1</channelLock>)", distance);
  }
  if (entry_ == Entry::jump) body += "<jumpPosition>1</jumpPosition>";
  if (setting_.place) append_exclusion(body, setting_.place->closed_zones);
  if (setting_.priority)
    body += fmt::format("<importance>{}</importance>", importance_of(*setting_.priority));
}

void BlockWriter::append_loudspeaker_elements(std::string& body) const {
  const Motion& motion = setting_.motion;
  const Channel* channel = setting_.channel;
  ear::Polar polar{-motion.azimuth, motion.elevation, motion.radius};
  // No wire code is exactly 30°.
  if (channel != nullptr && is_at(motion, *channel))
    polar = {-channel->azimuth.value, channel->elevation.value, motion.radius};
  if (channel != nullptr) body += fmt::format("<speakerLabel>{}</speakerLabel>", channel->name);
  if (setting_.place) {
    append_position(body, setting_.place->position);
  } else {
    append_position(body, polar);
  }
  append_gain(body, setting_);
}

void BlockWriter::append_hoa_elements(std::string& body) const {
  const int order = ear::order_of_acn(setting_.acn);
  body += fmt::format("<degree>{}</degree><order>{}</order><normalization>{}</normalization>",
                      setting_.acn - order * order - order, order, setting_.normalization);
  append_gain(body, setting_);
}

std::string BlockWriter::flush(Losses& report) {
  const Interval span = open_.value_or(Interval{});
  open_.reset();
  if (span.begin == span.end) return {};
  constexpr std::size_t usual_size = 400;
  std::string text;
  text.reserve(usual_size);
  text += "    ";
  if (type_ == Type::objects) text += extent_instruction(setting_, report);
  const std::uint64_t begin = ticks_of(span.begin, sample_rate_);
  text.append(R"(<audioBlockFormat audioBlockFormatID="AB_)").append(digits_);
  text += fmt::format(FMT_COMPILE("_{:08x}"), ++count_);
  text.append(R"(" rtime=")").append(time_text(begin - ticks_of(origin_, sample_rate_)));
  text.append(R"(" duration=")").append(time_text(ticks_of(span.end, sample_rate_) - begin));
  text += R"(">)";
  if (type_ == Type::objects) {
    append_object_elements(text);
  } else if (type_ == Type::hoa) {
    append_hoa_elements(text);
  } else {
    append_loudspeaker_elements(text);
  }
  text += "</audioBlockFormat>\n";
  return text;
}

}  // namespace mda::adm
