#include "formats/iab/export/exporter.hpp"

#include <algorithm>

#include "flow/entity_finder.hpp"
#include "formats/iab/export/frame_packer.hpp"
#include "formats/iab/export/track_mixer.hpp"
#include "formats/iab/export/track_resampler.hpp"
#include "model/cadence.hpp"
#include "model/edit.hpp"
#include "support/text/words.hpp"

namespace mda::iab {
namespace {

bool allows(Delivery delivery, const Rate& rate) {
  return !rate.has_sequence() && (delivery == Delivery::imf || rate.dlc_blocks != 0);
}

std::optional<Rate> allowed_rate(Delivery delivery, FrameRate wanted) {
  for (const Rate& rate : all_rates()) {
    if (is_same_rate(rate.frames, wanted) && wanted.denominator != 0 && allows(delivery, rate))
      return rate;
  }
  return std::nullopt;
}

const char* purpose_of(Delivery delivery) {
  return delivery == Delivery::imf ? "IMF" : "cinema";
}

[[noreturn]] void refuse_frame_rate(Delivery delivery, FrameRate wanted) {
  std::string list;
  for (const Rate& rate : all_rates()) {
    if (allows(delivery, rate))
      list += (list.empty() ? "" : ", ") + frame_rate_in_words(rate.frames);
  }
  bad_usage(fmt::format("IAB for {} cannot have {} frames a second; its rates are {}",
                        purpose_of(delivery), frame_rate_in_words(wanted), list));
}

/// Plays a flow of frames into a TrackMixer.
class VoicePlayer : public FrameConsumer {
 public:
  VoicePlayer(const Timing& timing, std::uint32_t input_rate, const TrackPlan& plan,
              const std::vector<std::string>& selections, const std::string& output_name,
              TrackFrameSink sink = {})
      : finder("--select", selections, true),
        mixer(timing, input_rate, plan, output_name, losses, std::move(sink)),
        input_rate_(input_rate),
        output_name_(output_name) {}

  void start_program(std::size_t index, const Frame& first) override {
    if (first.sample_rate != input_rate_) {
      refuse(output_name_,
             fmt::format("another programme starts at {:.6f} s, at another sample rate, and IAB "
                         "has one rate; pick it with --start and --duration",
                         static_cast<double>(mixer.now()) / input_rate_));
    }
    if (index != 0)
      losses.add("another programme was joined to the first", static_cast<std::uint32_t>(index));
    finder.forget_matches();
    mixer.start_program();
  }

  void frame(const Frame& frame) override {
    count_dropped_metadata(frame);
    finder.search(frame);
    Selection selection;
    for (const std::uint32_t id : finder.ids_by_request()) selection.select(id);
    planner_.start_frame(frame, selection);
    std::uint16_t left = frame.duration;
    for (const Slice& slice : frame.slices) {
      if (slice.unparsed != nullptr) losses.add(unknown_data_lost);
      const std::uint16_t duration = std::min(slice.duration, left);
      mixer.play(planner_.voices_of(slice), duration);
      left -= duration;
    }
    if (left != 0) gap(left);
  }

  void gap(std::uint64_t samples) override { mixer.play({}, samples); }
  void packet(const UnknownPacket& /*packet*/) override { losses.add(unknown_data_lost); }

  EntityLosses losses;
  EntityFinder finder;
  TrackMixer mixer;

 private:
  void count_dropped_metadata(const Frame& frame) {
    if (frame.unparsed != nullptr || has_foreign_extension(frame.extensions)) {
      losses.add(unknown_data_lost);
    } else if (find_extension<UnknownExtension>(frame.extensions) != nullptr) {
      losses.add("the names of the programme and its contents were dropped");
    }
    const auto* program = find_extension<ProgramExtension>(frame.extensions);
    if (program != nullptr &&
        (!program->loudness.empty() || program->target_loudness || program->drc))
      losses.add(loudness_lost);
  }

