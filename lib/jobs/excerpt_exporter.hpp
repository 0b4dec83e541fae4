#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "formats/adm/diffuse_filter.hpp"
#include "formats/stream/reframer.hpp"
#include "formats/timeline/exporter.hpp"

namespace mda {

/// Exports a range of a stream, and enough around it for ramps and filters to be as in the whole.
class ExcerptExporter : public FrameConsumer {
 public:
  using Make = std::function<std::unique_ptr<Exporter>()>;

  ExcerptExporter(TimeRange range, Make make)
      : range_(range), samples_(range), make_(std::move(make)), exporter_(make_()) {}

  void frame(const Frame& frame) override {
    const bool is_another =
        sample_rate_ != 0 && (frame.program_uri != programme_ || frame.sample_rate != sample_rate_);
    if (is_another && now_ >= wanted_.end) is_done_ = true;
    if (is_done_) return;
    const bool has_begun = now_ > wanted_.begin;
    wanted_ = samples_.at(now_, frame.sample_rate);
    if (is_another && !has_begun) {
      programme_start_ = now_;
      if (std::exchange(origin_, std::nullopt)) {
        exporter_.reset();
        exporter_ = make_();
      }
    }
    programme_ = frame.program_uri;
    sample_rate_ = frame.sample_rate;
    if (now_ + frame.duration + margin > wanted_.begin) {
      catch_up();
      exporter_->frame(frame);
      exported_ = now_ + frame.duration;
    }
    now_ += frame.duration;
  }

  void gap(std::uint64_t samples) override { now_ += samples; }
  void packet(const UnknownPacket& packet) override { exporter_->packet(packet); }

  [[nodiscard]] bool is_done() const override {
    return is_done_ || (now_ > margin && now_ - margin >= wanted_.end);
  }

  /// Returns where the range lies in what was written.
  TimeRange finish(const std::string& name) {
    if (!origin_ && !range_.is_everything())
      refuse(name, "--start and --duration leave nothing of the programme");
    if (origin_) catch_up();
    exporter_->finish();
    const double rate = sample_rate_;
    TimeRange range{static_cast<double>(wanted_.begin - origin_.value_or(0)) / rate};
    if (range_.duration) range.duration = static_cast<double>(wanted_.end - wanted_.begin) / rate;
    return range;
  }

 private:
  static constexpr std::uint64_t margin = max_frame_duration + adm::DiffuseFilter::max_block;
  /// Whole blocks of the filter, and whole steps of ADM's clock.
  static constexpr std::uint64_t grid = 3 * adm::DiffuseFilter::max_block;

  void catch_up() {
    if (!origin_) {
      // A programme is rounded alike wherever it lies in the stream.
      const std::uint64_t first = std::min(now_, wanted_.begin);
      origin_ = exported_ = first - (first - programme_start_) % grid;
    }
    const std::uint64_t end = is_done() ? std::max(exported_, wanted_.end) : now_;
    exporter_->gap(end - exported_);
  }

  TimeRange range_;
  SampleRange samples_;
  Make make_;
  std::unique_ptr<Exporter> exporter_;
  std::string programme_;
  std::uint64_t programme_start_ = 0;
  std::uint32_t sample_rate_ = 0;
  Interval wanted_{0, for_ever};
  std::optional<std::uint64_t> origin_;  ///< Of the export, in the stream.
  std::uint64_t exported_ = 0;
  std::uint64_t now_ = 0;
  bool is_done_ = false;
};

}  // namespace mda
