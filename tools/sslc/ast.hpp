// A grammar as it was written.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "error.hpp"

namespace sslc::ast {

struct Expr {
  enum class Kind {
    number,  ///< `text` holds the bytes before its last 64 bits
    string,
    name,
    list,       ///< { operands... }
    member,     ///< operands[0].text
    index,      ///< operands[0][operands[1]]
    call,       ///< text(operands...)
    operation,  ///< `text` on one, two or three operands
    assign,     ///< operands[0] text operands[1], where `text` is = or += and so on
    increment,  ///< operands[0] text, where `text` is ++ or --; before it if `number` is 1
  };

  Kind kind = Kind::number;
  Location at;
  std::string text;
  std::int64_t number = 0;
  std::vector<Expr> operands;
};

struct Type {
  enum class Kind { signed_integer, unsigned_integer, named, value };

  Kind kind = Kind::named;
  Location at;
  std::string name;
  std::optional<Expr> expr;  ///< An integer's width, or a value given to a template.
  std::vector<Type> arguments;
  std::vector<Expr> dimensions;  ///< In a typedef or a template argument.
};

struct Annotation {
  Location at;
  std::string name;
  Expr argument;
};

struct Stmt {
  enum class Kind {
    field,
    variable,
    constant,
    alias,
    expression,
    branch,
    loop,
    exit,
    next,
    block,
    sequence,  ///< Statements that commas joined. Unlike a block, it hides no names.
  };

  Kind kind = Kind::block;
  Location at;
  std::vector<Annotation> annotations;

  // Declarations.
  std::optional<Type> type;
  std::string name;
  std::vector<Expr> dimensions;
  bool open_ended = false;  ///< name[]
  bool peek = false;
  bool aligned = false;

  std::optional<Expr> expr;  ///< The initial value, the expression or the condition.
  std::optional<Expr> step;  ///< The tail of a for loop.
  bool test_last = false;    ///< do ... while
  std::vector<Stmt> body;
  std::vector<Stmt> otherwise;
};

struct Parameter {
  enum class Kind { type, number, either };

  std::string name;
  Kind kind = Kind::either;
};

struct Struct {
  Location at;
  std::string name;
  std::vector<Parameter> parameters;
  std::optional<Type> base;
  std::optional<Expr> size;
  bool aligned = false;
  bool abstract = false;
  std::vector<Stmt> body;
};

struct Typedef {
  Location at;
  std::string name;
  Type type;
};

/// Calls `visit` on each statement, parents first.
template <class Visit>
void walk(const std::vector<Stmt>& body, const Visit& visit) {
  for (const Stmt& stmt : body) {
    visit(stmt);
    walk(stmt.body, visit);
    walk(stmt.otherwise, visit);
  }
}

}  // namespace sslc::ast

namespace sslc {

struct Grammar {
  std::vector<ast::Struct> structs;
  std::vector<ast::Typedef> typedefs;
  std::vector<ast::Stmt> constants;
};

}  // namespace sslc
