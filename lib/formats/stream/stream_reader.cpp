#include "formats/stream/stream_reader.hpp"

#include <algorithm>

#include "codec/framing.hpp"
#include "codec/rules.hpp"
#include "formats/adm/master.hpp"
#include "formats/audio/riff.hpp"

namespace mda {
namespace {

class StreamSource : public FrameSource {
 public:
  explicit StreamSource(InputFile file) : file_(std::move(file)) {}

  void play(FrameConsumer& consumer, Audio /*audio*/, Log& log) override {
    Playback playback(file_, log);
    for (Decoder::Step step{};
         !consumer.is_done() && (step = playback.next()) != Decoder::Step::end;) {
      if (step == Decoder::Step::frame) consumer.frame(playback.decoder().frame());
      if (step == Decoder::Step::gap) consumer.gap(playback.decoder().gap());
      if (step == Decoder::Step::packet) consumer.packet(playback.decoder().packet());
    }
  }

  [[nodiscard]] bool can_play_twice() const override { return file_.size().has_value(); }

 private:
  InputFile file_;
};

}  // namespace

std::size_t StreamReader::next_read_size() const {
  constexpr std::size_t usual = 1 << 17;
  constexpr std::size_t largest = 1 << 23;
  if (last_frame_size_ == 0 || last_frame_size_ > largest) return usual;
  // Frames tend to have one size. A read that ends where one does spares the Decoder a copy.
  const std::size_t into_frame = (position_ - last_frame_end_) % last_frame_size_;
  return (usual / last_frame_size_ + 1) * last_frame_size_ - into_frame;
}

Decoder::Step StreamReader::next() {
  Decoder::Step step{};
  while ((step = decoder_.next()) == Decoder::Step::need_input) {
    const std::size_t size = next_read_size();
    std::vector<char>& buffer = lent_buffer_ != nullptr ? *lent_buffer_ : own_buffer_;
    if (buffer.size() < size) buffer.resize(size);
    const std::size_t count = file_.read_some(position_, {buffer.data(), size});
    position_ += count;
    count != 0 ? decoder_.push(std::as_bytes(std::span(buffer.data(), count))) : decoder_.finish();
  }
  if (step == Decoder::Step::frame) {
    last_frame_size_ = decoder_.bytes().size();
    last_frame_end_ = decoder_.byte_offset() + last_frame_size_;
  }
  return step;
}

void StreamReader::report_progress(Log& log) const {
  if (file_.size() > 0U)
    log.progress(static_cast<double>(position_) / static_cast<double>(*file_.size()));
}

Playback::Playback(const InputFile& file, Log& log, SeekPoint from)
    : name_(file.name()),
      log_(log),
      logged_(name_, log),
      reader_(file, {.first_byte = from.byte, .diagnostics = this}),
      next_time_(from.sample) {
  if (from.byte == 0) expect_mda(file);
}

void Playback::report(const Diagnostic& diagnostic) noexcept {
  const std::string_view code = diagnostic.rule.code;
  // One flipped bit can make a length absurd, so that limit counts as damage.
  const bool is_over_limit = code.starts_with("limit-") && code != rule::frame_bytes.code;
  if (code == rule::stream_empty.code || is_over_limit) {
    if (!refusal_)
      refusal_ = is_over_limit ? to_string(diagnostic)
                               : "this is not MDA, or has no whole frame [no-frame]";
    return;
  }
  Diagnostic passed = diagnostic;
  if (code == rule::gap.code)
    passed.rule.severity = Severity::error;  // To a listener it is a dropout.
  logged_.report(passed);
}

Decoder::Step Playback::next() {
  const Decoder::Step step = reader_.next();
  if (refusal_) refuse(name_, *refusal_);
  reader_.report_progress(log_);
  time_ = next_time_;
  next_time_ += step == Decoder::Step::frame ? decoder().frame().duration
                : step == Decoder::Step::gap ? decoder().gap()
                                             : 0;
  return step;
}

std::unique_ptr<FrameSource> read_stream(const InputFile& file) {
  return std::make_unique<StreamSource>(file);
}

bool looks_like_mda(const InputFile& file) {
  for (const std::size_t size : {frame_signature_size, std::size_t{1} << 22}) {
    const std::string start = file.peek(0, size);
    if (find_frame_start(std::as_bytes(std::span(start)), 0) + frame_signature_size <= start.size())
      return true;
  }
  return false;
}

void expect_mda(const InputFile& file) {
  if (adm::is_adm(file))
    refuse(file.name(), "this is not MDA but ADM; encode it with mdaenc first");
  if (is_riff_wave(file))
    refuse(file.name(), "this is not MDA but a WAV file; encode it with mdaenc first");
}

}  // namespace mda
