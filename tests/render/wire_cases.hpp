#pragma once

#include "model/wire_codes.hpp"
#include "support/cases.hpp"
#include "support/rendering.hpp"

namespace mda::test {

/// The object of a line of vectors/vbap, which gives wire codes.
inline Object object_of(const nlohmann::json& line) {
  return object_at(
      AzimuthCode{line["azimuth"]}.value().value, ElevationCode{line["elevation"]}.value().value,
      ExtentCode{line["aperture"]}.value().value, ExtentCode{line["divergence"]}.value().value);
}

}  // namespace mda::test
