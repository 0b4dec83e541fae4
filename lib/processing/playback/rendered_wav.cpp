#include "processing/playback/rendered_wav.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "model/channels.hpp"
#include "render/layouts.hpp"

namespace mda {
namespace {

OutputName with_checked_suffix(const OutputName& output) {
  constexpr std::string_view others[] = {".aac", ".aif", ".aiff", ".caf", ".flac",
                                         ".m4a", ".mp3", ".ogg",  ".opus"};
  const std::string suffix = lowered(std::filesystem::path(output.path).extension().string());
  if (std::ranges::contains(others, suffix)) {
    bad_usage(printable(output.path) +
              ": a render is always WAV; for another format, pipe -o - to its encoder");
  }
  return output;
}

}  // namespace

RenderedWav::RenderedWav(const OutputName& output, const Layout& layout,
                         const PlaybackSettings& settings, std::string input_name, Log& log)
    : input_name_(std::move(input_name)),
      layout_name_(layout.name),
      log_(log),
      file_(with_checked_suffix(output)) {
  file_.expect_binary();
  const StandardLayout* standard = settings.speakers_file ? nullptr : layout_called(layout.name);
  format_.channels = layout.kind == Layout::Kind::binaural ? 2 : channel_count(layout);
  format_.samples = settings.samples;
  format_.channel_mask = standard != nullptr ? standard->wav_mask : 0;
  // Without a mask, eight channels would be taken for 7.1, whatever they are.
  if (standard == nullptr || standard->wav_mask != 0) return;
  for (const Channel* channel : standard->channels()) format_.track_names.push_back(channel->name);
}

void RenderedWav::expect(const Clock& clock, std::uint64_t offset) {
  if (!wav_) {
    format_.sample_rate = clock.rate();
    format_.time_reference = offset;
    wav_.emplace(file_, format_);
  }
  if (clock.rate() == format_.sample_rate) return;
  refuse(input_name_,
         fmt::format("at {:.6f} s the sample rate changes from {} Hz to {} Hz, and a WAV file has "
                     "one rate; split the stream there",
                     clock.seconds(), format_.sample_rate, clock.rate()));
}

void RenderedWav::write(const Bus& bus, const Bus* fine, Interval part) {
  lanes_.clear();
  fine_lanes_.clear();
  for (std::size_t i = 0; i < bus.lane_count(); ++i) {
    lanes_.push_back(&bus.lane(i)[part.begin]);
    if (fine != nullptr) fine_lanes_.push_back(&fine->lane(i)[part.begin]);
  }
  wav_->write(lanes_, fine_lanes_, part.length());
}

std::string RenderedWav::finish() {
  if (!wav_) refuse(input_name_, "there are no frames to render");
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
