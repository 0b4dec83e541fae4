#include "gstreamer/stream_index.hpp"

#include "mda/codec.hpp"
#include "model/continuity.hpp"

namespace mda::gst {
namespace {

constexpr GstClockTime after_any_end = GST_CLOCK_TIME_NONE - 1;

/// Decodes from that byte on, until `visit` returns false or the stream ends.
template <class Visit>
void decode_from(const ReadAt& read, std::uint64_t position, const Visit& visit) {
  constexpr std::size_t piece_size = 1 << 17;
  Decoder decoder({.first_byte = position});
  std::string piece;
  for (Decoder::Step step{}; (step = decoder.next()) != Decoder::Step::end;) {
    if (step != Decoder::Step::need_input) {
      if (!visit(step, decoder)) return;
      continue;
    }
    piece = read(position, piece_size);
    position += piece.size();
    piece.empty() ? decoder.finish() : decoder.push(std::as_bytes(std::span(piece)));
  }
}

std::optional<FrameStamp> frame_after(const ReadAt& read, std::uint64_t position) {
  std::optional<FrameStamp> found;
  decode_from(read, position, [&found](Decoder::Step step, const Decoder& decoder) {
    if (step == Decoder::Step::frame) found = stamp_of(decoder.frame());
    return !found;
  });
  return found;
}

GstClockTime time_at_end(const ReadAt& read, StartPoint from) {
  decode_from(read, from.place, [&from](Decoder::Step step, const Decoder& decoder) {
    if (step == Decoder::Step::gap) from.clock.advance(decoder.gap());
    if (step != Decoder::Step::frame) return true;
    from.clock.set_rate(decoder.frame().sample_rate);
    from.clock.advance(decoder.frame().duration);
    return true;
  });
  return time_of(from.clock);
}

/// Samples the rest of the stream, halving the distance to its end once that is near. If all that
/// it sees is one programme going forwards, the last frame's offset gives its time.
std::optional<StartPoint> skip_to_end(const ReadAt& read, StartPoint point, std::uint64_t size) {
  constexpr std::uint64_t samples = 64;
  constexpr std::uint64_t shortest_step = 1 << 20;
  std::optional<FrameStamp> last = frame_after(read, point.place);
  const std::uint64_t longest_step = std::max(size / samples, shortest_step);
  while (last && size > point.place + 2 * shortest_step) {
    const std::uint64_t place = point.place + std::min(longest_step, (size - point.place) / 2);
    const std::optional<FrameStamp> next = frame_after(read, place);
    if (!next) break;
    if (next != last && starts_program(last, *next)) return std::nullopt;
    point.clock.advance(next->offset - last->offset);
    point.place = place;
    last = next;
  }
  return point;
}

}  // namespace

void StreamIndex::add(const StartPoint& point) {
  const GstClockTime time = time_of(point.clock);
  if (time - time_of(known_before(time).clock) >= GST_SECOND) points_.emplace(time, point);
}

StartPoint StreamIndex::known_before(GstClockTime time) const {
  const auto later = points_.upper_bound(time);
  return later == points_.begin() ? StartPoint{} : std::prev(later)->second;
}

StartPoint StreamIndex::find(const ReadAt& read, GstClockTime time) {
  return search(read, time, UINT64_MAX).value_or(StartPoint{});
}

/// It goes in stages, and notes where each ends, so that no search has to cover that ground again.
std::optional<StartPoint> StreamIndex::search(const ReadAt& read, GstClockTime time,
                                              std::uint64_t budget) {
  std::uint64_t spent = 0;
  const ReadAt counted = [&](std::uint64_t position, std::size_t count) {
    spent += count;
    return read(position, count);
  };
  std::uint64_t stage = 4 << 20;
  for (StartPoint from = known_before(time); spent < budget;) {
    const std::uint64_t spent_before = spent;
    const StartPoint reached = seek(counted, static_cast<double>(time) / GST_SECOND, from, stage);
    add(reached);
    if (spent - spent_before < stage) return reached;
    if (reached.place == from.place) stage *= 2;  // One frame has used it up.
    from = reached;
  }
  return std::nullopt;
}

GstClockTime StreamIndex::measure_duration(const ReadAt& read, std::uint64_t size,
                                           std::uint64_t budget) {
  std::optional<StartPoint> near_end = search(read, after_any_end, budget);
  if (!near_end) near_end = skip_to_end(read, known_before(after_any_end), size);
  return time_at_end(read, near_end ? *near_end : find(read, after_any_end));
}

}  // namespace mda::gst
