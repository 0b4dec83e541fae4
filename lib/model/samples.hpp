// The link between an Asset and the PCM kernels.
#pragma once

#include "bits/pcm.hpp"
#include "mda/model.hpp"

namespace mda {

/// For Encoding::pcm24 and Encoding::pcm32.
[[nodiscard]] constexpr pcm::Width width_of(Encoding encoding) {
  return encoding == Encoding::pcm32 ? pcm::Width::bits32 : pcm::Width::bits24;
}

}  // namespace mda
