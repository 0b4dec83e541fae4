// One walk reads bare frames and both kinds of track file, since at any place there is either a
// frame or an MXF packet. It steps into the packets that hold frames, and over all others. So a
// frame is always measured by its own lengths, and a packet's length is only checked.
#include "formats/iab/container/frame_stream.hpp"

#include <algorithm>

#include "formats/iab/container/mxf_track.hpp"
#include "formats/iab/container/search.hpp"

namespace mda::iab {
namespace {

class FrameStream : public FrameReader {
 public:
  FrameStream(const InputFile& file, Log& log) : window_(file), log_(log), track_(log) {
    pass_run_in();
    pass_packets();
  }

  std::optional<RawFrame> next() override {
    while (frames_to_lose_ == 0) {
      if (has_ended_) return std::nullopt;
      pass_packets();
      if (const auto head = frame_head_at(window_, position_)) {
        if (auto frame = read_frame(*head)) return frame;
      } else if (window_.reaches(position_ + 1)) {
        pass_damage();
      } else {
        finish();
      }
    }
    --frames_to_lose_;
    return RawFrame{{}, index_++, lost_at_, name()};
  }

  std::uint64_t skip(std::uint64_t frames) override {
    std::uint64_t passed = 0;
    for (; passed < frames && frames_to_lose_ == 0 && !has_ended_; ++passed) {
      pass_packets();
      const auto head = frame_head_at(window_, position_);
      if (!head || head->size() > largest_frame || !is_boundary(position_ + head->size())) break;
      pass_frame(*head);
    }
    return passed;
  }

  void check_rate(FrameRate rate, const RawFrame& frame) override {
    track_.check_rate(rate, {frame.file, frame.index, frame.byte_offset});
  }

  [[nodiscard]] std::string_view description() const override {
    return track_.is_mxf() ? track_.description() : "a stream of bare frames";
  }

 private:
  [[nodiscard]] const std::string& name() const { return window_.file().name(); }
  [[nodiscard]] FilePlace here() const { return {name(), index_, position_}; }

  /// Whether a frame or a packet starts here, or the file ends here.
  [[nodiscard]] bool is_boundary(std::uint64_t position) {
    const std::string_view start = window_.look(position, key_prefix.size());
    if (start.empty()) return window_.reaches(position);
    return start == key_prefix || frame_head_at(window_, position);
  }

  /// What starts inside the frame or packet at the present place, if that is not whole.
  [[nodiscard]] std::optional<Landmark> interruption(std::uint64_t body, std::uint64_t end) {
    if (is_boundary(end)) return std::nullopt;
    return landmark_between(window_, body, end);
  }

  void pass_run_in() {
    if (is_boundary(0)) return;
    const auto first = landmark_between(window_, 0, longest_run_in + 1);
    if (first && kind_of_key(window_.look(first->position, key_size)) == KeyKind::header_partition)
      position_ = first->position;
  }

  void pass_packets() {
    while (true) {
      window_.release(position_);
      if (window_.look(position_, key_prefix.size()) != key_prefix) return;
      const auto klv = klv_of(window_.look(position_, longest_klv_head));
      if (!klv) return;
      if (track_.take(*klv, here(), window_)) {
        position_ += klv->head_size;
      } else {
        pass_packet(*klv);
      }
    }
  }

  void pass_packet(const Klv& klv) {
    const std::uint64_t value = position_ + klv.head_size;
    const std::uint64_t end = value + klv.length.value_or(0);
    // A wrong length must not carry the walk over frames, but a pipe cannot be held without limit.
    const auto found = end - value <= largest_frame
                           ? interruption(value, end)
                           : landmark_between(window_, value, value + largest_frame);
    if (!found) {
      window_.release(end - 1);
      if (!window_.reaches(end)) report_cut("an MXF packet");
      position_ = end;
      return;
    }
    if (found->kind == Landmark::Kind::end) {
      report_cut("an MXF packet");
    } else {
      report_damage(log_, here(), damage::mxf_structure, "an MXF packet's length is wrong");
    }
    position_ = found->position;
  }

  [[nodiscard]] std::optional<RawFrame> read_frame(const FrameHead& head) {
    refuse_if_too_large(here(), head);
    const std::uint64_t start = position_;
    // Read first, so that the look at what follows adds to the window and does not move it.
    (void)window_.look(start, head.size());
    if (const auto found = interruption(start + head.preamble_size + 1, start + head.size())) {
      if (found->kind == Landmark::Kind::end) {
        report_cut("the frame");
      } else {
        report_damage(log_, here(), damage::framing,
                      fmt::format("the frame breaks off after {} of its {} bytes, and is lost",
                                  found->position - start, head.size()));
        lose(1);
      }
      resume_at(found->position);
      return std::nullopt;
    }
    const std::string_view bytes = window_.look(start, head.size());
    if (bytes.size() != head.size()) refuse(here().text(), "the file shrank while it was read");
    RawFrame frame{std::as_bytes(std::span(bytes)), index_, start, name()};
    pass_frame(head);
    log_.progress(position_, window_.file().size().value_or(0));
    return frame;
  }

  void pass_frame(const FrameHead& head) {
    last_head_ = head;
    position_ += head.size();
    ++index_;
  }

