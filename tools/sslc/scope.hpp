// The names in sight at one place in a grammar, and the checking of expressions against them.
#pragma once

#include <set>
#include <span>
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

  void rebind(Bindings bindings) {
    bindings_ = std::move(bindings);
    used_.clear();
  }
  void bind(const std::string& name, DeclaredType type) { bindings_[name] = std::move(type); }
  /// Whether an expression has named it since rebind().
  [[nodiscard]] bool was_used(const Symbol& symbol) const { return used_.contains(&symbol); }
  [[nodiscard]] const DeclaredType* bound_type(const std::string& name) const;

  /// Fields stay in sight to the end of the struct; variables and constants, of their block.
  void add(Symbol& symbol) { (is_field(symbol) ? fields_ : locals_).push_back(&symbol); }
  [[nodiscard]] Symbol* find(const std::string& name) const;
  /// Whether a new variable would clash with the name, and not merely hide it.
  [[nodiscard]] bool is_taken(const std::string& name) const;
  void open_block() { blocks_.push_back(locals_.size()); }
  void close_block() {
    locals_.resize(blocks_.back());
    blocks_.pop_back();
  }

  Expr expression(const ast::Expr& written);
  Expr number(const ast::Expr& written);
  /// The expression as a value of the wanted type, which gives a braced list its meaning.
  static Expr convert(Expr expr, const Type& wanted);
  /// `a == b`, for values of any type that can be compared.
  static Expr equality(Expr a, Expr b);
  /// The dimensions after a name, and then those of its type. Each must be a possible count.
  std::vector<Expr> shape(std::span<const ast::Expr> written, const DeclaredType& declared);
  /// The items that a declaration lists for an array, row by row.
  std::vector<Expr> items(const ast::Stmt& declaration, std::vector<Expr>& shape);
  /// Evaluates a `const` declaration.
  Symbol constant(const ast::Stmt& declaration);

 private:
  Expr name(const ast::Expr& written);
  Expr member(const ast::Expr& written);
  Expr item(const ast::Expr& written);
  Expr call(const ast::Expr& written);
  Expr operation(const ast::Expr& written);
  Expr modification(const ast::Expr& written);
  Expr array(const ast::Expr& written);
  void warn_of_power(const Location& at);

  Globals& globals_;
  Bindings bindings_;
  std::vector<Symbol*> fields_;
  std::vector<Symbol*> locals_;
  std::vector<std::size_t> blocks_;  ///< Where in locals_ each open block starts.
  std::set<const Symbol*> used_;
};

/// How many items an array of that shape has.
Expr item_count(std::span<const Expr> shape, const Location& at);

}  // namespace sslc
