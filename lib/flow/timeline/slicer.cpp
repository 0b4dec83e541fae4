#include "flow/timeline/slicer.hpp"

#include <algorithm>
#include <deque>
#include <utility>

#include "flow/timeline/frame_maker.hpp"
#include "model/cadence.hpp"
#include "support/relay.hpp"
#include "support/system.hpp"

namespace mda {
namespace {

/// The frames of a timeline, one after another.
class FrameGrid {
 public:
  explicit FrameGrid(const Timeline& timeline)
      : first_sizes_(timeline.first_frame_sizes),
        cadence_(timeline.frame_rate.value_or(FrameRate{}), timeline.pcm.sample_rate) {}

  Interval next() {
    const std::uint64_t begin = end_;
    end_ += count_ < first_sizes_.size() ? first_sizes_[count_] : cadence_.next();
    ++count_;
    return {begin, end_};
  }

  /// Goes on to the frame that holds the sample.
  Interval skip_to(std::uint64_t sample) {
    Interval frame = next();
    while (frame.end <= sample) frame = next();
    return frame;
  }

 private:
  const std::vector<std::uint16_t>& first_sizes_;
  Cadence cadence_;
  std::uint64_t count_ = 0;
  std::uint64_t end_ = 0;
};

/// When a programme ends: at its stated duration, or else with its last fragment.
class ProgramEnd {
 public:
  explicit ProgramEnd(const Timeline& timeline) : known_(timeline.duration.value_or(0)) {
    if (!timeline.duration) add(timeline.parts);
  }

  /// The programme lasts at least this long.
  [[nodiscard]] std::uint64_t known() const { return known_; }

  /// `for_ever` until every take of unknown length has ended.
  std::uint64_t get(const TakeReader& takes) {
    while (!open_ended_.empty() && takes.end_of(open_ended_.back()) != for_ever) {
      known_ = std::max(known_, takes.end_of(open_ended_.back()));
      open_ended_.pop_back();
    }
    return open_ended_.empty() ? known_ : for_ever;
  }

 private:
  void add(const std::vector<Part>& parts) {
    for (const Part& part : parts) {
      add(part.members);
      if (source_of(part.entity) == nullptr) continue;
      known_ = std::max(known_, part.end.value_or(part.start));
      if (!part.end && part.track) open_ended_.push_back(part.track->take);
    }
  }

  std::uint64_t known_;
  std::vector<std::size_t> open_ended_;
};

std::size_t count_animated(const std::vector<Part>& parts) {
  std::size_t count = 0;
  for (const Part& part : parts)
    count += count_animated(part.members) + (part.animations.empty() ? 0 : 1);
  return count;
}

/// A second thread makes the frames while the first reads audio and serves the consumer. That pays
/// only for many moving parts, and works only if the ends of all takes are known.
bool is_worth_a_thread(const Timeline& timeline) {
  constexpr std::size_t many = 16;
  return timeline.can_play_twice && count_animated(timeline.parts) >= many &&
         std::all_of(timeline.takes.begin(), timeline.takes.end(),
                     [](const Take& take) { return take.length.has_value(); });
}

/// One playing of a timeline.
class SlicerPass {
 public:
  SlicerPass(const Timeline& timeline, const Slicing& slicing, const Pass& pass)
      : timeline_(timeline),
        pass_(pass),
        grid_(timeline),
        program_end_(timeline),
        takes_(timeline, pass.audio, pass.log),
        maker_(timeline, slicing.slice_size, pass, takes_),
        next_(grid_.skip_to(pass.start.clock.now())),
        threads_(!pass.is_outline && is_worth_a_thread(timeline) ? slicing.threads : 1) {}

  void play(FrameConsumer& consumer) {
    std::deque<FrameInHand> hands;
    const auto make = [&](std::size_t slot) { maker_.make(hands[slot]); };
    const auto give = [&](std::size_t slot) {
      if (consumer.is_done()) return;
      consumer.frame(hands[slot].frame);
      if (end_ < for_ever) pass_.log.progress(hands[slot].span.end, end_);
    };
    Relay relay(threads_, make, give);
    hands.resize(relay.slot_count());
    if (timeline_.spares_silence) takes_.read(next_, audio_ahead_);
    while (true) {
      FrameInHand& hand = hands[relay.free_slot()];
      if (consumer.is_done() || !read_next(hand)) break;
      relay.submit();
    }
    relay.finish();
  }

 private:
  /// False at the programme's end.
  bool read_next(FrameInHand& hand) {
    throw_if_stopped();
    hand.span = next_;
    next_ = grid_.next();
    if (timeline_.spares_silence) {
      std::swap(hand.audio, audio_ahead_);
      takes_.read(next_, audio_ahead_);
      note_what_sounds_next(hand);
    } else {
      takes_.read(hand.span, hand.audio);
    }
    end_ = program_end_.get(takes_);
    if (end_ == 0) refuse(timeline_.name, "there is no audio to encode");
    hand.span.end = std::min(hand.span.end, end_);
    return hand.span.begin < end_;
  }

  void note_what_sounds_next(FrameInHand& hand) const {
    hand.sounds_next.resize(timeline_.takes.size());
    for (std::size_t take = 0; take < timeline_.takes.size(); ++take) {
      std::vector<bool>& sounds = hand.sounds_next[take];
      sounds.resize(timeline_.takes[take].channels);
      for (std::size_t channel = 0; channel < sounds.size(); ++channel)
        sounds[channel] = !audio_ahead_.samples({take, channel}).empty();
    }
  }

  const Timeline& timeline_;
  const Pass& pass_;
  FrameGrid grid_;
  ProgramEnd program_end_;
  std::uint64_t end_ = for_ever;
  TakeReader takes_;
  FrameMaker maker_;
  Interval next_;
  FrameAudio audio_ahead_;  ///< Of `next_`, if the timeline spares silence.
  unsigned threads_;
};

class TimelineSource : public FrameSource {
 public:
  TimelineSource(Timeline timeline, const Slicing& slicing)
      : timeline_(std::move(timeline)), slicing_(slicing) {
    check_frame_rate(timeline_.frame_rate.value_or(FrameRate{}), timeline_.pcm.sample_rate);
    if (!timeline_.program_uri) timeline_.program_uri = fresh_uuid_urn();
  }

  [[nodiscard]] StartPoint find(double seconds) override {
    if (!timeline_.can_play_twice) return {};
    StartPoint start;
    start.clock.set_rate(timeline_.pcm.sample_rate);
    const std::uint64_t last = std::max<std::uint64_t>(ProgramEnd(timeline_).known(), 1) - 1;
    const std::uint64_t sample = std::min(start.clock.sample_at(seconds), last);
    start.clock.advance(FrameGrid(timeline_).skip_to(sample).begin);
    return start;
  }
  [[nodiscard]] bool can_play_twice() const override { return timeline_.can_play_twice; }

 private:
  void produce(FrameConsumer& consumer, const Pass& pass) override {
    SlicerPass(timeline_, slicing_, pass).play(consumer);
  }

  Timeline timeline_;
  Slicing slicing_;
};

}  // namespace

SourcePointer sliced(Timeline timeline, const Slicing& slicing) {
  return std::make_unique<TimelineSource>(std::move(timeline), slicing);
}

void check_frame_rate(FrameRate rate, std::uint32_t sample_rate) {
  if (!Cadence(rate, sample_rate).is_usable())
    bad_usage("that frame rate does not give frames of 1 to 65535 samples");
}

}  // namespace mda
