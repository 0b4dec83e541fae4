// The reader and the writer that are generated from specs/iab.ssl, compiled once.
#pragma once

#include <cstddef>
#include <optional>

#include "bits/arena.hpp"
#include "bits/byte_buffer.hpp"
#include "iab_syntax_types.hpp"
#include "mda/basics.hpp"

namespace mda::ssl {
class FieldVisitor;
}

namespace mda::iab {

// sslc names a template's instance after its arguments, which here come from the stream.
using BedDefinition = syntax::BedDefinition_var;
using BedChild = syntax::BedChild_var;
using BedRemap = syntax::BedRemap_var;
using RemapMatrix = syntax::RemapMatrix_var_var;
using RemapRow = syntax::RemapRow_var;
using ObjectDefinition = syntax::ObjectDefinition_var;
using ObjectChild = syntax::ObjectChild_var;
using ZoneDefinition19 = syntax::ObjectZoneDefinition19_var;
using FrameChild = syntax::FrameChild_var;

/// What is read lies in `bytes` and the arena. A failure's position counts from the first byte.
[[nodiscard]] ssl::Failure read_frame(Bytes bytes, Arena& arena, syntax::BitstreamFrame& frame);
/// Shows the visitor each field as it is read.
[[nodiscard]] ssl::Failure visit_frame(Bytes bytes, Arena& arena, ssl::FieldVisitor& visitor);
/// The bytes lie in the buffer. They are empty if a value does not fit its field or the buffer.
[[nodiscard]] Bytes write_frame(const syntax::BitstreamFrame& frame, ByteBuffer& buffer);

[[nodiscard]] std::optional<syntax::Pan> read_pan(Bytes bytes, Arena& arena);
[[nodiscard]] Bytes write_pan(const syntax::Pan& pan, ByteBuffer& buffer);

/// Of an array that starts on a byte, as all audio does.
[[nodiscard]] inline Bytes bytes_of(const ssl::ByteView& view) {
  return {view.data(), view.size()};
}

}  // namespace mda::iab
