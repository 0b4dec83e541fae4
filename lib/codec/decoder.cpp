// The Decoder: finds frames in a stream that may be damaged, and keeps time across the damage.
//
// Every decision depends on the bytes alone, never on how they were cut: a step that lacks bytes
// asks for more and is taken again.
#include <algorithm>
#include <utility>

#include "codec/frame_parser.hpp"
#include "codec/framing.hpp"
#include "codec/input_window.hpp"
#include "codec/overrun_search.hpp"
#include "codec/rules.hpp"
#include "codec/sink_guard.hpp"
#include "codec/wire.hpp"
#include "mda/codec.hpp"

namespace mda {

class Decoder::State {
 public:
  explicit State(const DecoderSettings& settings)
      : sink(settings.diagnostics),
        input(settings.limits.frame_bytes + max_reach_beyond, settings.limits.preallocate,
              settings.first_byte),
        limits_(settings.limits),
        reporter_(sink.guarded(settings).diagnostics,
                  settings.validate ? Reporter::Mode::validating : Reporter::Mode::playing),
        parser_(settings, reporter_) {
    start_at(settings.first_byte, settings.first_byte != 0);
  }

  void push(Bytes piece) {
    if (piece.empty()) return;
    if (has_ended_) {
      begin_reports();
      reporter_.report(rule::pushed_after_end);
    }
    if (input.unused() != 0) {
      // The caller may have freed the old piece by now, so it cannot be copied.
      begin_reports();
      reporter_.report(rule::pushed_too_soon, {{}, input.unused() + input.held()});
      input.reset(input.position() + input.held() + input.unused());
      lost_since_ = lost_since_.value_or(input.position());
      attempt_ = {};
      unknown_bytes_ = 0;
    }
    input.lend(piece);
  }

  void reset(std::uint64_t first_byte) {
    input.reset(first_byte);
    reporter_.mute(true);  // A programme that was left early has not been seen whole.
    parser_.finish();
    start_at(first_byte, true);
  }

  Step next() {
    if (is_frame_due_) return deliver_frame();
    while (true) {
      wanted_ = 0;
      if (const std::optional<Step> step = advance()) return *step;
      if (wanted_ == 0) continue;
      const InputWindow::Growth growth = input.grow(wanted_);
      if (growth == InputWindow::Growth::need_input) return Step::need_input;
      if (growth == InputWindow::Growth::no_memory) {
        begin_reports();
        reporter_.report(rule::frame_bytes, {"fLength", input.bytes().size()});
        lose(input.bytes().size());
      }
    }
  }

  [[nodiscard]] const Frame& frame() const { return parser_.frame(); }

  SinkGuard sink;
  InputWindow input;
  UnknownPacket packet;
  Bytes bytes;
  std::uint64_t byte_offset = 0;
  std::uint64_t gap = 0;
  std::uint32_t sample_rate = 0;

 private:
  /// What is known of the frame or the packets at the start of the window.
  struct Attempt {
    std::size_t searched = 1;
    bool is_header_read = false;
    std::optional<FrameHeader> header;
    std::size_t header_size = 0;
    PacketWalk walk;
    std::optional<OverrunSearch> search;
  };

  void start_at(std::uint64_t first_byte, bool is_joining) {
    first_byte_ = first_byte;
    is_joining_ = is_joining;
    lost_since_ = is_joining ? std::optional(first_byte) : std::nullopt;
    clock_ = {};
    attempt_ = {};
    frames_ = guessed_loss_ = wasted_work_ = 0;
    last_header_size_ = unknown_bytes_ = 0;
    is_frame_due_ = has_found_frame_ = had_crc_ = has_ended_ = false;
  }

  /// Nothing means: go on, after growing the window if `wanted_` is set.
  std::optional<Step> advance() {
    Bytes window = input.bytes();
    bool is_final = input.is_final();
    if (unknown_bytes_ != 0) return deliver_packet(window);
    if (window.empty() && is_final) return end();
    if (window.size() < frame_signature_size && !is_final) return want(window.size() + 1);
    if (lost_since_) {
      if (const std::size_t start = find_frame_start(window, 0); start != 0) return lose(start);
    }
    if (is_over_budget()) {
      // Trust no length beyond the next frame's start, which makes a failure cost only its bytes.
      const std::size_t next = attempt_.searched = find_frame_start(window, attempt_.searched);
      const bool is_certain = is_final || next + frame_signature_size <= window.size();
      if (!is_certain && next < limits_.frame_bytes) return want(window.size() + 1);
      window = window.first(std::min(next, limits_.frame_bytes));
      is_final = true;
    }
    begin_reports();
    const wire::PacketExtent first =
        wire::measure_packet(window.first(std::min(window.size(), frame_signature_size)));
    if (first.kind == wire::PacketKind::frame_header || resembles_frame_start(window)) {
      return try_frame(window, is_final, first);
    }
    return lost_since_ ? lose(1) : try_unknown_packets(window, is_final);
  }

