// Linear prediction in the standard's exact arithmetic (B.7, B.8), in both directions.
#pragma once

#include "formats/iab/dlc/layer.hpp"

namespace mda::iab::dlc {

/// Turns `count` residuals of `signal` into samples, from `first` on. Overflow wraps.
void add_prediction(const Predictor& predictor, Signal& signal, std::size_t first,
                    std::size_t count);

/// The inverse: fills `residuals` for the samples from `first` on. Returns false if a prediction is
/// so large that a decoder's 32 bits might overflow.
[[nodiscard]] bool subtract_prediction(const Predictor& predictor, const Signal& signal,
                                       std::size_t first, std::span<std::int32_t> residuals);

}  // namespace mda::iab::dlc
