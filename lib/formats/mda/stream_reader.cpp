#include "formats/mda/stream_reader.hpp"

#include <algorithm>
#include <optional>

#include "codec/framing.hpp"
#include "codec/rules.hpp"
#include "formats/mda/seek.hpp"

namespace mda {
namespace {

/// Sorts a decoder's findings into those that stop a job and those that are only logged.
class DamageLog : public DiagnosticSink {
 public:
  DamageLog(const InputFile& file, Log& log)
      : logged_(file.name(), log), is_guess_(!starts_like_mda(file)) {}

  void report(const Diagnostic& diagnostic) noexcept override {
    const std::string_view code = diagnostic.rule.code;
    // One flipped bit can make a length absurd, so that limit counts as damage.
    const bool is_over_limit = code.starts_with("limit-") && code != rule::frame_bytes.code;
    if (is_over_limit) {
      if (!refusal) refusal = to_string(diagnostic);
    } else if (code == rule::stream_empty.code) {
      if (!refusal) {
        refusal = is_guess_
                      ? "cannot read this as audio or text, and it holds no MDA frame [no-frame]"
                      : "this is not MDA, or has no whole frame [no-frame]";
      }
    } else {
      Diagnostic passed = diagnostic;
      if (code == rule::gap.code) passed.rule.severity = Severity::error;  // It is a dropout.
      logged_.report(passed);
    }
  }

  std::optional<std::string> refusal;

 private:
  LoggedDiagnostics logged_;
  bool is_guess_;  ///< It is read as MDA only because it is nothing else.
};

class StreamSource : public FrameSource {
 public:
  explicit StreamSource(InputFile file) : file_(std::move(file)) {}

  [[nodiscard]] StartPoint find(double seconds) override { return seek(file_, seconds); }
  [[nodiscard]] bool can_play_twice() const override { return file_.size().has_value(); }

 private:
  void produce(FrameConsumer& consumer, const Pass& pass) override {
    DamageLog damage(file_, pass.log);
    StreamReader reader(file_, {.first_byte = pass.start.place, .diagnostics = &damage});
    while (!consumer.is_done()) {
      if (pass.lease != nullptr) *pass.lease = {};
      const Decoder::Step step = reader.next();
      if (damage.refusal) refuse(file_.name(), *damage.refusal);
      if (step == Decoder::Step::end) return;
      reader.report_progress(pass.log);
      if (pass.lease != nullptr) *pass.lease = reader.lease();
      pass_on(step, reader.decoder(), consumer);
    }
  }

  InputFile file_;
};

}  // namespace

void pass_on(Decoder::Step step, const Decoder& decoder, FrameConsumer& consumer) {
  if (step == Decoder::Step::frame) consumer.frame(decoder.frame());
  if (step == Decoder::Step::gap) consumer.gap(decoder.gap());
  if (step == Decoder::Step::packet) consumer.packet(decoder.packet());
}

std::size_t StreamReader::next_read_size() const {
  constexpr std::size_t usual = 1 << 17;
  constexpr std::size_t largest = 1 << 23;
  if (last_frame_size_ == 0 || last_frame_size_ > largest) return usual;
  // Frames tend to have one size. A read that ends where one does spares the Decoder a copy.
  const std::size_t into_frame = (position_ - last_frame_end_) % last_frame_size_;
  return (usual / last_frame_size_ + 1) * last_frame_size_ - into_frame;
}

void StreamReader::read_more() {
  auto free = std::find_if(buffers_.begin(), buffers_.end(),
                           [](const auto& buffer) { return buffer.use_count() == 1; });
  if (free == buffers_.end()) free = buffers_.insert(free, std::make_shared<Buffer>());
  std::iter_swap(buffers_.begin(), free);

  Buffer& bytes = *buffers_.front();
  const std::size_t size = next_read_size();
  if (bytes.size() < size) bytes.resize(size);
  const std::size_t count = file_.read_some(position_, {bytes.data(), size});
  position_ += count;
  if (count == 0) return decoder_.finish();
  decoder_.push(std::as_bytes(std::span(bytes.data(), count)));
}

Decoder::Step StreamReader::next() {
  Decoder::Step step = decoder_.next();
  for (; step == Decoder::Step::need_input; step = decoder_.next()) read_more();
  if (step == Decoder::Step::frame) {
    last_frame_size_ = decoder_.bytes().size();
    last_frame_end_ = decoder_.byte_offset() + last_frame_size_;
  }
  return step;
}

AudioLease StreamReader::lease() const {
  return {buffers_.front(), std::as_bytes(std::span(*buffers_.front()))};
}

SourcePointer read_stream(const InputFile& file) {
  return std::make_unique<StreamSource>(file);
}

bool starts_like_mda(const InputFile& file) {
  const std::string start = file.peek(0, frame_signature_size);
  return resembles_frame_start(std::as_bytes(std::span(start)));
}

bool holds_mda_frame(const InputFile& file) {
  // In growing steps, so that a live pipe is not held up for long.
  for (std::size_t size = 1 << 12; size <= 1 << 22; size *= 2) {
    const std::string start = file.peek(0, size);
    if (find_frame_start(std::as_bytes(std::span(start)), 0) + frame_signature_size <= start.size())
      return true;
  }
  return false;
}

}  // namespace mda
