// mda_layout is made in mda-formats and read in mda-render, which share only this definition.
#pragma once

#include "mda/layout.hpp"
#include "mda/mda.h"

struct mda_layout {
  /// `load` returns the Layout, or throws.
  template <class Load>
  mda_layout(const mda_settings* /*settings*/, const Load& load) : layout(load()) {}

  mda::Layout layout;
};
