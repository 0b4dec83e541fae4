// The field that a @size names is measured by the writer, if the size can be solved for it. Any
// other size is taken as it is given, and the payload is filled up to it.
#pragma once

#include <optional>

#include "ir.hpp"

namespace sslc {

/// Gives Role::length to each field that can be measured, and names it in its payload statement.
void find_lengths(Record& record);

/// The least value of the field in `size` that leaves room for `bytes`, if that can be told.
std::optional<Expr> solve_size(const Expr& size, Expr bytes);

}  // namespace sslc