  VoicePlanner planner_{losses};
  std::uint32_t input_rate_;
  std::string output_name_;
};

/// The bed may never change, and in Dolby's profile for IMF nor may the number of objects. So both
/// are chosen from a dry run: of the whole programme if that is possible, and else of its start.
TrackPlan plan_after(const TrackMixer& dry_run, bool is_whole, std::size_t limit) {
  const SpeakerSet used = dry_run.speakers_used() & widest_bed;
  const std::size_t objects = dry_run.objects_used();
  const bool needs_5_1 = (used & ~bed_7_1_2).any();
  const SpeakerSet full_bed = needs_5_1 ? widest_bed : bed_7_1_2;
  const auto plan_with = [&](SpeakerSet bed) {
    const std::size_t room = limit - bed.count();
    return TrackPlan{bed, std::min(objects, room), room};
  };
  if (is_whole && !dry_run.first_overflow()) {
    const SpeakerSet usual_bed = needs_5_1 && (used & ~bed_5_1).none() ? bed_5_1 : full_bed;
    if (usual_bed.count() + objects <= limit) return plan_with(usual_bed);
    if (used.count() + objects <= limit) return plan_with(used);
  }
  return plan_with(full_bed);
}

class FrameExporter : public Writer {
 public:
  FrameExporter(Delivery delivery, const OutputName& output, const WriteSettings& settings,
                const std::function<std::optional<FrameRate>()>& video_rate, double skipped_seconds,
                Log& log)
      : delivery_(delivery),
        settings_(settings),
        skipped_seconds_(skipped_seconds),
        log_(log),
        output_(output) {
    if (settings.frame_rate) {
      rate_ = allowed_rate(delivery, *settings.frame_rate);
      if (!rate_) refuse_frame_rate(delivery, *settings.frame_rate);
    } else if (video_rate) {
      follow_rate(video_rate());
    }
  }

  void look_ahead(FrameSource& source) override {
    Log quiet = log_.progress_only();
    is_looking_ahead_ = true;
    source.play(*this, {quiet, Audio::unwanted});
    is_looking_ahead_ = false;
    if (player_) plan_ = plan_after(player_->mixer, true, track_limit(timing_));
    player_.reset();
  }

  void start_program(std::size_t index, const Frame& first) override {
    if (!player_) start(first);
    player_->start_program(index, first);
  }
  void frame(const Frame& frame) override { player_->frame(frame); }
  void gap(std::uint64_t samples) override {
    if (player_) player_->gap(samples);
  }
  void packet(const UnknownPacket& packet) override {
    if (player_) player_->packet(packet);
  }

  std::string finish() override {
    if (!player_ || player_->mixer.now() == 0) refuse(output_.name(), "there is nothing to export");
    if (const auto missing = player_->finder.describe_missing()) refuse(output_.name(), *missing);
    TrackMixer& mixer = player_->mixer;
    const std::uint64_t padding = mixer.finish() * timing_.sample_rate / input_rate_;
    if (resampler_) resampler_->finish();
    packer_->finish(log_);
    player_->losses.write_to(log_, output_.name());
    if (const std::optional<std::uint64_t> time = mixer.first_overflow()) {
      log_.warn(fmt::format(
          "{}: IAB holds {} objects beside this bed, and more first play at {}; those that start "
          "last are mixed into the bed",
          output_.name(), plan_->most_objects,
          clock_time(static_cast<double>(*time) / input_rate_)));
    }
    if (padding != 0)
      note(fmt::format("the last frame was filled up with {} of silence",
                       counted(padding, "sample")));
    log_.approve();
    output_.commit();
    const auto samples = static_cast<double>(output_.frames() * timing_.frame_size());
    return fmt::format("{}: IAB for {}, {} and {}, {} at {} Hz, {} at {} fps, {}", output_.name(),
                       purpose_of(delivery_), counted(plan_->bed.count(), "bed channel"),
                       counted(std::max(plan_->objects, mixer.objects_used()), "object"),
                       clock_time(samples / timing_.sample_rate), timing_.sample_rate,
                       counted(output_.frames(), "frame"), frame_rate_in_words(timing_.rate.frames),
                       size_in_words(output_.size()));
  }

