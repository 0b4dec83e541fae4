// A checked grammar: templates instantiated, inheritance flattened, names bound, constants folded.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "error.hpp"

namespace sslc {

struct Record;
struct Symbol;

struct Type {
  Record* record = nullptr;  ///< Null for an integer.
  bool is_signed = true;
  int max_width = 64;  ///< Above 64 also for a computed width that has no known bound.
  bool is_array = false;
  int lists = 0;  ///< In an expression: how many arrays a loop has put around the field.

  [[nodiscard]] bool is_sequence() const { return is_array || lists > 0; }
  [[nodiscard]] bool is_number() const { return record == nullptr && !is_sequence(); }
  [[nodiscard]] bool is_wide() const { return is_number() && max_width > 64; }
  [[nodiscard]] bool is_bytes() const {
    return is_array && lists == 0 && record == nullptr && !is_signed && max_width == 8;
  }
  [[nodiscard]] Type element() const {
    return {record, is_signed, max_width, lists > 0 && is_array, lists > 0 ? lists - 1 : 0};
  }
};

/// The max_width of an integer whose width is computed and could pass 64.
inline constexpr int unbounded_width = 1 << 20;

inline constexpr Type bytes_type{nullptr, false, 8, true};

/// A constant: a number, the items of an array, or the members of a record.
struct Value {
  std::int64_t number = 0;
  std::vector<Value> items;        ///< For a wide number, the bytes before its last 64 bits.
  const Symbol* member = nullptr;  ///< Which field this is, if it is an item of a record.
};

struct Expr {
  enum class Kind {
    constant,  ///< `value`; `symbol` too if it has a name
    symbol,    ///< a field or a variable
    member,    ///< operands[0].symbol
    index,     ///< operands[0][operands[1]]
    size,      ///< of operands[0]
    present,   ///< whether the optional field `symbol` has a value
    eof,
    remaining,
    operation,  ///< `op` on one, two or three operands; a name for those that C++ lacks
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
enum class Storage {
  plain,
  optional,
  pointer,
  list,     ///< An item for each time that it is read.
  indexed,  ///< Arrays, Symbol::index_count deep, in which the grammar names the item.
};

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
  std::string local_name;    ///< Unique among the locals of a generated function.
  std::string member_name;   ///< Unique in the generated type.
  std::vector<Expr> shape;   ///< The dimensions of an array, which is held flat, row by row.
  bool from_stream = false;  ///< It depends on peek, eof or remaining.

  // Fields.
  bool recursive = false;     ///< Its type contains the struct that it is in.
  bool is_assigned = false;   ///< Some statement gives it a value, so its width does not bound it.
  bool is_ambiguous = false;  ///< Another branch declares the same name with another type.
  bool used_outside = false;  ///< A struct around this one uses its value.
  int index_count = 0;
  bool is_dense = false;   ///< Indexed, and read on every pass of its loop.
  Symbol* pass = nullptr;  ///< Its first index, if it is in a loop that it has no index for.
  Symbol* working_copy = nullptr;  ///< The variable that assignments change.
  Symbol* result = nullptr;        ///< The member for the value that they leave.

  // Variables and constants.
  std::size_t array_size = 0;    ///< 0 if it is known only at run time.
  std::optional<Type> wraps_as;  ///< Its declared type, if that has fewer than 64 bits.
  bool read_only = false;
  bool is_global = false;
};

struct Stmt {
  enum class Kind {
    field,
    declare,
    set_field,  ///< Gives `symbol` the constant `expr` on a path that does not read it.
    check,      ///< `expr` must hold of the field `symbol`.
    copy,       ///< The array `expr`, or only its item `count`, into the variable `symbol`.
    result,     ///< Stores the variable `expr` in the member `symbol`.
    payload,    ///< All that follows lies in `expr` bytes. `symbol` is the length, if measured.
    expression,
    branch,
    loop,
    exit,
    next,
    block,
  };

  Kind kind = Kind::block;
  Location at;
  Symbol* symbol = nullptr;
  std::optional<Expr> expr;  ///< The initial value, the expression or the condition.

