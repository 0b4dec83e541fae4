#include "resolver.hpp"

#include <algorithm>
#include <utility>

#include "constants.hpp"
#include "names.hpp"
#include "record_builder.hpp"
#include "roles.hpp"
#include "scope.hpp"

namespace sslc {
namespace {

constexpr std::size_t max_records = 2000;

std::string describe(const DeclaredType& declared) {
  if (declared.type.record != nullptr) return declared.type.record->name;
  return (declared.type.is_signed ? "int" : "uint") + std::to_string(declared.type.max_width);
}

DeclaredType integer_type(const ast::Type& written, Scope& scope) {
  DeclaredType declared{{.is_signed = written.kind == ast::Type::Kind::signed_integer}};
  if (!written.expr) return declared;
  declared.width = scope.number(*written.expr);
  if (declared.width->kind == Expr::Kind::constant) {
    const std::int64_t width = declared.width->value.number;
    if (width < 1 || width > 64) throw CompileError(written.expr->at, "a width must be 1 to 64");
  }
  declared.type.max_width =
      static_cast<int>(std::clamp<std::int64_t>(upper_bound(*declared.width).value_or(64), 1, 64));
  return declared;
}

}  // namespace

Globals::Globals(const Grammar& grammar) : grammar_(grammar) {
  std::set<std::string> names;
  const auto add = [&names](auto& table, const auto& declaration) {
    if (!names.insert(declaration.name).second) {
      throw CompileError(declaration.at, quote(declaration.name) + " is declared twice");
    }
    table[declaration.name] = &declaration;
  };
  for (const ast::Struct& declaration : grammar.structs) add(structs_, declaration);
  for (const ast::Typedef& declaration : grammar.typedefs) add(typedefs_, declaration);
  for (const ast::Stmt& declaration : grammar.constants) add(constant_declarations_, declaration);
}

Program Globals::finish() && {
  Scope scope(*this, {});
  for (const ast::Stmt& declaration : grammar_.constants) constant(declaration.name);
  for (const ast::Struct& declaration : grammar_.structs) {
    if (declaration.parameters.empty())
      record({&declaration, {}, declaration.name}, declaration.at);
  }
  for (const ast::Typedef& declaration : grammar_.typedefs) type(declaration.type, scope);
  return std::move(program_);
}

bool Globals::is_type(const std::string& name) const {
  return structs_.contains(name) || typedefs_.contains(name);
}

DeclaredType Globals::type(const ast::Type& written, Scope& scope) {
  const DepthGuard guard(depth_, written.at);
  if (written.kind == ast::Type::Kind::value) throw CompileError(written.at, "expected a type");
  if (written.kind != ast::Type::Kind::named) return integer_type(written, scope);
  if (written.arguments.empty()) {
    if (const DeclaredType* bound = scope.bound_type(written.name)) return *bound;
    if (const auto alias = typedefs_.find(written.name); alias != typedefs_.end()) {
      Scope top(*this, {});
      return type(alias->second->type, top);
    }
  }
  return {{.record = record(instance(written, scope), written.at)}};
}

Globals::Instance Globals::instance(const ast::Type& written, Scope& scope) {
  const DepthGuard guard(depth_, written.at);
  if (written.arguments.size() == 1) {
    const auto tagged = structs_.find(written.name + "<" + written.arguments[0].name + ">");
    if (tagged != structs_.end()) return {tagged->second, {}, tagged->first};
  }
  if (const auto alias = typedefs_.find(written.name);
      alias != typedefs_.end() && written.arguments.empty()) {
    Scope top(*this, {});
    return instance(alias->second->type, top);
  }
  const auto found = structs_.find(written.name);
  if (found == structs_.end())
    throw CompileError(written.at, "unknown struct " + quote(written.name));

  Instance result{found->second, {}, written.name};
  const std::vector<ast::Parameter>& parameters = found->second->parameters;
  if (parameters.size() != written.arguments.size()) {
    throw CompileError(written.at, quote(written.name) + " takes " +
                                       std::to_string(parameters.size()) + " template argument(s)");
  }
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const ast::Type& argument = written.arguments[i];
    result.name += i == 0 ? "<" : ", ";
    if (parameters[i].is_type) {
      const DeclaredType declared = type(argument, scope);
      if (declared.width) constant_number(*declared.width);
      result.bindings[parameters[i].name] = declared;
      result.name += describe(declared);
    } else {
      const ast::Expr name{.kind = ast::Expr::Kind::name, .at = argument.at, .text = argument.name};
      const bool is_value = argument.kind == ast::Type::Kind::value;
      const std::int64_t value = constant_number(scope.number(is_value ? *argument.expr : name));
      result.bindings[parameters[i].name] = value;
      result.name += std::to_string(value);
    }
  }
  if (!parameters.empty()) result.name += ">";
  if (result.name.size() > 1000) throw CompileError(written.at, "templates nest without end");
  return result;
}

void Globals::collect_ancestry(const Instance& derived, std::vector<Instance>& base_first) {
  const DepthGuard guard(depth_, derived.declaration->at);
  if (derived.declaration->base) {
    Scope scope(*this, derived.bindings);
    collect_ancestry(instance(*derived.declaration->base, scope), base_first);
  }
  base_first.push_back(derived);
}

Record* Globals::record(const Instance& instance, const Location& used_at) {
  if (const auto known = records_.find(instance.name); known != records_.end())
    return known->second;
  if (records_.size() == max_records) throw CompileError(used_at, "too many structs");

  auto result = std::make_unique<Record>();
  result->name = instance.name;
  result->cpp_name = unique_cpp_name(instance.name);
  result->at = instance.declaration->at;
  result->abstract = instance.declaration->abstract;
  records_[instance.name] = result.get();

  std::vector<Instance> ancestry;
  collect_ancestry(instance, ancestry);
  RecordBuilder builder(*this, *result);
  for (const Instance& part : ancestry) builder.add(*part.declaration, part.bindings);
  assign_roles(*result);
  result->complete = true;
  return program_.records.emplace_back(std::move(result)).get();
}

Symbol* Globals::constant(const std::string& name) {
  const auto declared = constant_declarations_.find(name);
  if (declared == constant_declarations_.end()) return nullptr;
  const ast::Stmt& declaration = *declared->second;
  if (const auto known = constants_.find(name); known != constants_.end()) {
    if (known->second != nullptr) return known->second;
    throw CompileError(declaration.at, quote(name) + " is defined in terms of itself");
  }
  const DepthGuard guard(depth_, declaration.at);
  constants_[name] = nullptr;
  Scope scope(*this, {});
  auto symbol = std::make_unique<Symbol>(scope.constant(declaration));
  symbol->local_name = unique_cpp_name(snake_case(name));
  symbol->formula->symbol = symbol.get();
  return constants_[name] = program_.constants.emplace_back(std::move(symbol)).get();
}

std::string Globals::unique_cpp_name(const std::string& name) {
  return claim_name(cpp_identifier(name), cpp_names_);
}

Program resolve(const Grammar& grammar) {
  return Globals(grammar).finish();
}

}  // namespace sslc