  std::optional<Step> try_frame(Bytes window, bool is_final, const wire::PacketExtent& first) {
    reporter_.mute(lost_since_.has_value());
    if (!attempt_.is_header_read && !read_header(window, is_final, first)) return want(first.size);
    if (!attempt_.header && (lost_since_ || last_header_size_ == 0)) return give_up_frame({});

    PacketWalk& walk = attempt_.walk;
    const PacketWalk::End end = walk.resume(window, PacketWalk::Over::rest_of_frame,
                                            limits_.frame_bytes, &*attempt_.search);
    if (end == PacketWalk::End::out_of_bytes && !is_final) return want(walk.wanted);
    const bool is_whole = end == PacketWalk::End::frame_end;
    if (attempt_.header && is_whole) {
      const std::size_t reach = reach_of_frame(window.first(walk.size), attempt_.header_size);
      if (reach > window.size() && !is_final) return want(reach);
      if (parse(window.first(std::min(reach, window.size()))))
        return accept_frame(window.first(walk.size));
    }
    if (attempt_.header && !is_whole) {
      reporter_.move_to(walk.size);
      report_unfinished_walk(end);
    }
    return give_up_frame(is_whole ? window.first(walk.size) : Bytes{});
  }

  /// False if it needs more bytes.
  bool read_header(Bytes window, bool is_final, const wire::PacketExtent& first) {
    const std::optional<FrameStamp> last =
        clock_.has_started() ? std::optional(clock_.last()) : std::nullopt;
    if (first.kind == wire::PacketKind::frame_header && first.size > limits_.frame_bytes) {
      reporter_.spoil(rule::frame_bytes, {"fLength", limits_.frame_bytes});
    } else if (first.kind == wire::PacketKind::frame_header) {
      const Bytes header = window.first(std::min<std::size_t>(first.size, window.size()));
      if (!attempt_.search)
        attempt_.search.emplace(parser_, OverrunSearch::Proof{.after_last = last});
      if (attempt_.search->finds_later_frame(header, 0, first)) {
        reporter_.spoil(rule::swallows_frame, {"fLength"});
        wasted_work_ += attempt_.search->work();
      } else if (first.size > window.size() && !is_final) {
        return false;
      } else {
        attempt_.header_size = header.size();
        attempt_.header = parser_.header(header);
      }
    }
    attempt_.is_header_read = true;
    // Past a broken header, the packets are probably where they were in the last frame.
    attempt_.walk.size = attempt_.header ? attempt_.header_size : last_header_size_;
    OverrunSearch::Proof proof;
    if (attempt_.header) proof.after_frame = attempt_.header->stamp;
    // What we found by searching may be a header within audio, of some other programme.
    if (!attempt_.header || lost_since_) proof.after_last = last;
    attempt_.search.emplace(parser_, proof);
    return true;
  }

  void report_unfinished_walk(PacketWalk::End end) {
    if (end == PacketWalk::End::too_long) {
      reporter_.spoil(rule::frame_bytes, {"fLength", limits_.frame_bytes});
    } else if (end == PacketWalk::End::overrun) {
      reporter_.spoil(rule::swallows_frame, {"fLength"});
    } else {
      reporter_.spoil(rule::cut_short, {"fLength"});
    }
  }

  /// While we search, what looks like a frame may be audio, so it is tried in silence first.
  bool parse(Bytes reach) {
    if (!parser_.parse(reach, attempt_.walk, *attempt_.header)) return false;
    if (!lost_since_) return true;
    report_loss();
    begin_reports();
    return parser_.parse(reach, attempt_.walk, *attempt_.header);
  }

