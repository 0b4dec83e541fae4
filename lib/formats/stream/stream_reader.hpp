// An MDA file or pipe, read through a Decoder.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "formats/io/input_file.hpp"
#include "formats/timeline/frames.hpp"
#include "mda/codec.hpp"

namespace mda {

class StreamReader {
 public:
  StreamReader(InputFile file, const DecoderSettings& settings)
      : file_(std::move(file)), decoder_(settings), position_(settings.first_byte) {}

  /// Never Step::need_input.
  [[nodiscard]] Decoder::Step next();
  [[nodiscard]] const Decoder& decoder() const { return decoder_; }
  [[nodiscard]] std::uint64_t position() const { return position_; }
  void report_progress(Log& log) const;
  /// Later reads go to this buffer. What an earlier one holds stays until it is given again.
  void read_into(std::vector<char>& buffer) { lent_buffer_ = &buffer; }

 private:
  [[nodiscard]] std::size_t next_read_size() const;

  InputFile file_;
  Decoder decoder_;
  std::uint64_t position_;
  std::vector<char> own_buffer_;
  std::vector<char>* lent_buffer_ = nullptr;
  std::uint64_t last_frame_end_ = 0;
  std::size_t last_frame_size_ = 0;
};

/// Where reading starts: a frame's byte, and how many samples of output come before it.
struct SeekPoint {
  std::uint64_t byte = 0;
  std::uint64_t sample = 0;
};

/// A stream as a player takes it. Damage is logged as errors and becomes gaps, but what is not MDA
/// at all, or is beyond a limit, is refused.
class Playback : DiagnosticSink {
 public:
  Playback(const InputFile& file, Log& log, SeekPoint from = {});

  [[nodiscard]] Decoder::Step next();
  [[nodiscard]] const Decoder& decoder() const { return reader_.decoder(); }
  void read_into(std::vector<char>& buffer) { reader_.read_into(buffer); }
  /// Of the current frame or gap, in samples from the stream's first frame.
  [[nodiscard]] std::uint64_t time() const { return time_; }

 private:
  void report(const Diagnostic& diagnostic) noexcept override;

  std::string name_;
  Log& log_;
  LoggedDiagnostics logged_;
  StreamReader reader_;
  std::optional<std::string> refusal_;
  std::uint64_t time_ = 0;
  std::uint64_t next_time_;
};

[[nodiscard]] std::unique_ptr<FrameSource> read_stream(const InputFile& file);

/// A frame at or before that many seconds, found without reading all that precedes it. In a pipe,
/// or past a splice or a change of programme, it is only as far as can be vouched for.
[[nodiscard]] SeekPoint seek(const InputFile& file, double seconds);

[[nodiscard]] bool looks_like_mda(const InputFile& file);
/// Throws, with advice, if the file is plainly audio.
void expect_mda(const InputFile& file);

}  // namespace mda
