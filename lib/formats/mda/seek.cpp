// A stream has no index, and its offsets cannot be bisected: an advert may lie between two frames
// of one programme, and nothing in those frames shows it. So every byte before the target must be
// accounted for, in the cheapest of three ways that works:
//
//  - Leap: if a header lies just where N frames of the current size would end, and is just N frames
//    later, there was no room for anything else. Programmes at a steady bit rate take a few reads.
//  - Hop: look for the next header near where this frame should end, without reading its audio.
//  - Decode, which also follows damage, splices and new programmes.
#include "formats/mda/seek.hpp"

#include <algorithm>
#include <optional>

#include "codec/frame_parser.hpp"
#include "codec/framing.hpp"
#include "codec/wire.hpp"
#include "mda/codec.hpp"

namespace mda {
namespace {

/// A header is seldom longer, and a frame's size seldom changes by more while the same things
/// sound.
constexpr std::size_t reach = 8192;

class Seeker {
 public:
  Seeker(const ReadAt& read, double seconds, const StartPoint& from, std::uint64_t budget)
      : read_(read),
        seconds_(seconds),
        budget_(budget),
        decoder_({.first_byte = from.place}),
        position_(from.place),
        clock_(from.clock),
        here_(from) {}

  StartPoint run() {
    constexpr std::uint64_t most_patience = 64;
    std::uint64_t patience = 0;
    for (std::uint64_t frames = 0; budget_ != 0 && decode_next_frame(); ++frames) {
      if (frames < patience) continue;
      // While shortcuts fail, they are tried less and less often.
      patience = take_shortcuts() ? 0 : std::min(2 * patience + 1, most_patience);
      frames = 0;
    }
    return here_.clock.now() != 0 ? here_ : StartPoint{};
  }

 private:
  /// Shortcuts see only headers, so the frame that they end on must decode, or they do not count.
  bool take_shortcuts() {
    const StartPoint from = here_;
    leap();
    while (budget_ != 0 && size_ > 4 * reach && hop()) leap();
    if (here_.place == from.place) return false;
    const std::uint64_t landed = here_.place;
    if (decode_from(here_) && here_.place == landed) return true;
    decode_from(from);
    return false;
  }

  bool decode_from(const StartPoint& start) {
    decoder_.reset(start.place);
    position_ = start.place;
    clock_ = start.clock;
    return decode_next_frame();
  }

  std::string read(std::uint64_t position, std::size_t count) {
    budget_ -= std::min<std::uint64_t>(budget_, count);
    return read_(position, count);
  }

  void feed_decoder() {
    constexpr std::size_t piece_size = 1 << 17;
    piece_ = read(position_, piece_size);
    position_ += piece_.size();
    if (piece_.empty()) return decoder_.finish();
    decoder_.push(std::as_bytes(std::span(piece_)));
  }

  /// False if that frame starts after the target, or there is none.
  bool decode_next_frame() {
    for (Decoder::Step step{}; (step = decoder_.next()) != Decoder::Step::end;) {
      if (step == Decoder::Step::need_input) feed_decoder();
      if (step == Decoder::Step::gap) clock_.advance(decoder_.gap());
      if (step != Decoder::Step::frame) continue;
      clock_.set_rate(decoder_.frame().sample_rate);
      if (clock_.seconds() > seconds_) return false;
      here_ = {clock_, decoder_.byte_offset()};
      stamp_ = stamp_of(decoder_.frame());
      size_ = decoder_.bytes().size();
      clock_.advance(stamp_.duration);
      return true;
    }
    return false;
  }

  /// The stride doubles while it lands, and then halves.
  void leap() {
    std::uint64_t frames = 1;
    while (lands(frames * size_, frames)) frames *= 2;
    while ((frames /= 2) > 1) static_cast<void>(lands(frames * size_, frames));
  }

  bool hop() {
    const std::string near = read(here_.place + size_ - reach, 2 * reach);
    const std::size_t found = find_frame_start(std::as_bytes(std::span(near)), 0);
    const std::uint64_t size = size_ - reach + found;
    if (found == near.size() || !lands(size, 1)) return false;
    size_ = size;
    return true;
  }

  /// Moves on by that many bytes, if the header there is that many frames later.
  bool lands(std::uint64_t bytes, std::uint64_t frames) {
    const std::uint64_t samples = frames * stamp_.duration;
    if (samples == 0 || here_.clock.now() + samples > here_.clock.sample_at(seconds_)) return false;
    const std::optional<FrameStamp> found = header_at(here_.place + bytes);
    if (!found || starts_program(stamp_, *found) || found->offset != stamp_.offset + samples)
      return false;
    here_.place += bytes;
    here_.clock.advance(samples);
    stamp_ = *found;
    return true;
  }

  std::optional<FrameStamp> header_at(std::uint64_t byte) {
    const std::string text = read(byte, reach);
    const Bytes bytes = std::as_bytes(std::span(text));
    const wire::PacketExtent packet = wire::measure_packet(bytes);
    if (packet.kind != wire::PacketKind::frame_header || packet.size > bytes.size())
      return std::nullopt;
    return parser_.stamp_of(bytes.first(packet.size));
  }

  const ReadAt& read_;
  double seconds_;
  std::uint64_t budget_;
  Decoder decoder_;
  std::string piece_;       ///< Lent to the decoder.
  std::uint64_t position_;  ///< Of the next piece.
  Clock clock_;             ///< Where the decoder is.
  Reporter unheard_{nullptr, Reporter::Mode::playing};
  FrameParser parser_{{}, unheard_};
  // The latest frame that is known to start by the target.
  StartPoint here_;
  FrameStamp stamp_;
  std::uint64_t size_ = 0;
};

}  // namespace

StartPoint seek(const InputFile& file, double seconds) {
  if (!file.size() || seconds <= 0) return {};
  const ReadAt read = [&file](std::uint64_t position, std::size_t count) {
    return file.peek(position, count);
  };
  return seek(read, seconds, {});
}

StartPoint seek(const ReadAt& read, double seconds, const StartPoint& from, std::uint64_t budget) {
  return Seeker(read, seconds, from, budget).run();
}

}  // namespace mda
