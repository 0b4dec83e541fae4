// Binds names and checks types. Declarations are resolved when first used, so their order is free.
#pragma once

#include <map>
#include <set>
#include <string>
#include <variant>

#include "ast.hpp"
#include "ir.hpp"

namespace sslc {

Program resolve(const Grammar& grammar, const std::string& cpp_namespace);

/// A type as it is declared: an integer also has the expression for its width.
struct DeclaredType {
  Type type;
  std::optional<Expr> width;
  std::vector<Expr> dimensions;
  std::vector<Expr> arguments;  ///< For the parameters of its struct.
};

/// What a template's parameters stand for.
using Bindings = std::map<std::string, std::variant<DeclaredType, Expr>>;

class Scope;

/// The grammar's top-level names.
class Globals {
 public:
  Globals(const Grammar& grammar, std::string cpp_namespace);
  Program finish() &&;

  DeclaredType type(const ast::Type& written, Scope& scope);
  /// Null if there is no constant of that name.
  Symbol* constant(const std::string& name);
  [[nodiscard]] bool is_type(const std::string& name) const;
  void warn(const Location& at, const std::string& cause);

 private:
  struct Instance {
    const ast::Struct* declaration = nullptr;
    Bindings bindings;
    std::string name;
    std::vector<Symbol*> parameters;
    std::vector<Expr> arguments;
  };

  DeclaredType element_type(const ast::Type& written, Scope& scope);
  [[nodiscard]] bool names_type(const ast::Type& argument, const Scope& scope) const;
  void pass_at_run_time(Instance& instance);
  void report_missing_writers();
  Instance instance(const ast::Type& written, Scope& scope);
  Record* record(const Instance& instance, const Location& used_at);
  void collect_ancestry(const Instance& derived, std::vector<Instance>& base_first);
  std::string unique_cpp_name(const std::string& name);

  const Grammar& grammar_;
  std::string cpp_namespace_;
  std::map<std::string, const ast::Struct*> structs_;
  std::map<std::string, const ast::Typedef*> typedefs_;
  std::map<std::string, const ast::Stmt*> constant_declarations_;
  std::map<std::string, Record*> records_;
  std::map<const Record*, Instance> instances_;
  std::map<std::string, Symbol*> constants_;
  std::set<std::string> cpp_names_;
  std::set<std::string> function_names_;
  Program program_;
  int depth_ = 0;
};

}  // namespace sslc
