// A checked grammar: templates instantiated, inheritance flattened, names bound, constants folded.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "error.hpp"

namespace sslc {

struct Record;
struct Symbol;

struct Type {
  Record* record = nullptr;  ///< Null for an integer.
  bool is_signed = true;
  int max_width = 64;
  bool is_array = false;

  [[nodiscard]] bool is_number() const { return record == nullptr && !is_array; }
  [[nodiscard]] bool is_bytes() const {
    return is_array && record == nullptr && !is_signed && max_width == 8;
  }
  [[nodiscard]] Type element() const { return {record, is_signed, max_width}; }
};

inline constexpr Type bytes_type{nullptr, false, 8, true};

/// A constant: a number, the items of an array, or the members of a record.
struct Value {
  std::int64_t number = 0;
  std::vector<Value> items;
  const Symbol* member = nullptr;  ///< Which field this is, if it is an item of a record.
};

struct Expr {
  enum class Kind {
    constant,  ///< `value`; `symbol` too if it is a global constant
    symbol,    ///< a field or a variable
    member,    ///< operands[0].symbol
    index,     ///< operands[0][operands[1]]
    size,      ///< of operands[0]
    present,   ///< whether the optional field `symbol` has a value
    eof,
    remaining,
    operation,  ///< `op` on one, two or three operands
    assign,     ///< operands[0] op operands[1]
    increment,  ///< operands[0] op; before it if value.number is 1
  };

  Kind kind = Kind::constant;
  Location at;
  Type type;
  Value value;
  Symbol* symbol = nullptr;
  std::string op;
  std::vector<Expr> operands;
};

/// Where the writer gets a field's value.
enum class Role {
  stored,    ///< From the generated type.
  derived,   ///< From Symbol::formula: a count or a presence bit.
  spelling,  ///< From the formula given by @write. Readers accept, and report, other values.
  fixed,     ///< From the formula assigned to it. Readers refuse other values.
  length,    ///< By measuring the payload of a @size struct.
  peeked,
  variable,
  constant,
};

/// How the generated type holds a stored field.
enum class Storage { plain, optional, pointer, list };

/// A stretch of a struct whose course depends on peek, eof or remaining. The writer cannot replay
/// it, so the reader records which fields came and in what order.
struct Region {
  std::string list_name;  ///< Empty for a choice, whose fields are pointers in the struct itself.
  std::vector<Symbol*> fields;
};

struct Symbol {
  std::string name;
  Location at;
  Type type;
  Role role = Role::stored;
  Storage storage = Storage::plain;
  std::optional<Expr> formula;
  std::string checksum;  ///< The function named by @checksum.
  Region* region = nullptr;
  std::string local_name;      ///< Unique among the locals of a generated function.
  std::size_t array_size = 0;  ///< Of a variable.
  bool from_stream = false;    ///< A variable that depends on peek, eof or remaining.
  bool recursive = false;      ///< Its type contains the struct that it is in.
};

struct Stmt {
  enum class Kind { field, declare, set_field, expression, branch, loop, exit, next, block };

  Kind kind = Kind::block;
  Location at;
  Symbol* symbol = nullptr;
  std::optional<Expr> expr;  ///< The initial value, the expression or the condition.

  // Fields.
  std::optional<Expr> width;
  std::optional<Expr> count;
  bool appends = false;  ///< name[i++]; `step` is the increment.
  bool aligned = false;

  // Branches and loops.
  std::optional<Expr> step;
  bool test_last = false;
  std::string list_name;
  Region* region = nullptr;  ///< Set on the statement that makes up a region.
  std::vector<Stmt> body;
  std::vector<Stmt> otherwise;
};

struct Record {
  std::string name;      ///< As in the grammar, with any template arguments.
  std::string cpp_name;  ///< Unique in the program.
  Location at;
  bool aligned = false;
  bool abstract = false;
  std::vector<Stmt> body;
  std::deque<Symbol> symbols;  ///< In order of declaration.
  std::deque<Region> regions;

  Symbol* length = nullptr;  ///< The field named by @size.
  /// The only stored field, if the others merely say how it is spelt. The struct then has no C++
  /// type of its own: OptionalItem<T> is a std::optional, and BERUInt32 an integer.
  Symbol* sole = nullptr;
  bool complete = false;
  bool recursive = false;
  bool peeked = false;
  bool compared = false;  ///< Needs operator==.
  std::int64_t min_bits = 0;
};

struct Program {
  std::vector<std::unique_ptr<Record>> records;  ///< Each after those that it holds by value.
  std::vector<std::unique_ptr<Symbol>> constants;
};

[[nodiscard]] inline bool is_field(const Symbol& symbol) {
  return symbol.role != Role::variable && symbol.role != Role::constant;
}

[[nodiscard]] inline Expr number_expr(std::int64_t number, const Location& at) {
  return {.at = at, .value = {number}};
}

/// Whether the predicate holds for the expression or for any part of it.
template <class Predicate>
bool any_part(const Expr& expr, const Predicate& predicate) {
  for (const Expr& operand : expr.operands) {
    if (any_part(operand, predicate)) return true;
  }
  return predicate(expr);
}

/// Calls `visit` on each statement, parents first.
template <class Body, class Visit>
void for_each_statement(Body& body, const Visit& visit) {
  for (auto& stmt : body) {
    visit(stmt);
    for_each_statement(stmt.body, visit);
    for_each_statement(stmt.otherwise, visit);
  }
}

/// Calls `visit` on the statement's own expressions.
template <class Statement, class Visit>
void for_each_expression(Statement& stmt, const Visit& visit) {
  for (auto* expr : {&stmt.expr, &stmt.width, &stmt.count, &stmt.step}) {
    if (*expr) visit(**expr);
  }
}

/// Whether the value depends on peek, eof or remaining, which mean nothing to a writer.
[[nodiscard]] inline bool depends_on_stream(const Expr& expr) {
  return any_part(expr, [](const Expr& part) {
    return part.kind == Expr::Kind::eof || part.kind == Expr::Kind::remaining ||
           (part.kind == Expr::Kind::symbol &&
            (part.symbol->role == Role::peeked || part.symbol->from_stream));
  });
}

}  // namespace sslc
