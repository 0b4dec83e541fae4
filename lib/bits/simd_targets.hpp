// Include this before any Highway header, so that all kernels are built for the same targets.
#pragma once

// The kernels use at most 256 bits, and we ship only targets that we have run.
#define HWY_DISABLED_TARGETS \
  (HWY_AVX3 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
