#include "formats/iab/syntax/wire.hpp"

#include "iab_syntax_reader.hpp"
#include "iab_syntax_writer.hpp"

namespace mda::iab {
namespace {

/// The standard nests elements one level deep. This only keeps the stack safe.
constexpr std::uint32_t deepest_nesting = 16;

}  // namespace

ssl::Failure read_frame(Bytes bytes, Arena& arena, syntax::BitstreamFrame& frame) {
  ssl::BitReader in(bytes, arena, deepest_nesting);
  syntax::read_BitstreamFrame(in, "fBitstreamFrame", frame);
  return in.failure();
}

ssl::Failure visit_frame(Bytes bytes, Arena& arena, ssl::FieldVisitor& visitor) {
  ssl::VisitingReader in(bytes, arena, visitor);
  syntax::BitstreamFrame frame;
  syntax::read_BitstreamFrame(in, "fBitstreamFrame", frame);
  return in.failure();
}

Bytes write_frame(const syntax::BitstreamFrame& frame, ByteBuffer& buffer) {
  ssl::BitWriter out(buffer);
  syntax::write_BitstreamFrame(out, "fBitstreamFrame", frame);
  return out.ok() ? out.written() : Bytes{};
}

std::optional<syntax::Pan> read_pan(Bytes bytes, Arena& arena) {
  ssl::BitReader in(bytes, arena);
  syntax::Pan pan;
  syntax::read_Pan(in, "fPan", pan);
  return in.ok() ? std::optional(pan) : std::nullopt;
}

Bytes write_pan(const syntax::Pan& pan, ByteBuffer& buffer) {
  ssl::BitWriter out(buffer);
  syntax::write_Pan(out, "fPan", pan);
  out.align();
  return out.ok() ? out.written() : Bytes{};
}

}  // namespace mda::iab
