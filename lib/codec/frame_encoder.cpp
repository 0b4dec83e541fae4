#include "codec/frame_encoder.hpp"

#include "codec/entity_rules.hpp"
#include "codec/from_model.hpp"
#include "mda/ssl/writer.hpp"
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

FrameEncoder::FrameEncoder(const EncoderSettings& settings)
    : limits_(settings.limits),
      has_sink_(settings.diagnostics != nullptr),
      reporter_(settings.diagnostics, Reporter::Mode::encoding),
      arena_(limits_.metadata_bytes, limits_.preallocate),
      buffer_(limits_.frame_bytes + ssl::BitWriter::slack, limits_.preallocate),
      validator_(limits_, settings.profile, reporter_, arena_) {}

Bytes FrameEncoder::encode(const Frame& frame) noexcept {
  begin();
  const FrameStamp stamp = stamp_of(frame);
  if (clock_.starts_program(stamp)) validator_.end_program();
  clock_.check(stamp, limits_, reporter_);
  validator_.check(frame);
  const Bytes bytes = reporter_.is_spoiled() ? Bytes{} : write(frame);
  if (bytes.empty()) {
    validator_.reject(frame);
    return {};
  }
  if (has_sink_) check_samples(frame);
  clock_.advance(stamp);
  ++frames_;
  return bytes;
}

Bytes FrameEncoder::encode(const UnknownPacket& packet) noexcept {
  begin();
  check_packet(packet, reporter_);
  const syntax::UnexpectedPacket syntax = ValueWriter(arena_, reporter_).packet(packet);
  return reporter_.is_spoiled() ? Bytes{} : bytes_of(wire::write(syntax, buffer_));
}

void FrameEncoder::begin() {
  arena_.reset();
  reporter_.begin_frame(frames_, 0);
}

Bytes FrameEncoder::write(const Frame& frame) {
  const WritableFrame writable = from_model(frame, arena_, reporter_);
  reporter_.move_to(0);
  if (arena_.exhausted()) reporter_.spoil(rule::metadata_bytes, {{}, limits_.metadata_bytes});
  if (reporter_.is_spoiled()) return {};
  AudioPacker packer(writable.planar);
  return bytes_of(wire::write(writable.frame, buffer_, packer));
}

Bytes FrameEncoder::bytes_of(const wire::Written& written) {
  if (written.failure.fault == ssl::Fault::no_memory ||
      written.bytes.size() > limits_.frame_bytes) {
    reporter_.spoil(rule::frame_bytes, {{}, limits_.frame_bytes});
  } else if (written.failure.fault != ssl::Fault::none) {
    reporter_.spoil(rule::out_of_range, {written.failure.field});
  }
  return reporter_.is_spoiled() ? Bytes{} : written.bytes;
}

void FrameEncoder::check_samples(const Frame& frame) {
  for (const Asset& asset : frame.assets) {
    const auto* floats = std::get_if<std::span<const float>>(&asset.samples);
    if (floats != nullptr) report_fault(fault_in(*floats), asset.id, reporter_);
  }
}

void report_fault(SampleFault fault, std::uint16_t channel, Reporter& reporter) noexcept {
  if (fault == SampleFault::clipped) reporter.report(rule::sample_clipped, {{}, channel});
  if (fault == SampleFault::not_finite) reporter.report(rule::sample_not_finite, {{}, channel});
}

}  // namespace mda
