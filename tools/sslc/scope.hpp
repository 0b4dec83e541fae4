// The names in sight at one place in a grammar, and the checking of expressions against them.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "ast.hpp"
#include "ir.hpp"
#include "resolver.hpp"

namespace sslc {

class Scope {
 public:
  Scope(Globals& globals, Bindings bindings) : globals_(globals), bindings_(std::move(bindings)) {}

  void rebind(Bindings bindings) { bindings_ = std::move(bindings); }
  [[nodiscard]] const DeclaredType* bound_type(const std::string& name) const;

  /// Fields stay in sight to the end of the struct; variables and constants, of their block.
  void add(Symbol& symbol) { (is_field(symbol) ? fields_ : locals_).push_back(&symbol); }
  [[nodiscard]] Symbol* find(const std::string& name) const;
  [[nodiscard]] std::size_t open_block() const { return locals_.size(); }
  void close_block(std::size_t opened) { locals_.resize(opened); }

  Expr expression(const ast::Expr& written);
  Expr number(const ast::Expr& written);
  /// The expression as a value of the wanted type, which gives a braced list its meaning.
  static Expr convert(Expr expr, const Type& wanted);
  /// Evaluates a `const` declaration.
  Symbol constant(const ast::Stmt& declaration);

 private:
  Expr name(const ast::Expr& written);
  Expr member(const ast::Expr& written);
  Expr operation(const ast::Expr& written);
  Expr modification(const ast::Expr& written);
  Expr array(const ast::Expr& written);

  Globals& globals_;
  Bindings bindings_;
  std::vector<Symbol*> fields_;
  std::vector<Symbol*> locals_;
};

}  // namespace sslc