  // Fields.
  std::optional<Expr> width;
  std::optional<Expr> count;
  std::vector<Expr> indices;
  std::vector<Expr> arguments;  ///< For the parameters of its struct.
  bool appends = false;         ///< name[i++]; `step` is the increment.
  bool aligned = false;

  // Branches and loops.
  std::optional<Expr> step;
  bool test_last = false;
  std::string list_name;
  Region* region = nullptr;  ///< Set on the statement that makes up a region.
  std::vector<Stmt> body;
  std::vector<Stmt> otherwise;
};

/// Why a struct has no writer.
struct Obstacle {
  Location at;
  std::string cause;
};

struct Record {
  std::string name;           ///< As in the grammar, with any template arguments.
  std::string cpp_name;       ///< Unique in the program.
  std::string cpp_type;       ///< With its namespace, if a member or a local could hide it.
  std::string function_name;  ///< What follows read_ and write_.
  Location at;
  bool aligned = false;
  bool abstract = false;
  std::vector<Stmt> body;
  std::deque<Symbol> symbols;  ///< In order of declaration.
  std::deque<Region> regions;

  std::vector<Symbol*> parameters;  ///< Template arguments that are known only at run time.

  int payloads = 0;  ///< One for each @size, its own and those of its bases.
  std::optional<Obstacle> no_writer;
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
  std::vector<std::unique_ptr<Symbol>> parameters;
  std::vector<std::string> warnings;
};

[[nodiscard]] inline bool is_field(const Symbol& symbol) {
  return symbol.role != Role::variable && symbol.role != Role::constant;
}

[[nodiscard]] inline Expr number_expr(std::int64_t number, const Location& at) {
  return {.at = at, .value = {number}};
}

[[nodiscard]] inline Expr symbol_expr(Symbol& symbol, const Location& at) {
  return {.kind = Expr::Kind::symbol, .at = at, .type = symbol.type, .symbol = &symbol};
}

[[nodiscard]] inline Stmt assignment(Symbol& variable, Expr target, Expr value) {
  Expr expr{.kind = Expr::Kind::assign, .at = value.at, .symbol = &variable, .op = "="};
  expr.operands = {std::move(target), std::move(value)};
  return {.kind = Stmt::Kind::expression, .at = expr.at, .expr = std::move(expr)};
}

/// The field or the variable of which `a.b.c` is a part; null for any other expression.
[[nodiscard]] inline Symbol* root_of(const Expr& expr) {
  if (expr.kind == Expr::Kind::member) return root_of(expr.operands[0]);
  return expr.kind == Expr::Kind::symbol ? expr.symbol : nullptr;
}

/// Whether a writer can make a field of this type from a plain number.
[[nodiscard]] inline bool is_numeric(const Type& type) {
  if (type.is_sequence() || type.record == nullptr) return type.is_number();
  const Symbol* sole = type.record->sole;
  return sole != nullptr && sole->storage == Storage::plain && is_numeric(sole->type);
}

[[nodiscard]] inline bool is_modification(const Expr& expr) {
  return expr.kind == Expr::Kind::assign || expr.kind == Expr::Kind::increment;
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
  for (auto& expr : stmt.indices) visit(expr);
  for (auto& expr : stmt.arguments) visit(expr);
}

[[nodiscard]] inline bool uses(const Expr& expr, const Symbol* symbol) {
  return any_part(expr, [symbol](const Expr& part) {
    return part.kind == Expr::Kind::symbol && part.symbol == symbol;
  });
}

/// How many statements declare or set the field.
[[nodiscard]] inline int count_mentions(const Record& record, const Symbol* field) {
  int mentions = 0;
  for_each_statement(record.body, [&](const Stmt& stmt) {
    if (stmt.symbol == field && stmt.kind != Stmt::Kind::check) ++mentions;
  });
  return mentions;
}

/// Whether a writer has the value at hand. Of a region, it has the latest item of each field.
[[nodiscard]] inline bool writer_knows(const Expr& expr) {
  return !any_part(expr, [](const Expr& part) {
    if (part.kind != Expr::Kind::symbol) {
      return part.kind == Expr::Kind::eof || part.kind == Expr::Kind::remaining;
    }
    return part.symbol->role == Role::peeked ||
           (part.symbol->role == Role::variable && part.symbol->from_stream);
  });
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