  Step accept_frame(Bytes frame_bytes) {
    const FrameHeader header = *attempt_.header;
    parser_.accept(header);
    last_header_size_ = attempt_.header_size;
    had_crc_ = header.crc_reading.has_value();
    bytes = frame_bytes;
    byte_offset = input.position();
    const bool has_gap = keep_time(header.stamp);
    ++frames_;
    has_found_frame_ = true;
    consume(frame_bytes.size());
    is_frame_due_ = has_gap;
    return has_gap ? Step::gap : deliver_frame();
  }

  Step deliver_frame() {
    is_frame_due_ = false;
    sample_rate = parser_.frame().sample_rate;
    return Step::frame;
  }

  /// Moves the clock past the frame. Returns whether silence, as `gap` says, comes first.
  bool keep_time(const FrameStamp& stamp) {
    gap = clock_.check(stamp, limits_, reporter_);
    if (!clock_.has_started()) {
      sample_rate = stamp.sample_rate;
      // The stream began with a broken header: that frame ended where this one starts.
      if (frames_ != 0) gap = stamp.offset <= frames_ * UINT16_MAX ? stamp.offset : stamp.duration;
    } else if (!clock_.is_in_program(stamp.program) || stamp.offset < clock_.due()) {
      gap = guessed_loss_;
    }
    guessed_loss_ = 0;
    clock_.advance(stamp);
    return gap != 0;
  }

  /// `whole` is the frame's bytes, if its end was found.
  std::optional<Step> give_up_frame(Bytes whole) {
    const std::optional<FrameHeader> header = attempt_.header;
    const bool is_in_step = !lost_since_;
    wasted_work_ += attempt_.header_size + attempt_.walk.packets +
                    std::max(whole.size(), attempt_.search->work());
    const bool is_in_program = header && clock_.is_in_program(header->stamp.program);
    const bool is_due = is_in_program && header->stamp.offset == clock_.due();
    const bool is_timed = header && header->crc_reading && (is_due || is_in_step);
    // With no CRC, a whole frame's slices are a better guide to its length than its header. And if
    // the last header had a CRC, one that lacks it is damaged.
    const bool is_first = is_in_step && !clock_.has_started();
    const bool is_next = is_in_program && header->stamp.offset == clock_.due() + guessed_loss_;
    const bool is_only_guide =
        header && !is_timed && !had_crc_ && whole.empty() && (is_next || is_first);
    if (is_timed) {
      keep_time(header->stamp);
      if (gap != 0 && sample_rate != header->stamp.sample_rate) gap = 0;
      gap += header->stamp.duration;
      sample_rate = header->stamp.sample_rate;
    } else if (is_only_guide) {
      // It stays a guess, which the offset of the next good frame overrules.
      guessed_loss_ += header->stamp.duration;
      if (is_first) sample_rate = header->stamp.sample_rate;
    } else if (is_in_step && !whole.empty()) {
      const Bytes packets = whole.subspan(header ? attempt_.header_size : last_header_size_);
      guessed_loss_ += std::min<std::uint64_t>(parser_.slice_total(packets), UINT16_MAX);
    }
    frames_ += is_in_step || is_timed || is_only_guide ? 1 : 0;
    lose(1);
    return is_timed && gap != 0 ? std::optional(Step::gap) : std::nullopt;
  }

  /// Any bytes would pass for unknown packets, so they must lead exactly to a frame or the end.
  std::optional<Step> try_unknown_packets(Bytes window, bool is_final) {
    PacketWalk& walk = attempt_.walk;
    if (!attempt_.search)
      attempt_.search.emplace(parser_, OverrunSearch::Proof{.is_any_header = true});
    const PacketWalk::End end = walk.resume(window, PacketWalk::Over::unknown_packets,
                                            limits_.frame_bytes, &*attempt_.search);
    if (end == PacketWalk::End::out_of_bytes && !is_final) return want(walk.wanted);
    const bool lands = end == PacketWalk::End::frame_header ||
                       (end == PacketWalk::End::out_of_bytes && walk.size == window.size());
    if (lands && walk.size != 0 &&
        !parser_.hides_frame(window.first(walk.size), walk.size, nullptr)) {
      unknown_bytes_ = walk.size;
      return std::nullopt;
    }
    wasted_work_ += walk.packets + attempt_.search->work();
    return lose(1);
  }

  Step deliver_packet(Bytes window) {
    begin_reports();
    bytes = window.first(static_cast<std::size_t>(wire::measure_packet(window).size));
    byte_offset = input.position();
    packet = parser_.unknown_packet(bytes);
    unknown_bytes_ -= bytes.size();
    consume(bytes.size());
    return Step::packet;
  }