  void pass_damage() {
    const std::string start(window_.look(position_, key_prefix.size()));
    const auto head = unchecked_head_at(window_, position_);
    const Landmark found = next_landmark(window_, position_);
    // A key whose length cannot be read is found again, and must be passed.
    const Landmark next = found.position == position_ && found.kind != Landmark::Kind::segment
                              ? next_landmark(window_, position_ + 1)
                              : found;
    const bool is_segment = next.kind == Landmark::Kind::segment;
    const std::uint64_t skipped = next.position - position_;

    if (next.kind == Landmark::Kind::end && !head && skipped < usual_head_size() &&
        (start[0] == preamble_tag || key_prefix.starts_with(start))) {
      report_cut(start[0] == preamble_tag ? "the frame" : "an MXF packet");
      return resume_at(next.position);
    }

    // One of a damaged frame's two sizes is usually still right.
    const bool is_one_frame =
        head && !is_segment &&
        (head->size() == skipped || head->preamble_size + head->segment.size_by_element == skipped);
    const std::uint64_t guessed = is_one_frame ? 0 : guess_frames_before(next);
    const std::uint64_t end = is_segment ? end_of_segment(next) : next.position;
    const std::optional<std::uint64_t> indexed = indexed_frames_before(end);
    const std::uint64_t lost = indexed.value_or(guessed + (is_one_frame || is_segment ? 1 : 0));

    std::string cause = "the frame has a wrong tag or length, and is lost";
    if (lost != 1 || guessed != 0) {
      cause = fmt::format("skipped {} in which there is no whole frame",
                          counted(end - position_, "byte"));
      if (lost != 0) {
        cause += fmt::format("; by {}, that is {} lost", indexed ? "the index" : "size",
                             counted(lost, "frame"));
      }
    }
    report_damage(log_, here(), damage::framing, cause);
    lose(lost);
    resume_at(end);
  }

  [[nodiscard]] std::uint64_t end_of_segment(const Landmark& segment) {
    const std::uint64_t end = segment.position + segment.size;
    const auto inside = interruption(segment.position + 1, end);
    return inside ? inside->position : end;
  }

  /// Where a frame would be that starts here or in the packet that starts here.
  [[nodiscard]] std::uint64_t past_any_key(std::uint64_t position) {
    const auto klv = klv_of(window_.look(position, longest_klv_head));
    return klv ? position + klv->head_size : position;
  }

  [[nodiscard]] std::optional<std::uint64_t> indexed_frames_before(std::uint64_t end) {
    const auto number = track_.number_of_frame_at(past_any_key(end), window_.file());
    // The index may be damaged too.
    if (!number || *number < index_ || *number - index_ > end - position_) return std::nullopt;
    return *number - index_;
  }

  [[nodiscard]] std::uint64_t usual_head_size() const {
    return (last_head_ ? last_head_->preamble_size : 0) + longest_klv_head;
  }

  /// Frames carry no time, so without an index the number lost is judged by their neighbours'
  /// sizes.
  [[nodiscard]] std::uint64_t guess_frames_before(const Landmark& next) {
    // Junk before a stream or after it takes no time.
    if (!last_head_ && !track_.has_essence_begun()) return 0;
    if (next.kind == Landmark::Kind::end && !track_.duration()) return 0;

    std::uint64_t bytes = next.position - position_;
    std::uint64_t after = next.size;
    if (next.kind == Landmark::Kind::segment) {
      // The last of those bytes were the segment's own preamble.
      constexpr std::uint64_t long_preamble = 2048;
      const std::uint64_t preamble = last_head_ ? last_head_->preamble_size : long_preamble;
      bytes -= std::min(bytes, preamble);
      after += preamble;
    } else if (const auto head = frame_head_at(window_, past_any_key(next.position))) {
      after = head->size();
    }
    const std::uint64_t before = last_head_ ? last_head_->size() : after;
    const std::uint64_t usual = after == 0 ? before : (before + after) / 2;
    if (usual == 0) return 0;

    const std::uint64_t frames = (bytes + usual / 2) / usual;
    const auto duration = track_.duration();
    return duration ? std::min(frames, *duration - std::min(*duration, index_)) : frames;
  }

  void lose(std::uint64_t frames) {
    frames_to_lose_ = frames;
    lost_at_ = position_;
  }

  void resume_at(std::uint64_t position) {
    position_ = position;
    track_.forget_essence_end();
  }

  void report_cut(std::string_view what) {
    report_damage(log_, here(), damage::truncated, fmt::format("the file ends inside {}", what));
    is_cut_ = true;
  }

  void finish() {
    has_ended_ = true;
    if (!last_head_) {
      refuse(name(), track_.is_mxf() ? "this MXF file holds no whole IAB frame [no-frame]"
                                     : "this holds no whole IAB frame [no-frame]");
    }
    track_.finish(here(), is_cut_);
  }

  ByteWindow window_;
  Log& log_;
  MxfTrack track_;
  std::uint64_t position_ = 0;
  std::uint64_t index_ = 0;
  std::optional<FrameHead> last_head_;  ///< Of the last whole frame.
  std::uint64_t frames_to_lose_ = 0;
  std::uint64_t lost_at_ = 0;
  bool is_cut_ = false;
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<FrameReader> open_frame_stream(const InputFile& file, Log& log) {
  return std::make_unique<FrameStream>(file, log);
}

}  // namespace mda::iab
