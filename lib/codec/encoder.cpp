#include "codec/frame_encoder.hpp"
#include "mda/codec.hpp"

namespace mda {

class Encoder::State : public FrameEncoder {
 public:
  using FrameEncoder::FrameEncoder;
};

Encoder::Encoder(const EncoderSettings& settings) : state_(std::make_unique<State>(settings)) {}
Encoder::Encoder(Encoder&&) noexcept = default;
Encoder& Encoder::operator=(Encoder&&) noexcept = default;
Encoder::~Encoder() = default;

Bytes Encoder::encode(const Frame& frame) noexcept {
  return state_ ? state_->encode(frame) : Bytes{};
}

Bytes Encoder::encode(const UnknownPacket& packet) noexcept {
  return state_ ? state_->encode(packet) : Bytes{};
}

}  // namespace mda
