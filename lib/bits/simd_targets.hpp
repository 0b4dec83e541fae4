// Include this before any Highway header, so that all kernels are built for the same targets.
#pragma once

// Scalable vectors would need other kernels, and AVX3_DL adds nothing that these use.
#define HWY_DISABLED_TARGETS (HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
