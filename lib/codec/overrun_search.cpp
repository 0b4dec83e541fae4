#include "codec/overrun_search.hpp"

#include <algorithm>

#include "codec/frame_parser.hpp"
#include "codec/framing.hpp"

namespace mda {
namespace {

/// An asset's id, encoding and count lie within this many bytes.
constexpr std::size_t asset_header_reach = 256;

/// Few true packets other than assets are longer than this.
constexpr std::size_t usual_packet = 4096;

// An asset that has lost bytes takes as many from what follows, which can be several frames if
// they are silent. So its end is searched too, for more than a network packet. That is needless
// once a frame has so many assets that even a silent one is longer.
constexpr std::size_t searched_audio = 2048;
constexpr std::size_t searched_assets = 24;

bool follows_end_packet(Bytes bytes, std::size_t place) {
  constexpr std::size_t size = 2;
  if (place < size) return false;
  const wire::PacketExtent before = wire::measure_packet(bytes.subspan(place - size, size));
  return before.kind == wire::PacketKind::frame_end && before.size == size;
}

}  // namespace

bool OverrunSearch::finds_later_frame(Bytes bytes, std::size_t begin,
                                      const wire::PacketExtent& packet) noexcept {
  if (packet.kind == wire::PacketKind::asset && packet.size >= long_packet) {
    if (packet.size == last_asset_size_) return search_audio(bytes, begin, packet.size);
    const std::size_t reach = std::min<std::size_t>(packet.size, asset_header_reach);
    if (bytes.size() < begin + reach) return false;
    const std::optional<std::uint64_t> audio_end = wire::end_of_audio(bytes.subspan(begin, reach));
    if (audio_end == packet.size) return search_audio(bytes, begin, packet.size);
    if (audio_end) {
      // The rest is either surplus or the work of a flipped bit.
      skip_to(begin + *audio_end);
      return search(bytes, false);
    }
  }
  const bool is_odd = packet.kind == wire::PacketKind::unknown ||
                      packet.kind == wire::PacketKind::asset || packet.size > usual_packet;
  if (!doubt_begin_ && is_odd) {
    // The last asset may have lost bytes, and so have taken in the next frame's header.
    doubt_begin_ = begin;
    searched_ = std::max<std::size_t>(last_asset_begin_ != 0 ? last_asset_begin_ : begin, 1);
    candidate_.reset();
    last_found_.reset();
  }
  if (!doubt_begin_) skip_to(begin);
  return search(bytes, false);
}

bool OverrunSearch::search_audio(Bytes bytes, std::size_t begin, std::size_t size) {
  if (begin != last_asset_begin_) ++assets_;
  last_asset_begin_ = begin;
  last_asset_size_ = size;
  if (assets_ > searched_assets) {
    skip_to(begin + size);
    return false;
  }
  skip_to(begin + size - std::min(size, searched_audio));
  return search(bytes, true);
}

void OverrunSearch::skip_to(std::size_t place) {
  if (place <= searched_) return;
  searched_ = place;
  candidate_.reset();
}

bool OverrunSearch::search(Bytes bytes, bool is_audio) {
  while (searched_ <= bytes.size()) {
    const std::size_t next = find_frame_start(bytes, searched_);
    if (candidate_) {
      // A header must end before the next candidate, which keeps the search linear.
      const std::size_t place = *candidate_;
      const std::uint64_t size = wire::measure_packet(bytes.subspan(place)).size;
      if (size != 0 && size <= next - place) {
        candidate_.reset();
        if (is_proof(bytes, place, size, is_audio)) {
          searched_ = place;
          return true;
        }
      }
    }
    if (next + frame_signature_size > bytes.size()) {
      searched_ = next;
      return false;
    }
    candidate_ = next;
    searched_ = next + 1;
  }
  return false;
}

bool OverrunSearch::is_proof(Bytes bytes, std::size_t place, std::size_t size, bool is_audio) {
  const std::optional<FrameStamp> stamp = parser_->stamp_of(bytes.subspan(place, size));
  if (!stamp) return false;
  const bool is_second_in_a_row = last_found_ && last_found_->program == stamp->program &&
                                  last_found_->offset + last_found_->duration == stamp->offset;
  const bool last_was_later = last_found_ && is_later(*last_found_);
  last_found_ = stamp;
  if (is_audio) return last_was_later && is_second_in_a_row && follows_end_packet(bytes, place);
  const bool is_before_doubt = doubt_begin_ && place < *doubt_begin_;
  return is_later(*stamp) || (!is_before_doubt && (proof_.is_any_header || is_second_in_a_row));
}

bool OverrunSearch::is_later(const FrameStamp& stamp) const {
  const auto follows = [&](const std::optional<FrameStamp>& earlier) {
    return earlier && earlier->program == stamp.program &&
           stamp.offset >= earlier->offset + earlier->duration;
  };
  return follows(proof_.after_frame) || follows(proof_.after_last);
}

}  // namespace mda
