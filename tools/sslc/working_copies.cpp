#include "working_copies.hpp"

#include <algorithm>
#include <set>

#include "constants.hpp"

namespace sslc {
namespace {

/// `a.b.c`, whether it names one item or the whole of a list.
bool same_place(const Expr& a, const Expr& b) {
  if (a.kind != b.kind || a.symbol != b.symbol || a.type.lists != b.type.lists) return false;
  return a.kind == Expr::Kind::symbol ||
         (a.kind == Expr::Kind::member && same_place(a.operands[0], b.operands[0]));
}

void redirect(Expr& expr, const Expr& place, Symbol& copy) {
  if (same_place(expr, place)) {
    expr = symbol_expr(copy, expr.at);
    return;
  }
  for (Expr& operand : expr.operands) redirect(operand, place, copy);
  if (!is_modification(expr)) return;
  const Expr& target = expr.operands[0];
  expr.symbol = root_of(target.kind == Expr::Kind::index ? target.operands[0] : target);
}

Stmt refresh(const Stmt& read, const Expr& place, Symbol& copy) {
  if (!place.type.is_sequence()) return assignment(copy, symbol_expr(copy, read.at), place);
  Stmt stmt{Stmt::Kind::copy, read.at, &copy, place};
  if (place.kind == Expr::Kind::symbol && place.type.lists > 0) {
    const Expr size{.kind = Expr::Kind::size, .at = read.at, .operands = {place}};
    stmt.count =
        read.indices.empty() ? binary("-", size, number_expr(1, read.at)) : read.indices[0];
  }
  return stmt;
}

void refresh_after_reads(std::vector<Stmt>& body, const Expr& place, Symbol& copy) {
  for (auto stmt = body.begin(); stmt != body.end(); ++stmt) {
    refresh_after_reads(stmt->body, place, copy);
    refresh_after_reads(stmt->otherwise, place, copy);
    const bool gives_value = stmt->kind == Stmt::Kind::field || stmt->kind == Stmt::Kind::set_field;
    if (gives_value && stmt->symbol == root_of(place))
      stmt = body.insert(stmt + 1, refresh(*stmt, place, copy));
  }
}

Symbol& make_copy(Record& record, const Expr& place) {
  const Symbol& field = *root_of(place);
  const Type type{.record = place.type.record, .is_array = place.type.is_sequence()};
  Symbol& copy =
      record.symbols.emplace_back(Symbol{field.name + "_now", field.at, type, Role::variable});
  for_each_statement(record.body, [&](Stmt& stmt) {
    for_each_expression(stmt, [&](Expr& expr) { redirect(expr, place, copy); });
  });
  refresh_after_reads(record.body, place, copy);
  record.body.insert(record.body.begin(), {Stmt::Kind::declare, field.at, &copy});
  return copy;
}

/// The value that the assignments leave is kept beside the field. A peek stops at the payload.
void keep_result(Record& record, Symbol& field, Symbol& copy) {
  field.result = &record.symbols.emplace_back(Symbol{field.name + "_assigned", field.at});
  const Stmt store{Stmt::Kind::result, field.at, field.result, symbol_expr(copy, field.at)};
  const auto payload = std::find_if(record.body.begin(), record.body.end(), [](const Stmt& stmt) {
    return stmt.kind == Stmt::Kind::payload;
  });
  if (payload != record.body.end()) record.body.insert(payload, store);
  record.body.push_back(store);
}

std::optional<Expr> find_assigned_place(const Record& record) {
  std::optional<Expr> place;
  for_each_statement(record.body, [&](const Stmt& stmt) {
    for_each_expression(stmt, [&](const Expr& expr) {
      any_part(expr, [&](const Expr& part) {
        if (place || !is_modification(part) || !is_field(*part.symbol)) return false;
        const Expr& target = part.operands[0];
        place = target.kind == Expr::Kind::index ? target.operands[0] : target;
        return true;
      });
    });
  });
  return place;
}

/// `read` holds the fields that every path to here has read.
void find_doubtful_uses(const std::vector<Stmt>& body, std::set<const Symbol*>& read,
                        std::set<const Symbol*>& doubtful) {
  for (const Stmt& stmt : body) {
    for_each_expression(stmt, [&](const Expr& expr) {
      any_part(expr, [&](const Expr& part) {
        if (part.kind == Expr::Kind::symbol && !read.contains(part.symbol))
          doubtful.insert(part.symbol);
        return false;
      });
    });
    std::set<const Symbol*> after_body = read;
    std::set<const Symbol*> after_otherwise = read;
    find_doubtful_uses(stmt.body, after_body, doubtful);
    find_doubtful_uses(stmt.otherwise, after_otherwise, doubtful);
    for (const Symbol* field : after_body) {
      if (stmt.kind == Stmt::Kind::block || after_otherwise.contains(field)) read.insert(field);
    }
    if (stmt.kind == Stmt::Kind::field || stmt.kind == Stmt::Kind::set_field)
      read.insert(stmt.symbol);
  }
}

}  // namespace

void copy_assigned_fields(Record& record) {
  while (const std::optional<Expr> place = find_assigned_place(record)) {
    Symbol& field = *root_of(*place);
    Symbol& copy = make_copy(record, *place);
    field.working_copy = &copy;
    const bool is_kept = field.role != Role::peeked && field.storage == Storage::plain;
    if (is_kept && is_numeric(field.type) && field.result == nullptr)
      keep_result(record, field, copy);
  }
}

void copy_conditional_fields(Record& record) {
  std::set<const Symbol*> read;
  std::set<const Symbol*> doubtful;
  find_doubtful_uses(record.body, read, doubtful);
  for (std::size_t i = 0, count = record.symbols.size(); i < count; ++i) {
    Symbol& field = record.symbols[i];
    const bool is_plain = field.role == Role::stored && field.storage == Storage::plain &&
                          !field.type.is_array && !field.type.is_wide();
    if (is_plain && doubtful.contains(&field)) make_copy(record, symbol_expr(field, field.at));
  }
}

}  // namespace sslc
