// Checks the statements of a struct and of its bases, and gathers them into one Record.
#pragma once

#include <set>
#include <span>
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

  /// Call this for the struct and for each base, before any add().
  void preview(const ast::Struct& declaration);
  /// Adds one struct's own statements. Bases come first.
  void add(const ast::Struct& declaration, const Bindings& bindings);

 private:
  struct Loop {
    std::set<std::string> counters;
    int branches_around = 0;
    bool can_skip = false;   ///< A break or a continue has come.
    Symbol* pass = nullptr;  ///< Counts its passes, if a field needs that.
  };

  // record_builder.cpp: control, variables and assignments.
  std::vector<Stmt> nested(const std::vector<ast::Stmt>& body);
  void statement(const ast::Stmt& written, std::vector<Stmt>& out);
  void expression_statement(const ast::Expr& written, std::vector<Stmt>& out);
  Stmt branch(const ast::Stmt& written);
  Stmt loop(const ast::Stmt& written);
  void constant(const ast::Stmt& written, std::vector<Stmt>& out);
  void variable(const ast::Stmt& written, std::vector<Stmt>& out);
  bool set_to_constant(Symbol& field, const ast::Expr& value, std::vector<Stmt>& out);
  bool set_to_spelling(Symbol& field, const ast::Expr& value, std::vector<Stmt>& out);
  void fix(Symbol& field, const ast::Expr& value, std::vector<Stmt>& out);
  Expr evaluated_once(Expr expr, std::vector<Stmt>& out);
  Symbol& declare(Symbol symbol);

  // record_fields.cpp: fields.
  void field(const ast::Stmt& written, std::vector<Stmt>& out);
  [[nodiscard]] std::set<std::string> counters_in(const ast::Expr& dimension) const;
  std::size_t count_indices(const ast::Stmt& written);
  Loop* loop_without_index(std::span<const ast::Expr> indices);
  Expr pass_counter(Loop& counted, const Location& at);
  Symbol& field_symbol(Symbol wanted);
  void annotate(const ast::Stmt& written, Symbol& symbol);

  Globals& globals_;
  Record& record_;
  Scope scope_;
  std::string declaration_name_;
  std::set<std::string> assigned_names_;
  /// The arguments of @write, which may name fields that come later.
  std::vector<std::pair<Symbol*, const ast::Expr*>> spellings_;
  std::set<const Symbol*> maybe_read_;   ///< On some path to here.
  std::set<const Symbol*> surely_read_;  ///< In this block, or in one around it.
  std::set<const Symbol*> fixed_here_;   ///< By this declaration, and not by a base.
  int blocks_ = 0;
  int branches_ = 0;
  std::vector<Loop> loops_;  ///< The outermost first.
  int outermost_loops_ = 0;
  std::map<const Symbol*, int> loop_of_;
  std::vector<Stmt> pass_declarations_;
};

/// The name in `@list(name)` or `@checksum(name)`.
std::string named_by(const ast::Annotation& annotation);

}  // namespace sslc
