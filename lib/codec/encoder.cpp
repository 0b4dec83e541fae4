#include "bits/bit_writer.hpp"
#include "codec/entity_rules.hpp"
#include "codec/from_model.hpp"
#include "codec/program_clock.hpp"
#include "codec/validator.hpp"
#include "codec/wire.hpp"
#include "mda/codec.hpp"
#include "model/samples.hpp"

namespace mda {
namespace {

/// Packs each planar asset straight into the frame as the writer reaches it.
class AudioPacker : public ssl::ByteProducer {
 public:
  explicit AudioPacker(std::span<const Asset*> assets) : next_(assets.data()) {}

  void produce(std::byte* out, unsigned bit) noexcept override {
    const Asset& asset = **next_++;
    if (const auto* floats = std::get_if<std::span<const float>>(&asset.samples)) {
      pcm::pack(*floats, width_of(asset.encoding), out, bit);
    } else if (const auto* integers = std::get_if<std::span<const std::int32_t>>(&asset.samples)) {
      pcm::pack(*integers, width_of(asset.encoding), out, bit);
    }
  }

 private:
  const Asset** next_;
};

}  // namespace

class Encoder::State {
 public:
  explicit State(const EncoderSettings& settings)
      : limits_(settings.limits),
        reporter_(settings.diagnostics, Reporter::Mode::encoding),
        arena_(limits_.metadata_bytes, limits_.preallocate),
        buffer_(limits_.frame_bytes + ssl::BitWriter::slack, limits_.preallocate),
        validator_(limits_, settings.profile, reporter_, arena_) {}

  Bytes encode(const Frame& frame) {
    begin();
    const ProgramClock::Stamp stamp = ProgramClock::stamp_of(frame);
    if (!clock_.is_in_program(stamp.program)) validator_.end_program();
    clock_.check(stamp, limits_, reporter_);
    validator_.check(frame);
    const Bytes bytes = reporter_.is_spoiled() ? Bytes{} : write(frame);
    if (bytes.empty()) {
      validator_.reject(frame);
    } else {
      clock_.advance(stamp);
      ++frames_;
    }
    return bytes;
  }

  Bytes encode(const UnknownPacket& packet) {
    begin();
    check_packet(packet, reporter_);
    const syntax::UnexpectedPacket syntax = ValueWriter(arena_, reporter_).packet(packet);
    return reporter_.is_spoiled() ? Bytes{} : bytes_of(wire::write(syntax, buffer_));
  }

 private:
  void begin() {
    arena_.reset();
    reporter_.begin_frame(frames_, 0);
  }

  Bytes write(const Frame& frame) {
    const WritableFrame writable = from_model(frame, arena_, reporter_);
    reporter_.move_to(0);
    if (arena_.exhausted()) reporter_.spoil(rule::metadata_bytes, {{}, limits_.metadata_bytes});
    if (reporter_.is_spoiled()) return {};
    AudioPacker packer(writable.planar);
    return bytes_of(wire::write(writable.frame, buffer_, packer));
  }

  Bytes bytes_of(const wire::Written& written) {
    if (written.failure.fault == ssl::Fault::no_memory ||
        written.bytes.size() > limits_.frame_bytes) {
      reporter_.spoil(rule::frame_bytes, {{}, limits_.frame_bytes});
    } else if (written.failure.fault != ssl::Fault::none) {
      reporter_.spoil(rule::out_of_range, {written.failure.field});
    }
    return reporter_.is_spoiled() ? Bytes{} : written.bytes;
  }

  Limits limits_;
  Reporter reporter_;
  Arena arena_;
  ByteBuffer buffer_;
  Validator validator_;
  ProgramClock clock_;
  std::uint64_t frames_ = 0;
};

Encoder::Encoder(const EncoderSettings& settings) : state_(std::make_unique<State>(settings)) {}
Encoder::Encoder(Encoder&&) noexcept = default;
Encoder& Encoder::operator=(Encoder&&) noexcept = default;
Encoder::~Encoder() = default;

Bytes Encoder::encode(const Frame& frame) noexcept {
  return state_->encode(frame);
}

Bytes Encoder::encode(const UnknownPacket& packet) noexcept {
  return state_->encode(packet);
}

}  // namespace mda