 private:
  void note(const std::string& text) { log_.note(output_.name() + ": " + text); }

  void follow_rate(std::optional<FrameRate> own) {
    if (own) rate_ = allowed_rate(delivery_, *own);
    std::string choice = "the input has no frame rate, so this has 24 frames a second";
    if (rate_) {
      choice = fmt::format("this has {} frames a second, as the input does",
                           frame_rate_in_words(rate_->frames));
    } else if (own) {
      choice = fmt::format("IAB for {} lacks the input's {} frames a second, so this has 24",
                           purpose_of(delivery_), frame_rate_in_words(*own));
    }
    note(choice + "; if the picture has another rate, give --frame-rate");
    if (!rate_) rate_ = all_rates().front();
  }

  void start(const Frame& first) {
    constexpr std::uint32_t lowest_rate = 1000;
    constexpr std::uint32_t highest_rate = 768000;
    input_rate_ = first.sample_rate;
    if (input_rate_ < lowest_rate || input_rate_ > highest_rate)
      refuse(output_.name(),
             fmt::format("{} Hz cannot be brought to IAB's 48 or 96 kHz", input_rate_));
    if (!rate_) rate_ = allowed_rate(delivery_, {input_rate_, first.duration});
    timing_ = {rate_.value_or(all_rates().front()), input_rate_ < 88200 ? 48000U : 96000U};

    const std::size_t limit = track_limit(timing_);
    if (!plan_) {
      make_player({widest_bed, 0, limit}, {});
      if (is_looking_ahead_) return;
      player_->frame(first);
      plan_ = plan_after(player_->mixer, false, limit);
    }
    if (first.offset > to_samples(skipped_seconds_, input_rate_) + 1) {
      log_.warn(fmt::format("{}: IAB has no timestamps, so the start time of {} was dropped",
                            output_.name(),
                            clock_time(static_cast<double>(first.offset) / input_rate_)));
    }
    packer_ = std::make_unique<FramePacker>(delivery_, timing_, settings_.threads, output_);
    TrackFrameSink sink = [this](TrackFrame frame) { packer_->add(std::move(frame)); };
    if (input_rate_ != timing_.sample_rate) {
      note(fmt::format("the audio was resampled from {} Hz to {} Hz", input_rate_,
                       timing_.sample_rate));
      resampler_ = std::make_unique<TrackResampler>(input_rate_, timing_, std::move(sink));
      sink = [this](TrackFrame frame) { resampler_->add(std::move(frame)); };
    }
    make_player(*plan_, std::move(sink));
  }

  void make_player(const TrackPlan& plan, TrackFrameSink sink) {
    player_ = std::make_unique<VoicePlayer>(
        timing_, input_rate_, plan, settings_.playback.selections, output_.name(), std::move(sink));
  }

  Delivery delivery_;
  const WriteSettings& settings_;
  double skipped_seconds_;
  Log& log_;
  FrameOutput output_;
  std::optional<Rate> rate_;
  std::uint32_t input_rate_ = 0;
  Timing timing_;
  bool is_looking_ahead_ = false;
  std::optional<TrackPlan> plan_;
  std::unique_ptr<FramePacker> packer_;
  std::unique_ptr<TrackResampler> resampler_;
  std::unique_ptr<VoicePlayer> player_;
};

}  // namespace

std::unique_ptr<Writer> exporter(Delivery delivery, const OutputName& output,
                                 const WriteSettings& settings,
                                 const std::function<std::optional<FrameRate>()>& video_rate,
                                 double skipped_seconds, Log& log) {
  return std::make_unique<FrameExporter>(delivery, output, settings, video_rate, skipped_seconds,
                                         log);
}

}  // namespace mda::iab
