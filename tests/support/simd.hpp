#pragma once

#include <doctest/doctest.h>

#include "bits/simd_targets.hpp"
// The line above must come first.
#include <hwy/targets.h>

namespace mda::test {

/// Runs `body` once for each Highway target that was built and that this CPU has.
template <class Body>
void on_every_simd_target(const Body& body) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    const std::string name = hwy::TargetName(target);
    CAPTURE(name);
    hwy::SetSupportedTargetsForTest(target);
    body();
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace mda::test
