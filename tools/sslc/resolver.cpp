#include "resolver.hpp"

#include <algorithm>
#include <utility>

#include "bounds.hpp"
#include "constants.hpp"
#include "names.hpp"
#include "record_builder.hpp"
#include "roles.hpp"
#include "scope.hpp"

namespace sslc {
namespace {

constexpr std::size_t max_records = 2000;

constexpr std::int64_t max_constant_width = 1 << 16;

std::string describe(const Expr& value) {
  return value.kind == Expr::Kind::constant ? std::to_string(value.value.number) : "var";
}

std::string describe(const DeclaredType& declared) {
  const Type& type = declared.type;
  std::string text = type.record != nullptr ? type.record->name : type.is_signed ? "int" : "uint";
  if (declared.width) {
    text += describe(*declared.width);
    const bool is_computed = declared.width->kind != Expr::Kind::constant;
    if (is_computed && type.max_width != unbounded_width) text += std::to_string(type.max_width);
  }
  for (const Expr& dimension : declared.dimensions) text += "[" + describe(dimension) + "]";
  return text;
}

DeclaredType integer_type(const ast::Type& written, Scope& scope) {
  DeclaredType declared{{.is_signed = written.kind == ast::Type::Kind::signed_integer}};
  if (!written.expr) return declared;
  declared.width = scope.number(*written.expr);
  if (declared.width->kind == Expr::Kind::constant) {
    const std::int64_t width = constant_number(*declared.width);
    if (width < 0 || width > max_constant_width) {
      throw CompileError(written.expr->at, "a width must be 0 to 65536");
    }
    declared.type.max_width = static_cast<int>(width);
  } else {
    const std::int64_t bound = upper_bound(*declared.width).value_or(unbounded_width);
    declared.type.max_width =
        bound > 64 ? unbounded_width : static_cast<int>(std::max<std::int64_t>(bound, 1));
  }
  return declared;
}

/// The parser cannot tell `N` or `kTable[1]` from a type.
ast::Expr as_expression(const ast::Type& argument) {
  if (argument.kind == ast::Type::Kind::value) return *argument.expr;
  if (argument.kind != ast::Type::Kind::named || !argument.arguments.empty()) {
    throw CompileError(argument.at, "expected a number");
  }
  ast::Expr expr{.kind = ast::Expr::Kind::name, .at = argument.at, .text = argument.name};
  for (const ast::Expr& index : argument.dimensions) {
    expr = {.kind = ast::Expr::Kind::index, .at = argument.at, .operands = {expr, index}};
  }
  return expr;
}

}  // namespace

Globals::Globals(const Grammar& grammar, std::string cpp_namespace)
    : grammar_(grammar), cpp_namespace_(std::move(cpp_namespace)) {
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
  report_missing_writers();
  return std::move(program_);
}

void Globals::warn(const Location& at, const std::string& cause) {
  std::vector<std::string>& warnings = program_.warnings;
  const std::string text = message_at(at, "warning", cause);
  if (!std::ranges::contains(warnings, text)) warnings.push_back(text);
}

/// A struct that holds one without a writer has none either. Structs can be recursive.
void Globals::report_missing_writers() {
  for (bool changed = true; changed;) {
    changed = false;
    for (const auto& holder : program_.records) {
      for (const Symbol& field : holder->symbols) {
        const Record* inner = field.type.record;
        const bool is_written = is_field(field) && field.role != Role::peeked;
        if (holder->no_writer || !is_written || inner == nullptr || !inner->no_writer) continue;
        holder->no_writer = {field.at, quote(inner->name) + " has none"};
        changed = true;
      }
    }
  }
  for (const auto& unwritable : program_.records) {
    if (!unwritable->no_writer) continue;
    warn(unwritable->no_writer->at,
         quote(unwritable->name) + " gets a reader but no writer: " + unwritable->no_writer->cause);
  }
}

bool Globals::is_type(const std::string& name) const {
  return structs_.contains(name) || typedefs_.contains(name);
}

DeclaredType Globals::type(const ast::Type& written, Scope& scope) {
  DeclaredType declared = element_type(written, scope);
  auto place = declared.dimensions.begin();
  for (const ast::Expr& dimension : written.dimensions) {
    place = declared.dimensions.insert(place, scope.number(dimension)) + 1;
  }
  return declared;
}

DeclaredType Globals::element_type(const ast::Type& written, Scope& scope) {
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
  Instance found = instance(written, scope);
  pass_at_run_time(found);
  return {.type = {.record = record(found, written.at)}, .arguments = found.arguments};
}

/// What is not constant in a template's arguments becomes a parameter of its functions.
void Globals::pass_at_run_time(Instance& instance) {
  const auto pass = [&](Expr& expr) {
    if (expr.kind == Expr::Kind::constant) return;
    Symbol& parameter = *program_.parameters.emplace_back(std::make_unique<Symbol>());
    parameter.role = Role::variable;
    parameter.read_only = true;
    parameter.name = "argument" + std::to_string(instance.parameters.size() + 1);
    parameter.local_name = parameter.name;
    instance.parameters.push_back(&parameter);
    instance.arguments.push_back(expr);
    expr = symbol_expr(parameter, expr.at);
  };
  for (auto& binding : instance.bindings) {
    if (auto* value = std::get_if<Expr>(&binding.second)) {
      pass(*value);
      continue;
    }
    auto& declared = std::get<DeclaredType>(binding.second);
    if (declared.width) pass(*declared.width);
    for (Expr& dimension : declared.dimensions) pass(dimension);
    for (Expr& argument : declared.arguments) pass(argument);
  }
}

bool Globals::names_type(const ast::Type& argument, const Scope& scope) const {
  if (argument.kind != ast::Type::Kind::named) return argument.kind != ast::Type::Kind::value;
  return !argument.arguments.empty() || is_type(argument.name) ||
         scope.bound_type(argument.name) != nullptr;
}

Globals::Instance Globals::instance(const ast::Type& written, Scope& scope) {
  const DepthGuard guard(depth_, written.at);
  if (written.arguments.size() == 1) {
    const auto tagged = structs_.find(written.name + "<" + written.arguments[0].name + ">");
    if (tagged != structs_.end()) return {tagged->second, {}, tagged->first};
  }
  if (const DeclaredType* bound = scope.bound_type(written.name);
      bound != nullptr && written.arguments.empty() && instances_.contains(bound->type.record)) {
    return instances_.at(bound->type.record);  // A base that a template's argument names.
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
    using Kind = ast::Parameter::Kind;
    const Kind kind = parameters[i].kind;
    if (kind == Kind::type || (kind == Kind::either && names_type(argument, scope))) {
      const DeclaredType declared = type(argument, scope);
      result.bindings[parameters[i].name] = declared;
      result.name += describe(declared);
    } else {
      const Expr value = scope.number(as_expression(argument));
      result.bindings[parameters[i].name] = value;
      result.name += describe(value);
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
  const bool could_be_hidden = result->cpp_name[0] < 'A' || result->cpp_name[0] > 'Z';
  result->cpp_type = (could_be_hidden ? "::" + cpp_namespace_ + "::" : "") + result->cpp_name;
  result->function_name = claim_name(plain_identifier(instance.name), function_names_);
  result->parameters = instance.parameters;
  if (instance.parameters.empty()) instances_[result.get()] = instance;
  result->at = instance.declaration->at;
  result->abstract = instance.declaration->abstract;
  records_[instance.name] = result.get();

  std::vector<Instance> ancestry;
  collect_ancestry(instance, ancestry);
  RecordBuilder builder(*this, *result);
  for (const Instance& part : ancestry) builder.preview(*part.declaration);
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
  symbol->is_global = true;
  return constants_[name] = program_.constants.emplace_back(std::move(symbol)).get();
}

std::string Globals::unique_cpp_name(const std::string& name) {
  return claim_name(cpp_identifier(name), cpp_names_);
}

Program resolve(const Grammar& grammar, const std::string& cpp_namespace) {
  return Globals(grammar, cpp_namespace).finish();
}

}  // namespace sslc
