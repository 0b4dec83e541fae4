// MPEG audio, by libmpg123 itself. Through libsndfile it prints to the terminal, guesses lengths,
// and stops after the first of several files that were joined. Here the frames are first sorted
// into the files that they came from, and each is decoded alone, without its encoder's delay and
// padding.
#include <mpg123.h>

#include <algorithm>

#include "audio/riff.hpp"
#include "audio/sample_decoder.hpp"
#include "audio/tags.hpp"
#include "support/error.hpp"

namespace mda {
namespace {

/// ISO/IEC 11172-3, 2.4.2.3, and 13818-3 for the lower rates.
struct MpegFrame {
  std::uint64_t size = 0;  ///< 0 in the free format, whose headers do not give it.
  std::uint32_t sample_rate = 0;
  std::size_t channels = 0;
  bool is_info = false;               ///< A Xing or Info frame, which has no audio.
  std::uint64_t declared_frames = 0;  ///< In such a frame, if it says.
  bool needs_earlier = false;         ///< Its bits start in the frames before it.
};

std::optional<MpegFrame> mpeg_frame_of(std::string_view bytes) {
  constexpr std::uint16_t kilobits[5][15] = {
      {0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448},
      {0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
      {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
      {0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256},
      {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}};
  constexpr std::uint32_t rates[] = {44100, 48000, 32000};
  const std::uint64_t word = big_endian(bytes, 0, 4);
  const std::uint64_t version = word >> 19 & 3;
  const std::uint64_t layer = 4 - (word >> 17 & 3);
  const std::uint64_t bit_rate_code = word >> 12 & 15;
  const std::uint64_t rate_code = word >> 10 & 3;
  if (word >> 21 != 0x7FF || version == 1 || layer == 4 || bit_rate_code == 15 || rate_code == 3)
    return std::nullopt;
  const bool is_mpeg1 = version == 3;
  const bool is_mono = (word >> 6 & 3) == 3;
  MpegFrame frame{.sample_rate = rates[rate_code], .channels = is_mono ? 1U : 2U};
  if (!is_mpeg1) frame.sample_rate /= version == 2 ? 2 : 4;
  const std::size_t row = is_mpeg1 ? layer - 1 : std::min<std::size_t>(layer + 2, 4);
  const std::uint64_t bit_rate = std::uint64_t{1000} * kilobits[row][bit_rate_code];
  if (bit_rate == 0) return frame;
  const std::uint64_t padding = word >> 9 & 1;
  if (layer == 1) {
    frame.size = 4 * (12 * bit_rate / frame.sample_rate + padding);
  } else {
    frame.size = (layer == 3 && !is_mpeg1 ? 72 : 144) * bit_rate / frame.sample_rate + padding;
  }
  if (layer != 3) return frame;
  const bool has_crc = (word >> 16 & 1) == 0;
  frame.needs_earlier = big_endian(bytes, has_crc ? 6 : 4, 2) >> (is_mpeg1 ? 7 : 8) != 0;
  constexpr std::size_t after_side_info[2][2] = {{21, 13}, {36, 21}};
  const std::string_view info =
      bytes.substr(std::min(bytes.size(), after_side_info[is_mpeg1 ? 1 : 0][is_mono ? 1 : 0]));
  frame.is_info = info.starts_with("Xing") || info.starts_with("Info");
  if (frame.is_info && (big_endian(info, 4, 4) & 1) != 0)
    frame.declared_frames = big_endian(info, 8, 4);
  return frame;
}

/// The frames that came from one file.
struct MpegPart {
  std::vector<std::pair<std::uint64_t, std::uint64_t>> ranges;  ///< Each has a begin and an end.
  MpegFrame first;
  std::uint64_t frames = 0;  ///< Of audio.
};

class MpegSplitter {
 public:
  explicit MpegSplitter(AudioStream& stream) : stream_(stream), bytes_(stream.bytes) {}

  std::vector<MpegPart> split_parts() {
    if (const auto first = frame_at(0); first && first->size == 0)
      return {MpegPart{{{0, bytes_.size()}}, *first}};
    std::uint64_t skipped = 0;
    bool is_in_step = true;
    for (std::uint64_t at = 0; at < bytes_.size();) {
      const std::optional<MpegFrame> frame = frame_at(at);
      if (frame && frame->size != 0 && (is_in_step || is_confirmed(at, *frame))) {
        if (frame->size > bytes_.size() - at) {
          stream_.warn("the file is cut short inside its last MPEG frame");
          break;
        }
        add(at, *frame);
        at += frame->size;
        is_in_step = true;
        continue;
      }
      const std::string_view here = bytes_at(at);
      if (here.empty()) break;
      const std::uint64_t tag = is_in_step || here.starts_with("ID3") ? tag_size(here) : 0;
      if (tag == 0 && here[0] != 0) ++skipped;
      at += std::max<std::uint64_t>(tag, 1);
      is_in_step = tag != 0;
    }
    if (parts_.empty()) refuse(name(), "cannot read this as audio: it has no whole MPEG frame");
    close_part();
    if (skipped != 0) {
      stream_.warn(
          fmt::format("the file is damaged or cut short: {} between or after its MPEG "
                      "frames could not be read",
                      counted(skipped, "byte")));
    }
    return std::move(parts_);
  }

 private:
  [[nodiscard]] const std::string& name() const { return bytes_.file().name(); }

  std::string_view bytes_at(std::uint64_t at) {
    constexpr std::size_t needed = 48;
    const std::uint64_t held_end = held_begin_ + held_.size();
    if (at < held_begin_ || std::min(at + needed, bytes_.size()) > held_end || at > held_end) {
      held_ = bytes_.peek(at, 1 << 14);
      held_begin_ = at;
    }
    return std::string_view(held_).substr(at - held_begin_, needed);
  }

  std::optional<MpegFrame> frame_at(std::uint64_t at) { return mpeg_frame_of(bytes_at(at)); }

  /// Any bytes can look like one header, but seldom like two in a row.
  bool is_confirmed(std::uint64_t at, const MpegFrame& frame) {
    const std::optional<MpegFrame> next = frame_at(at + frame.size);
    return next && next->sample_rate == frame.sample_rate && next->channels == frame.channels;
  }

  void add(std::uint64_t at, const MpegFrame& frame) {
    if (parts_.empty() || starts_part(at, frame)) {
      if (!parts_.empty()) close_part();
      parts_.push_back({{}, frame});
    }
    MpegPart& part = parts_.back();
    if (part.ranges.empty() || part.ranges.back().second != at) part.ranges.emplace_back(at, at);
    part.ranges.back().second += frame.size;
    if (!frame.is_info) ++part.frames;
  }

  [[nodiscard]] bool starts_part(std::uint64_t at, const MpegFrame& frame) const {
    const MpegPart& part = parts_.back();
    if (frame.sample_rate != part.first.sample_rate || frame.channels != part.first.channels) {
      refuse(name(), fmt::format("byte {}: the MPEG audio changes from {} at {} Hz to {} at {} Hz; "
                                 "convert the file to WAV or FLAC first",
                                 at, counted(part.first.channels, "channel"),
                                 part.first.sample_rate, frame.channels, frame.sample_rate));
    }
    const bool is_complete = part.frames != 0 && part.frames == part.first.declared_frames;
    return frame.is_info || (is_complete && !frame.needs_earlier);
  }

  void close_part() {
    MpegPart& part = parts_.back();
    const std::uint64_t declared = part.first.declared_frames;
    // Some encoders count the Info frame.
    if (declared > part.frames + 1) {
      refuse(name(),
             fmt::format("the file is cut short: it should hold {} MPEG frames, but {} are there",
                         declared, part.frames));
    }
    if (declared == 0 || declared >= part.frames) return;
    stream_.warn(fmt::format("the header declares {} MPEG frames, but {} are there; all are read",
                             declared, part.frames));
    part.ranges.front().first += part.first.size;
  }

  AudioStream& stream_;
  const FileView& bytes_;
  std::vector<MpegPart> parts_;
  std::string held_;
  std::uint64_t held_begin_ = 0;
};

class MpegDecoder final : public SampleDecoder {
 public:
  explicit MpegDecoder(AudioStream& stream)
      : bytes_(stream.bytes), parts_(MpegSplitter(stream).split_parts()) {
    format.sample_rate = parts_[0].first.sample_rate;
    format.channels = parts_[0].first.channels;
    format.can_seek = false;
  }

  std::size_t read(std::span<double> out) override {
    std::size_t done = 0;
    while (done < out.size()) {
      if (waiting_.empty() && !decode_frame()) break;
      const std::size_t count = std::min(out.size() - done, waiting_.size());
      std::copy_n(waiting_.begin(), count, out.subspan(done).begin());
      waiting_ = waiting_.subspan(count);
      done += count;
    }
    return done / format.channels;
  }

  // The format has no integer_bits and cannot seek, so these are not called.
  std::size_t read(std::span<std::int32_t> /*out*/) override { return 0; }
  void seek(std::uint64_t /*sample*/) override {}
  [[nodiscard]] std::uint64_t byte_position() const override { return position_; }

  /// A decoder that only follows the headers tells the length of each part.
  void measure() {
    format.length = 0;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      start_part(i);
      if (parts_[i].frames == 0 && parts_[i].first.size != 0) continue;
      check(mpg123_scan(handle_.get()));
      *format.length +=
          static_cast<std::uint64_t>(std::max<off_t>(mpg123_length(handle_.get()), 0));
    }
    start_part(0);
  }

 private:
  void check(int status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status == MPG123_OK || status == MPG123_NEW_FORMAT) return;
    refuse(bytes_.file().name(), fmt::format("the MPEG audio is damaged near byte {}: {}",
                                             position_, mpg123_strerror(handle_.get())));
  }

  void start_part(std::size_t index) {
    part_ = index;
    offset_ = 0;
    starts_.assign(1, 0);
    for (const auto& [begin, end] : parts_[index].ranges)
      starts_.push_back(starts_.back() + end - begin);
    handle_.reset(mpg123_new(nullptr, nullptr));
    if (handle_ == nullptr) throw std::bad_alloc();
    mpg123_handle* handle = handle_.get();
    check(mpg123_param(handle, MPG123_FLAGS, MPG123_QUIET | MPG123_GAPLESS, 0));
    check(mpg123_format_none(handle));
    check(mpg123_format(handle, format.sample_rate,
                        format.channels == 1 ? MPG123_MONO : MPG123_STEREO, MPG123_ENC_FLOAT_32));
    check(mpg123_replace_reader_handle(handle, read_part, seek_part, nullptr));
    check(mpg123_open_handle(handle, this));
  }

  static ssize_t read_part(void* decoder, void* out, std::size_t count) {
    MpegDecoder& self = *static_cast<MpegDecoder*>(decoder);
    const auto next = std::upper_bound(self.starts_.begin(), self.starts_.end(), self.offset_);
    if (next == self.starts_.end()) return 0;
    const auto range = static_cast<std::size_t>(next - self.starts_.begin()) - 1;
    self.position_ = self.parts_[self.part_].ranges[range].second - (*next - self.offset_);
    try {
      const std::size_t wanted = std::min<std::uint64_t>(count, *next - self.offset_);
      const std::size_t got = self.bytes_.read(self.position_, {static_cast<char*>(out), wanted});
      self.offset_ += got;
      return static_cast<ssize_t>(got);
    } catch (...) {
      self.failure_ = std::current_exception();
      return -1;
    }
  }

  static off_t seek_part(void* decoder, off_t offset, int whence) {
    MpegDecoder& self = *static_cast<MpegDecoder*>(decoder);
    if (whence == SEEK_CUR) offset += static_cast<off_t>(self.offset_);
    if (whence == SEEK_END) offset += static_cast<off_t>(self.starts_.back());
    if (offset < 0) return -1;
    self.offset_ = static_cast<std::uint64_t>(offset);
    return offset;
  }

  bool decode_frame() {
    while (waiting_.empty()) {
      std::size_t size = 0;
      const int status =
          mpg123_read(handle_.get(), samples_.data(), samples_.size() * sizeof(float), &size);
      check(status == MPG123_DONE ? MPG123_OK : status);
      waiting_ = std::span(samples_).first(size / sizeof(float));
      if (status != MPG123_DONE || size != 0) continue;
      if (part_ + 1 == parts_.size()) return false;
      start_part(part_ + 1);
    }
    return true;
  }

  FileView bytes_;
  std::vector<MpegPart> parts_;
  std::size_t part_ = 0;
  std::vector<std::uint64_t> starts_;  ///< Of each range within the part, and then its end.
  std::uint64_t offset_ = 0;           ///< Within the part.
  std::uint64_t position_ = 0;         ///< Within the stream.
  std::exception_ptr failure_;         ///< Exceptions must not pass through C.
  std::unique_ptr<mpg123_handle, void (*)(mpg123_handle*)> handle_{nullptr, mpg123_delete};
  std::vector<float> samples_ = std::vector<float>(2304);
  std::span<const float> waiting_;
};

}  // namespace

std::unique_ptr<SampleDecoder> mpeg_decoder(AudioStream& stream) {
  auto decoder = std::make_unique<MpegDecoder>(stream);
  decoder->measure();
  return decoder;
}

}  // namespace mda
