// What a stretch of a grammar changes, found before its names are bound.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "ast.hpp"

namespace sslc {

/// The names on the left of any assignment or increment.
std::set<std::string> assigned_names(const std::vector<ast::Stmt>& body);

/// The names that count a loop's passes: its tail changes them, or its body steps them by a
/// number, and nothing in it starts them afresh.
std::set<std::string> counters_of(const ast::Stmt& loop);

}  // namespace sslc
