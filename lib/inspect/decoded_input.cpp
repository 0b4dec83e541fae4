#include "inspect/decoded_input.hpp"

#include "formats/mda/stream_reader.hpp"
#include "processing/profiles/complexity.hpp"

namespace mda {
namespace {

class Recoder : public FrameConsumer {
 public:
  Recoder(const DecoderSettings& settings, const StepVisitor& visit, const std::string& name)
      : visit_(visit), name_(name), decoder_(settings) {}

  void start_program(std::size_t /*index*/, const Frame& /*first*/) override {
    encoder_ = Encoder();
  }
  void frame(const Frame& frame) override { decode(encoder_.encode(frame)); }
  void packet(const UnknownPacket& packet) override { decode(encoder_.encode(packet)); }
  [[nodiscard]] bool is_done() const override { return is_done_; }

  std::uint64_t finish() {
    decoder_.finish();
    take_steps();
    return size_;
  }

 private:
  void decode(Bytes bytes) {
    if (bytes.empty()) refuse(name_, "a frame is beyond the limits");
    size_ += bytes.size();
    decoder_.push(bytes);
    take_steps();
  }

  void take_steps() {
    for (Decoder::Step step{}; !is_done_ && (step = decoder_.next()) != Decoder::Step::need_input;)
      is_done_ = !visit_(step, decoder_) || step == Decoder::Step::end;
  }

  const StepVisitor& visit_;
  const std::string& name_;
  Encoder encoder_;
  Decoder decoder_;
  std::uint64_t size_ = 0;
  bool is_done_ = false;
};

}  // namespace

std::uint64_t decode_source(FrameSource& source, const std::string& name, Log& log,
                            const DecoderSettings& settings, const StepVisitor& visit) {
  Recoder recoder(settings, visit, name);
  source.play(recoder, {log});
  return recoder.finish();
}

std::uint64_t decode_input(Input& input, Log& log, Others others, const DecoderSettings& settings,
                           const StepVisitor& visit) {
  if (input.format().name == "mda" || others == Others::read_as_mda) {
    StreamReader reader(input.file(), settings);
    for (bool goes_on = true; goes_on; reader.report_progress(input.log)) {
      const Decoder::Step step = reader.next();
      goes_on = visit(step, reader.decoder()) && step != Decoder::Step::end;
    }
    return reader.position();
  }
  const SourcePointer source =
      with_declared_complexity(input.open(Input::Values::as_stored), input.log);
  input.log.note(fmt::format("{}: this is {}, and is shown as mdaenc would encode it", input.name(),
                             input.format().description));
  return decode_source(*source, input.name(), log, settings, visit);
}

}  // namespace mda
