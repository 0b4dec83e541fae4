// Between 96 kHz and the 48 kHz base layer, which is all that some cinemas play.
#pragma once

#include "formats/iab/dlc/layer.hpp"

namespace mda::iab::dlc {

/// The standard's interpolation (B.9). `out` is twice as long as `base`, and 16 samples late.
void upsample(const Signal& base, std::span<std::int32_t> out);

/// Filters and halves `samples`, 16 samples early so that upsample() gives them back in time.
/// The input has full scale at 2^31. The output is `shift` bits lower, and clipped to full scale.
void downsample(std::span<const std::int32_t> samples, DlcNeighbours neighbours, unsigned shift,
                std::span<std::int32_t> base);

}  // namespace mda::iab::dlc
