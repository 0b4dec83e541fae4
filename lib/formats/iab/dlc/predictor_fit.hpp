// The encoder's choice of a predictor.
#pragma once

#include "formats/iab/dlc/layer.hpp"

namespace mda::iab::dlc {

/// The predictor, of any order up to `highest_order`, that promises the fewest bits for `samples`.
/// Its direct form never overflows.
[[nodiscard]] Predictor fit_predictor(std::span<const std::int32_t> samples,
                                      unsigned highest_order);

}  // namespace mda::iab::dlc
