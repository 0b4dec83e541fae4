// Binds names and checks types. Declarations are resolved when first used, so their order is free.
#pragma once

#include <map>
#include <set>
#include <string>
#include <variant>

#include "ast.hpp"
#include "ir.hpp"

namespace sslc {

Program resolve(const Grammar& grammar);

/// A type as it is declared: an integer also has the expression for its width.
struct DeclaredType {
  Type type;
  std::optional<Expr> width;
};

/// What a template's parameters stand for.
using Bindings = std::map<std::string, std::variant<DeclaredType, std::int64_t>>;

class Scope;

/// The grammar's top-level names.
class Globals {
 public:
  explicit Globals(const Grammar& grammar);
  Program finish() &&;

  DeclaredType type(const ast::Type& written, Scope& scope);
  /// Null if there is no constant of that name.
  Symbol* constant(const std::string& name);
  [[nodiscard]] bool is_type(const std::string& name) const;

 private:
  struct Instance {
    const ast::Struct* declaration = nullptr;
    Bindings bindings;
    std::string name;
  };

  Instance instance(const ast::Type& written, Scope& scope);
  Record* record(const Instance& instance, const Location& used_at);
  void collect_ancestry(const Instance& derived, std::vector<Instance>& base_first);
  std::string unique_cpp_name(const std::string& name);

  const Grammar& grammar_;
  std::map<std::string, const ast::Struct*> structs_;
  std::map<std::string, const ast::Typedef*> typedefs_;
  std::map<std::string, const ast::Stmt*> constant_declarations_;
  std::map<std::string, Record*> records_;
  std::map<std::string, Symbol*> constants_;
  std::set<std::string> cpp_names_;
  Program program_;
  int depth_ = 0;
};

}  // namespace sslc
