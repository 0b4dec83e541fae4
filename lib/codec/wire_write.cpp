#include "codec/wire.hpp"
#include "mda_syntax_writer.hpp"

namespace mda::wire {

Written write(const syntax::Frame& frame, ByteBuffer& buffer, ssl::ByteProducer& audio) noexcept {
  ssl::BitWriter out(buffer, &audio);
  syntax::write_Frame(out, "fFrame", frame);
  return {out.written(), out.failure()};
}

Written write(const syntax::UnexpectedPacket& packet, ByteBuffer& buffer) noexcept {
  ssl::BitWriter out(buffer);
  syntax::write_UnexpectedPacket(out, "fUnexpectedPacket", packet);
  out.align();
  return {out.written(), out.failure()};
}

}  // namespace mda::wire
