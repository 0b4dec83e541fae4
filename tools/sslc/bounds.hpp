// How large a computed width can be, which decides the C++ type of its field.
#pragma once

#include <cstdint>
#include <optional>

#include "ir.hpp"

namespace sslc {

/// The greatest value of the expression, if that is small and plain from the widths of its fields.
std::optional<std::int64_t> upper_bound(const Expr& expr);

}  // namespace sslc
