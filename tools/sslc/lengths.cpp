#include "lengths.hpp"

#include <span>

#include "constants.hpp"

namespace sslc {
namespace {

Symbol* field_in(const Expr& size) {
  if (size.kind != Expr::Kind::operation) return root_of(size);
  return field_in(size.operands[is_literal(size.operands[0]) ? 1 : 0]);
}

/// A writer learns the length last. Before then it can only put off the check of a count.
bool is_needed_early(const Record& record, const Stmt& payload, const Symbol* length) {
  bool needed = false;
  for (const Stmt& top : record.body) {
    if (&top == &payload) continue;
    std::span<const Stmt> tree(&top, 1);
    for_each_statement(tree, [&](const Stmt& stmt) {
      for_each_expression(stmt, [&](const Expr& expr) {
        const bool is_late_count =
            &stmt == &top && &top > &payload && stmt.kind == Stmt::Kind::field &&
            stmt.symbol->role == Role::stored && stmt.count && &expr == &*stmt.count;
        const bool uses_more = any_part(expr, [&](const Expr& part) {
          const bool is_leaf = part.operands.empty() && part.kind != Expr::Kind::constant;
          return is_leaf && part.symbol != length &&
                 (part.symbol == nullptr || part.symbol->role != Role::stored ||
                  part.symbol->storage != Storage::plain);
        });
        needed = needed || (uses(expr, length) && (!is_late_count || uses_more));
      });
    });
  }
  return needed;
}

}  // namespace

std::optional<Expr> solve_size(const Expr& size, Expr bytes) {
  if (root_of(size) != nullptr) return bytes;
  if (size.kind != Expr::Kind::operation || size.operands.size() != 2) return {};
  const bool is_swapped = is_literal(size.operands[0]) && (size.op == "+" || size.op == "*");
  const Expr& rest = size.operands[is_swapped ? 1 : 0];
  const Expr& constant = size.operands[is_swapped ? 0 : 1];
  if (!is_literal(constant)) return {};
  if (size.op == "+" || size.op == "-") {
    return solve_size(rest, binary(size.op == "+" ? "-" : "+", std::move(bytes), constant));
  }
  const Expr one = number_expr(1, size.at);
  const Expr unit = size.op == "<<" ? binary("<<", one, constant) : constant;
  if ((size.op != "*" && size.op != "<<") || unit.value.number <= 0) return {};
  return solve_size(rest, binary("/", binary("+", std::move(bytes), binary("-", unit, one)), unit));
}

void find_lengths(Record& record) {
  std::span<Stmt> header;  // What lies between the payload before and this one.
  for (Stmt& stmt : record.body) {
    header = {header.empty() ? &stmt : header.data(), header.size() + 1};
    if (stmt.kind != Stmt::Kind::payload) continue;
    Symbol* field = solve_size(*stmt.expr, *stmt.expr) ? field_in(*stmt.expr) : nullptr;
    for (const Stmt& read : std::exchange(header, {})) {
      if (read.kind != Stmt::Kind::field || read.symbol != field) continue;
      if (field->role == Role::stored && field->storage == Storage::plain &&
          field->checksum.empty() && is_numeric(field->type) &&
          !is_needed_early(record, stmt, field)) {
        field->role = Role::length;
        stmt.symbol = field;
      }
    }
  }
}

}  // namespace sslc
