#include "codec/frame_encoder.hpp"
#include "codec/sink_guard.hpp"
#include "mda/codec.hpp"

namespace mda {

class Encoder::State {
 public:
  explicit State(const EncoderSettings& settings)
      : sink(settings.diagnostics), encoder(sink.guarded(settings)) {}

  SinkGuard sink;
  FrameEncoder encoder;
};

Encoder::Encoder(const EncoderSettings& settings) : state_(std::make_unique<State>(settings)) {}
Encoder::Encoder(Encoder&&) noexcept = default;
Encoder& Encoder::operator=(Encoder&&) noexcept = default;
Encoder::~Encoder() = default;

Bytes Encoder::encode(const Frame& frame) noexcept {
  return state_ && !state_->sink.refuses_call() ? state_->encoder.encode(frame) : Bytes{};
}

Bytes Encoder::encode(const UnknownPacket& packet) noexcept {
  return state_ && !state_->sink.refuses_call() ? state_->encoder.encode(packet) : Bytes{};
}

}  // namespace mda
