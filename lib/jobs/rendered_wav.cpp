#include "jobs/rendered_wav.hpp"

#include <algorithm>
#include <cmath>

#include "formats/text/words.hpp"
#include "model/channels.hpp"

namespace mda {

void RenderedWav::open(std::uint32_t sample_rate, std::size_t channels,
                       const std::string& layout_name) {
  const StandardLayout* standard = job_.speakers ? nullptr : layout_called(layout_name);
  layout_name_ = layout_name;
  format_ = {sample_rate, channels, job_.format, standard != nullptr ? standard->wav_mask : 0};
  wav_.emplace(file_, format_);
  // The end is rounded as a time, not as a length, so that consecutive ranges meet exactly.
  const TimeRange& range = job_.range;
  range_ = {to_samples(range.start, sample_rate),
            range.duration ? to_samples(range.start + *range.duration, sample_rate) : for_ever};
}

void RenderedWav::write(std::uint64_t time, const Bus& bus, const Bus* fine) {
  const std::uint64_t begin = std::max(time, range_.begin);
  const std::uint64_t end = std::min(time + bus.samples(), range_.end);
  if (begin >= end) return;
  lanes_.clear();
  fine_lanes_.clear();
  for (std::size_t i = 0; i < bus.lane_count(); ++i) {
    lanes_.push_back(&bus.lane(i)[begin - time]);
    if (fine != nullptr) fine_lanes_.push_back(&fine->lane(i)[begin - time]);
  }
  wav_->write(lanes_, fine_lanes_, end - begin);
}

std::string RenderedWav::finish(const std::string& input_name) {
  if (!wav_ || (wav_->length() == 0 && !job_.range.is_everything()))
    refuse(input_name, "--start and --duration leave nothing of the programme");
  if (wav_->clipped() != 0) {
    log_.warn(fmt::format("{}: {} clipped, by up to {:.1f} dB; --format f32 keeps them",
                          file_.name(), counted(wav_->clipped(), "sample"),
                          20 * std::log10(wav_->peak())));
  }
  wav_->finish();
  log_.approve();
  file_.commit();
  return fmt::format("{}: {} ({}), {} at {} Hz, {}", file_.name(), layout_name_,
                     counted(format_.channels, "channel"),
                     clock_time(static_cast<double>(wav_->length()) / format_.sample_rate),
                     format_.sample_rate, size_in_words(file_.size()));
}

}  // namespace mda
