// Arithmetic and literals at compile time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ir.hpp"

namespace sslc {

/// Replaces an operation on constant numbers by its result; other expressions pass unchanged.
Expr fold(Expr expr);

/// Gives a braced list, a string or a constant the wanted type. The items of a list for a struct
/// are its fields in the order in which a reader would meet them, as in Table 6.8.
Expr as_constant(const Expr& literal, const Type& wanted);

/// `a op b`, folded.
Expr binary(const char* op, Expr a, Expr b);

/// Whether it is a constant, or a braced list of such.
[[nodiscard]] bool is_literal(const Expr& expr);

/// The items of a table, row by row. `row_sizes` counts the items in a row at each depth. As in C,
/// the inner braces can be left out.
std::vector<Expr> flatten(const Expr& table, std::span<const std::int64_t> row_sizes);

/// The value of a constant number. Throws for anything else.
std::int64_t constant_number(const Expr& expr);

/// A braced list whose type is not known yet has this operator.
inline constexpr std::string_view untyped_list = "{}";

}  // namespace sslc
