// Notices that a length has run into later frames, without waiting for all the bytes it claims.
//
// After a loss, the walk from packet to packet lands in audio and reads a length of up to 4 GiB.
// So the bytes that a doubtful length covers are searched for the headers of later frames, as they
// arrive. An asset states its length twice, and if the two agree its audio may hold any bytes.
//
// Evidence found in some of the bytes is also found in all of them, so the verdict does not depend
// on how the stream was cut.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "codec/program_clock.hpp"
#include "codec/wire.hpp"

namespace mda {

class FrameParser;

class OverrunSearch {
 public:
  /// Which one header proves an overrun. Two in a row, of any programme, always do.
  struct Proof {
    std::optional<FrameStamp> after_frame;  ///< One that is later in this programme.
    std::optional<FrameStamp> after_last;   ///< Likewise.
    bool is_any_header = false;
  };

  OverrunSearch() = default;
  OverrunSearch(FrameParser& parser, const Proof& proof) : parser_(&parser), proof_(proof) {}

  /// A short packet of a known kind cannot hide a frame, and most packets are such.
  [[nodiscard]] bool doubts(const wire::PacketExtent& packet) const {
    return packet.size >= long_packet || packet.kind == wire::PacketKind::unknown ||
           doubt_begin_.has_value();
  }

  /// The packet starts at `begin`, and `bytes` go as far into it as is known. Call again when
  /// there are more. It takes the parser's memory, so the frame last parsed is gone.
  [[nodiscard]] bool finds_later_frame(Bytes bytes, std::size_t begin,
                                       const wire::PacketExtent& packet) noexcept;

  /// The bytes that it has covered.
  [[nodiscard]] std::size_t work() const { return searched_; }

 private:
  static constexpr std::size_t long_packet = 128;

  bool search_audio(Bytes bytes, std::size_t begin, std::size_t size);
  bool search(Bytes bytes, bool is_audio);
  bool is_proof(Bytes bytes, std::size_t place, std::size_t size, bool is_audio);
  [[nodiscard]] bool is_later(const FrameStamp& stamp) const;
  void skip_to(std::size_t place);

  FrameParser* parser_ = nullptr;
  Proof proof_;
  std::size_t searched_ = 1;
  std::optional<std::size_t> candidate_;  ///< Sync bytes whose header has yet to arrive in full.
  std::optional<FrameStamp> last_found_;
  /// Where the walk first seemed to have lost its way. Every packet from there on is searched.
  std::optional<std::size_t> doubt_begin_;
  std::size_t last_asset_begin_ = 0;
  std::uint64_t last_asset_size_ = 0;
  std::size_t assets_ = 0;
};

}  // namespace mda
