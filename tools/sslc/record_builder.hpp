// Checks the statements of a struct and of its bases, and gathers them into one Record.
#pragma once

#include <set>
#include <string>
#include <utility>
#include <vector>

#include "ast.hpp"
#include "ir.hpp"
#include "scope.hpp"

namespace sslc {

class RecordBuilder {
 public:
  RecordBuilder(Globals& globals, Record& record)
      : globals_(globals), record_(record), scope_(globals, {}) {}

  /// Adds one struct's own statements. Bases come first.
  void add(const ast::Struct& declaration, const Bindings& bindings);

 private:
  std::vector<Stmt> nested(const std::vector<ast::Stmt>& body);
  void statement(const ast::Stmt& written, std::vector<Stmt>& out);
  Stmt loop(const ast::Stmt& written);
  Stmt field(const ast::Stmt& written);
  Symbol& field_symbol(const ast::Stmt& written, const Type& type, bool is_list);
  void annotate(const ast::Stmt& written, Symbol& symbol);
  Stmt variable(const ast::Stmt& written);
  void set_field(Symbol& symbol, const ast::Expr& value, std::vector<Stmt>& out);
  void set_length(const ast::Expr& size);
  Symbol& declare(Symbol symbol);

  Globals& globals_;
  Record& record_;
  Scope scope_;
  /// The arguments of @write, which may name fields that come later.
  std::vector<std::pair<Symbol*, const ast::Expr*>> spellings_;
  std::set<const Symbol*> read_on_this_path_;
  int blocks_ = 0;
  int loops_ = 0;
  int outermost_loops_ = 0;
  std::map<const Symbol*, int> loop_of_;
};

}  // namespace sslc
