// An MDA file or pipe, read through a Decoder.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "flow/frames.hpp"
#include "mda/codec.hpp"
#include "support/input_file.hpp"

namespace mda {

class StreamReader {
 public:
  StreamReader(InputFile file, const DecoderSettings& settings)
      : file_(std::move(file)), decoder_(settings), position_(settings.first_byte) {}

  /// Never Step::need_input.
  [[nodiscard]] Decoder::Step next();

  [[nodiscard]] const Decoder& decoder() const { return decoder_; }
  [[nodiscard]] std::uint64_t position() const { return position_; }
  void report_progress(Log& log) const { log.progress(position_, file_.size().value_or(0)); }
  /// The last bytes read. They are not overwritten for as long as a copy of this is kept.
  [[nodiscard]] AudioLease lease() const;

 private:
  using Buffer = std::vector<char>;

  [[nodiscard]] std::size_t next_read_size() const;
  void read_more();

  InputFile file_;
  Decoder decoder_;
  std::uint64_t position_;
  std::vector<std::shared_ptr<Buffer>> buffers_;  ///< The first is the one in use.
  std::uint64_t last_frame_end_ = 0;
  std::size_t last_frame_size_ = 0;
};

/// Gives the consumer whatever the decoder has just stepped to.
void pass_on(Decoder::Step step, const Decoder& decoder, FrameConsumer& consumer);

/// A stream as a player takes it. Damage is logged as errors and becomes gaps, but what is not MDA
/// at all, or is beyond a limit, is refused.
[[nodiscard]] SourcePointer read_stream(const InputFile& file);

/// Whether a frame starts at the first byte, or else anywhere in the first few megabytes.
[[nodiscard]] bool starts_like_mda(const InputFile& file);
[[nodiscard]] bool holds_mda_frame(const InputFile& file);

}  // namespace mda
