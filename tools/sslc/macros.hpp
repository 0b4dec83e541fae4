#pragma once

#include <vector>

#include "lexer.hpp"

namespace sslc {

/// Carries out every #define (A.2) and drops the line ends. As everything else in a grammar, a
/// macro may be used before it is defined; the standard's own fragments do so.
std::vector<Token> expand_macros(const std::vector<Token>& tokens);

}  // namespace sslc
