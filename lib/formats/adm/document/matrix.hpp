// The Matrix type: from the channels that tracks carry to those of an output pack (ITU-R BS.2127,
// 5.2.6).
#pragma once

#include "formats/adm/document/pack_allocation.hpp"

namespace mda::adm {

/// The packs that the audio passes through, in order. Tracks may carry the channels of any but
/// the output.
struct MatrixChain {
  const PackFormat* input = nullptr;   ///< Null if it is not known what was encoded.
  const PackFormat* encode = nullptr;  ///< Null for a direct matrix.
  const PackFormat* last = nullptr;    ///< The direct or the decoding matrix.
  const PackFormat* output = nullptr;
};

/// The chain that a Matrix pack is part of. Nothing if it leads to no output pack.
[[nodiscard]] std::optional<MatrixChain> chain_of(const Document& document, const PackFormat& pack,
                                                  Budget& budget);

/// Gives each item of the output pack its track or its mix. Returns what is unsupported, if
/// anything.
[[nodiscard]] std::string apply_matrix(const Document& document, const MatrixChain& chain,
                                       const std::vector<Item>& carried, AllocatedPack& output,
                                       Budget& budget);

}  // namespace mda::adm
