#pragma once

#include <vector>

#include "ast.hpp"
#include "lexer.hpp"

namespace sslc {

/// `end` is the place reported when the tokens run out.
Grammar parse(std::vector<Token> tokens, const Location& end);

}  // namespace sslc
