#include "formats/adm/export/block_writer.hpp"

#include "render/ear/hoa_decoder.hpp"

namespace mda::adm {

std::string time_text(std::uint64_t ticks) {
  const std::uint64_t seconds = ticks / 100'000;
  return fmt::format("{:02}:{:02}:{:02}.{:05}", seconds / 3600, seconds / 60 % 60, seconds % 60,
                     ticks % 100'000);
}

std::string BlockWriter::add(Interval slice, const Setting& setting, Losses& report) {
  const bool follows = open_ && open_->end == slice.begin;
  const bool is_same = follows && setting == setting_;
  const bool is_step = follows && type_ != Type::objects;
  if (is_step || (is_same && entry_ != Entry::ramp)) {
    open_->end = slice.end;
    if (is_same) return {};
    // Only Objects ramp. Others take their new values when those are due.
    if (slice.end - slice.begin > 1) report.add("a ramp in a bed, an LFE or HOA became a step");
    slice.begin = slice.end;
  }
  std::string complete = flush(report);
  open_ = slice;
  entry_ = !follows || is_step ? Entry::jump : is_same ? Entry::hold : Entry::ramp;
  setting_ = setting;
  return complete;
}

void BlockWriter::write_object(std::string& attributes, std::string& body, Losses& report) const {
  const Motion& motion = setting_.motion;
  const ear::Size size = size_of({motion.aperture, motion.divergence}, motion.radius);
  const Extent back = extent_of(size, motion.radius);
  if (std::abs(back.aperture - motion.aperture) + std::abs(back.divergence - motion.divergence) >
      0.1) {
    attributes = fmt::format(R"( mda:aperture="{:.4f}" mda:divergence="{:.4f}")", motion.aperture,
                             motion.divergence);
    report.add("no ADM size gives this extent at this distance, so ADM renderers play the nearest");
  }
  if (size.width != 0) body += fmt::format("<width>{:.4f}</width>", size.width);
  if (size.height != 0) body += fmt::format("<height>{:.4f}</height>", size.height);
  if (setting_.is_diffuse) body += "<diffuse>1</diffuse>";
  if (setting_.snap) {
    const double distance = lock_distance_of(*setting_.snap);
    body += std::isinf(distance)
                ? "<channelLock>1</channelLock>"
                : fmt::format(R"(<channelLock maxDistance="{:.5f}">1</channelLock>)", distance);
  }
  if (entry_ == Entry::jump) body += "<jumpPosition>1</jumpPosition>";
  if (setting_.priority)
    body += fmt::format("<importance>{}</importance>", importance_of(*setting_.priority));
}

std::string BlockWriter::flush(Losses& report) {
  const Interval span = open_.value_or(Interval{});
  open_.reset();
  if (span.begin == span.end) return {};
  const Motion& motion = setting_.motion;
  std::string attributes;
  std::string body;
  if (type_ == Type::hoa) {
    const int order = ear::order_of_acn(setting_.acn);
    body = fmt::format("<order>{}</order><degree>{}</degree><normalization>{}</normalization>",
                       order, setting_.acn - order * order - order, setting_.normalization);
  } else {
    if (type_ == Type::direct_speakers && setting_.channel != nullptr)
      body = fmt::format("<speakerLabel>{}</speakerLabel>", setting_.channel->name);
    body += fmt::format(R"(<position coordinate="azimuth">{:.5f}</position>)"
                        R"(<position coordinate="elevation">{:.5f}</position>)",
                        0 - motion.azimuth, motion.elevation);
    if (motion.radius != 1)
      body += fmt::format(R"(<position coordinate="distance">{:.5f}</position>)", motion.radius);
  }
  if (const double gain = linear({motion.gain}) * setting_.scale; gain != 1)
    body += fmt::format("<gain>{:.9f}</gain>", gain);
  if (type_ == Type::objects) write_object(attributes, body, report);
  const std::uint64_t begin = ticks_of(span.begin, sample_rate_);
  return fmt::format(
      R"(    <audioBlockFormat audioBlockFormatID="AB_{}_{:08x}" rtime="{}" duration="{}"{}>{})"
      "</audioBlockFormat>\n",
      digits_, ++count_, time_text(begin - ticks_of(origin_, sample_rate_)),
      time_text(ticks_of(span.end, sample_rate_) - begin), attributes, body);
}

}  // namespace mda::adm