  Step end() {
    if (!has_ended_) {
      has_ended_ = true;
      if (has_found_frame_ || clock_.has_started()) report_loss();
      begin_reports();
      if (!has_found_frame_ && !is_joining_) {
        reporter_.begin_frame(std::nullopt, 0);
        reporter_.report(rule::stream_empty);
      }
      parser_.finish();
    }
    gap = guessed_loss_;
    guessed_loss_ = 0;
    return gap != 0 ? Step::gap : Step::end;
  }

  void begin_reports() {
    reporter_.mute(false);
    reporter_.begin_frame(!is_joining_ ? std::optional(frames_) : std::nullopt, input.position());
  }

  void report_loss() {
    const std::optional<std::uint64_t> since = lost_since_;
    lost_since_.reset();
    if (!since || (is_joining_ && since == first_byte_) || since == input.position()) return;
    reporter_.mute(false);
    reporter_.begin_frame(std::nullopt, *since);
    reporter_.report(rule::bytes_skipped, {{}, input.position() - *since});
  }

  std::optional<Step> lose(std::size_t count) {
    if (!lost_since_) lost_since_ = input.position();
    consume(count);
    return std::nullopt;
  }

  void consume(std::size_t count) {
    input.consume(count);
    attempt_ = {};
  }

  std::optional<Step> want(std::uint64_t size) {
    // The length may be false, so the bytes are gathered and searched a little at a time.
    constexpr std::size_t longest_step = 1 << 18;
    wanted_ = static_cast<std::size_t>(
        std::min<std::uint64_t>(size, input.bytes().size() + longest_step));
    return std::nullopt;
  }

  /// Failed attempts may cover the same bytes again and again. This bounds that to linear time.
  [[nodiscard]] bool is_over_budget() const {
    constexpr std::uint64_t allowance = 1 << 20;
    return wasted_work_ > allowance + 8 * (input.position() - first_byte_);
  }

  Limits limits_;
  Reporter reporter_;
  FrameParser parser_;
  ProgramClock clock_;
  Attempt attempt_;
  std::uint64_t first_byte_ = 0;
  bool is_joining_ = false;  ///< The bytes start in the middle of the stream.
  std::uint64_t frames_ = 0;
  std::optional<std::uint64_t> lost_since_;  ///< Set while we search for a frame.
  std::uint64_t guessed_loss_ = 0;           ///< Samples in frames whose headers were broken.
  std::uint64_t wasted_work_ = 0;
  std::size_t last_header_size_ = 0;
  std::size_t unknown_bytes_ = 0;  ///< Unknown packets that were checked and are yet to be given.
  std::size_t wanted_ = 0;
  bool is_frame_due_ = false;
  bool has_found_frame_ = false;
  bool had_crc_ = false;  ///< In the last frame that was accepted.
  bool has_ended_ = false;
};

Decoder::Decoder(const DecoderSettings& settings) : state_(std::make_unique<State>(settings)) {}
Decoder::Decoder(Decoder&&) noexcept = default;
Decoder& Decoder::operator=(Decoder&&) noexcept = default;
Decoder::~Decoder() = default;

void Decoder::push(Bytes bytes) noexcept {
  if (state_ && !state_->sink.refuses_call()) state_->push(bytes);
}
void Decoder::finish() noexcept {
  if (state_ && !state_->sink.refuses_call()) state_->input.finish();
}
void Decoder::reset(std::uint64_t first_byte) noexcept {
  if (state_ && !state_->sink.refuses_call()) state_->reset(first_byte);
}
Decoder::Step Decoder::next() noexcept {
  return state_ && !state_->sink.refuses_call() ? state_->next() : Step::end;
}
const Frame& Decoder::frame() const noexcept {
  static constexpr Frame none;
  return state_ ? state_->frame() : none;
}
const UnknownPacket& Decoder::packet() const noexcept {
  static constexpr UnknownPacket none;
  return state_ ? state_->packet : none;
}
std::uint64_t Decoder::gap() const noexcept {
  return state_ ? state_->gap : 0;
}
std::uint32_t Decoder::sample_rate() const noexcept {
  return state_ ? state_->sample_rate : 0;
}
Bytes Decoder::bytes() const noexcept {
  return state_ ? state_->bytes : Bytes{};
}
std::uint64_t Decoder::byte_offset() const noexcept {
  return state_ ? state_->byte_offset : 0;
}

}  // namespace mda
