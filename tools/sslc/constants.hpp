// Arithmetic and literals at compile time.
#pragma once

#include <cstdint>
#include <optional>

#include "ir.hpp"

namespace sslc {

/// Replaces an operation on constant numbers by its result; other expressions pass unchanged.
Expr fold(Expr expr);

/// Gives a braced list, a string or a constant the wanted type. The items of a list for a struct
/// are its fields in the order in which a reader would meet them, as in Table 6.8.
Expr as_constant(const Expr& literal, const Type& wanted);

/// The greatest value that a width can take, if that is plain from the widths of its fields.
std::optional<std::int64_t> upper_bound(const Expr& expr);

/// The value of a constant number. Throws for anything else.
std::int64_t constant_number(const Expr& expr);

/// A braced list whose type is not known yet has this operator.
inline constexpr std::string_view untyped_list = "{}";

}  // namespace sslc
