#include "formats/adm/export/block_writer.hpp"

#include "render/ear/hoa_decoder.hpp"

namespace mda::adm {
namespace {

std::string coordinate_element(std::string_view coordinate, double value) {
  return fmt::format(R"(<position coordinate="{}">{:.5f}</position>)", coordinate, value + 0.0);
}

std::string position_elements(const ear::Polar& place) {
  return coordinate_element("azimuth", place.azimuth) +
         coordinate_element("elevation", place.elevation) +
         (place.distance != 1 ? coordinate_element("distance", place.distance) : "");
}

std::string position_elements(const Vec3& place) {
  return coordinate_element("X", place.x) + coordinate_element("Y", place.y) +
         coordinate_element("Z", place.z);
}

std::string gain_element(const Setting& setting) {
  const double gain = linear({setting.motion.gain}) * setting.scale;
  return gain != 1 ? fmt::format("<gain>{:.9f}</gain>", gain) : "";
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
  return fmt::format("{:02}:{:02}:{:02}.{:05}", seconds / 3600, seconds / 60 % 60, seconds % 60,
                     ticks % 100'000);
}

std::string BlockWriter::add(Interval slice, const Setting& setting, Losses& report) {
  const bool follows = open_ && open_->end == slice.begin;
  const bool is_same = follows && setting == setting_;
  if (follows && entry_ == Entry::ramp && setting_.place && setting_.place->is_passing &&
      setting.place) {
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

std::string BlockWriter::object_elements() const {
  const Motion& motion = setting_.motion;
  std::string body;
  ear::Size size;
  if (setting_.place) {
    body = "<cartesian>1</cartesian>" + position_elements(setting_.place->position);
    size = setting_.place->size;
  } else {
    body = position_elements(ear::Polar{-motion.azimuth, motion.elevation, motion.radius});
    size = size_of({motion.aperture, motion.divergence}, motion.radius);
  }
  body += gain_element(setting_);
  if (setting_.is_diffuse) body += "<diffuse>1</diffuse>";
  if (size.width != 0) body += fmt::format("<width>{:.4f}</width>", size.width);
  if (size.height != 0) body += fmt::format("<height>{:.4f}</height>", size.height);
  if (size.depth != 0) body += fmt::format("<depth>{:.4f}</depth>", size.depth);
  if (setting_.snap) {
    const double distance = lock_distance_of(*setting_.snap);
    body += std::isinf(distance)
                ? "<channelLock>1</channelLock>"
                : fmt::format(R"(<channelLock maxDistance="{:.5f}">1</channelLock>)", distance);
  }
  if (entry_ == Entry::jump) body += "<jumpPosition>1</jumpPosition>";
  if (setting_.priority)
    body += fmt::format("<importance>{}</importance>", importance_of(*setting_.priority));
  return body;
}

std::string BlockWriter::loudspeaker_elements() const {
  const Motion& motion = setting_.motion;
  const Channel* channel = setting_.channel;
  ear::Polar polar{-motion.azimuth, motion.elevation, motion.radius};
  // No wire code is exactly 30°.
  if (channel != nullptr && is_at(motion, *channel))
    polar = {-channel->azimuth.value, channel->elevation.value, motion.radius};
  return (channel != nullptr ? fmt::format("<speakerLabel>{}</speakerLabel>", channel->name) : "") +
         (setting_.place ? position_elements(setting_.place->position) : position_elements(polar)) +
         gain_element(setting_);
}

std::string BlockWriter::hoa_elements() const {
  const int order = ear::order_of_acn(setting_.acn);
  return fmt::format("<degree>{}</degree><order>{}</order><normalization>{}</normalization>{}",
                     setting_.acn - order * order - order, order, setting_.normalization,
                     gain_element(setting_));
}

std::string BlockWriter::flush(Losses& report) {
  const Interval span = open_.value_or(Interval{});
  open_.reset();
  if (span.begin == span.end) return {};
  const std::string body = type_ == Type::objects ? object_elements()
                           : type_ == Type::hoa   ? hoa_elements()
                                                  : loudspeaker_elements();
  const std::uint64_t begin = ticks_of(span.begin, sample_rate_);
  return fmt::format(
      R"(    {}<audioBlockFormat audioBlockFormatID="AB_{}_{:08x}" rtime="{}" duration="{}">{})"
      "</audioBlockFormat>\n",
      type_ == Type::objects ? extent_instruction(setting_, report) : "", digits_, ++count_,
      time_text(begin - ticks_of(origin_, sample_rate_)),
      time_text(ticks_of(span.end, sample_rate_) - begin), body);
}

}  // namespace mda::adm
