// Every field of a frame or a packet, as the generated visitor meets them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mda/basics.hpp"

namespace mda {

struct FieldRow {
  enum class Kind { packet, number, text, bytes, padding };

  Kind kind = Kind::number;
  std::uint64_t bit_offset = 0;  ///< From the start of the bytes listed.
  std::uint64_t bit_count = 0;
  int depth = 0;
  std::string name;     ///< The grammar's, without its `f`: "assetURI.count".
  std::string code;     ///< As on the wire. Text is not escaped; long runs of bytes are cut short.
  std::string meaning;  ///< In human units, where that differs.
};

/// `bytes` are whole frames and packets, as from Decoder::bytes().
[[nodiscard]] std::vector<FieldRow> list_fields(Bytes bytes);

}  // namespace mda
