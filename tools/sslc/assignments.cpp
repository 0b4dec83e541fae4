#include "assignments.hpp"

namespace sslc {
namespace {

using Kind = ast::Expr::Kind;
using Changes = std::vector<const ast::Expr*>;

void collect(const ast::Expr& expr, Changes& changes) {
  if (expr.kind == Kind::assign || expr.kind == Kind::increment) changes.push_back(&expr);
  for (const ast::Expr& operand : expr.operands) collect(operand, changes);
}

Changes changes_in(const std::vector<ast::Stmt>& body) {
  Changes changes;
  ast::walk(body, [&](const ast::Stmt& stmt) {
    if (stmt.expr) collect(*stmt.expr, changes);
    if (stmt.step) collect(*stmt.step, changes);
    if (stmt.type && stmt.type->expr) collect(*stmt.type->expr, changes);
    for (const ast::Expr& dimension : stmt.dimensions) collect(dimension, changes);
  });
  return changes;
}

const std::string& changed_name(const ast::Expr& change) {
  const ast::Expr* target = &change;
  while (!target->operands.empty()) target = target->operands.data();
  return target->text;
}

/// `i++`, `i += 2` or `i = i + 1`.
bool is_step(const ast::Expr& change) {
  if (change.kind == Kind::increment) return true;
  const ast::Expr& value = change.operands[1];
  if (change.text == "+=" || change.text == "-=") return value.kind == Kind::number;
  return change.text == "=" && (value.text == "+" || value.text == "-") &&
         value.operands.size() == 2 && value.operands[0].text == changed_name(change) &&
         value.operands[1].kind == Kind::number;
}

}  // namespace

std::set<std::string> assigned_names(const std::vector<ast::Stmt>& body) {
  std::set<std::string> names;
  for (const ast::Expr* change : changes_in(body)) names.insert(changed_name(*change));
  ast::walk(body, [&](const ast::Stmt& stmt) {
    // `var fKind = ...` in 6.4.4 sets a field, and has no type.
    if (stmt.kind == ast::Stmt::Kind::variable && !stmt.type) names.insert(stmt.name);
  });
  return names;
}

std::set<std::string> counters_of(const ast::Stmt& loop) {
  Changes changes = changes_in(loop.body);
  collect(*loop.expr, changes);
  std::set<std::string> counters;
  for (const ast::Expr* change : changes) {
    if (is_step(*change)) counters.insert(changed_name(*change));
  }
  for (const ast::Expr* change : changes) {
    if (!is_step(*change)) counters.erase(changed_name(*change));
  }
  ast::walk(loop.body, [&](const ast::Stmt& stmt) { counters.erase(stmt.name); });

  Changes in_tail;
  if (loop.step) collect(*loop.step, in_tail);
  for (const ast::Expr* change : in_tail) counters.insert(changed_name(*change));
  return counters;
}

}  // namespace sslc
