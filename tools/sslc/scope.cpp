#include "scope.hpp"

#include <algorithm>

#include "constants.hpp"

namespace sslc {
namespace {

using Written = ast::Expr::Kind;

Symbol* field_of(Record& record, const std::string& name) {
  for (Symbol& symbol : record.symbols) {
    if (symbol.name == name && is_field(symbol) && symbol.role != Role::peeked) return &symbol;
  }
  return nullptr;
}

/// A field that is appended to is an array when it is indexed or measured.
Expr whole_list(Expr expr) {
  const bool names_field = expr.kind == Expr::Kind::symbol || expr.kind == Expr::Kind::member;
  if (names_field && expr.symbol->storage == Storage::list) expr.type.is_array = true;
  return expr;
}

Expr member_of(Expr base, Symbol& field, const Location& at) {
  if (base.kind == Expr::Kind::constant) {
    for (const Value& item : base.value.items) {
      if (item.member == &field) return {.at = at, .type = field.type, .value = item};
    }
    return {.at = at, .type = field.type};
  }
  if (field.region != nullptr) {
    throw CompileError(at, quote(field.name) + " depends on peek or eof, and cannot be used here");
  }
  Expr expr{.kind = Expr::Kind::member, .at = at, .type = field.type, .symbol = &field};
  expr.operands.push_back(std::move(base));
  return whole_list(std::move(expr));
}

/// A packed struct stands for its one stored field, or else for its fValue.
Expr unwrap(Expr expr) {
  while (expr.type.record != nullptr && !expr.type.is_array && expr.type.record->complete) {
    Record& record = *expr.type.record;
    Symbol* inner = record.sole != nullptr ? record.sole : field_of(record, "fValue");
    if (inner == nullptr || inner->recursive) break;
    const Location at = expr.at;
    expr = member_of(std::move(expr), *inner, at);
  }
  return expr;
}

Expr require_number(Expr expr) {
  expr = unwrap(std::move(expr));
  if (!expr.type.is_number() || expr.op == untyped_list) {
    throw CompileError(expr.at, "expected a number");
  }
  return expr;
}

void mark_compared(const Type& type, const Location& at) {
  if (type.is_array && !type.is_bytes()) throw CompileError(at, "only arrays of bytes compare");
  Record* record = type.record;
  if (record == nullptr || record->compared) return;
  if (!record->complete || !record->regions.empty() || record->length != nullptr) {
    throw CompileError(at, quote(record->name) + " cannot be compared");
  }
  record->compared = true;
  for (const Symbol& symbol : record->symbols) {
    if (symbol.role != Role::stored) continue;
    if (symbol.storage == Storage::pointer || symbol.storage == Storage::list ||
        !symbol.checksum.empty()) {
      throw CompileError(at, quote(record->name) + " cannot be compared");
    }
    mark_compared(symbol.type, at);
  }
}

void match_for_comparison(Expr& a, Expr& b, const Location& at) {
  if (a.op == untyped_list) a = as_constant(a, b.type);
  if (b.op == untyped_list) b = as_constant(b, a.type);
  if (a.type.record != b.type.record || a.type.is_array != b.type.is_array) {
    a = unwrap(std::move(a));
    b = unwrap(std::move(b));
  }
  if (a.type.record != b.type.record || a.type.is_array != b.type.is_array) {
    throw CompileError(at, "these values have different types");
  }
  mark_compared(a.type, at);
  mark_compared(b.type, at);
}

}  // namespace

const DeclaredType* Scope::bound_type(const std::string& name) const {
  const auto found = bindings_.find(name);
  return found != bindings_.end() ? std::get_if<DeclaredType>(&found->second) : nullptr;
}

Symbol* Scope::find(const std::string& name) const {
  for (const std::vector<Symbol*>* table : {&locals_, &fields_}) {
    const auto found = std::find_if(table->rbegin(), table->rend(),
                                    [&](const Symbol* symbol) { return symbol->name == name; });
    if (found != table->rend()) return *found;
  }
  return nullptr;
}

Expr Scope::number(const ast::Expr& written) {
  return require_number(expression(written));
}

Expr Scope::convert(Expr expr, const Type& wanted) {
  if (expr.kind == Expr::Kind::constant || expr.op == untyped_list) {
    return as_constant(wanted.is_number() ? unwrap(std::move(expr)) : expr, wanted);
  }
  if (wanted.is_number()) return require_number(std::move(expr));
  if (expr.type.record != wanted.record || expr.type.is_array || wanted.is_array) {
    throw CompileError(expr.at, "this value has the wrong type");
  }
  return expr;
}

Symbol Scope::constant(const ast::Stmt& declaration) {
  Type type = declaration.type ? globals_.type(*declaration.type, *this).type : Type{};
  type.is_array = declaration.open_ended || !declaration.dimensions.empty();
  if (!declaration.expr) throw CompileError(declaration.at, "a constant needs a value");
  Expr value = as_constant(convert(expression(*declaration.expr), type), type);
  if (!declaration.dimensions.empty() &&
      (declaration.dimensions.size() > 1 ||
       constant_number(number(declaration.dimensions[0])) != std::ssize(value.value.items))) {
    throw CompileError(declaration.at, "wrong number of items for " + quote(declaration.name));
  }
  return {declaration.name, declaration.at, type, Role::constant, Storage::plain, std::move(value)};
}

Expr Scope::expression(const ast::Expr& written) {
  Expr expr{.at = written.at};
  switch (written.kind) {
    case Written::number:
      return number_expr(written.number, written.at);
    case Written::string:
      expr.type = bytes_type;
      for (const unsigned char byte : written.text) expr.value.items.push_back({byte});
      return expr;
    case Written::name:
      return name(written);
    case Written::list:
      expr.kind = Expr::Kind::operation;
      expr.op = untyped_list;
      for (const ast::Expr& item : written.operands) expr.operands.push_back(expression(item));
      return expr;
    case Written::member:
      return member(written);
    case Written::index:
      expr.kind = Expr::Kind::index;
      expr.operands = {array(written.operands[0]), number(written.operands[1])};
      expr.type = expr.operands[0].type.element();
      return expr;
    case Written::call:
      if (written.text != "size" || written.operands.size() != 1) {
        throw CompileError(written.at, "the only function is size(array)");
      }
      expr.kind = Expr::Kind::size;
      expr.operands = {array(written.operands[0])};
      return expr;
    case Written::operation:
      return operation(written);
    default:
      return modification(written);
  }
}

Expr Scope::array(const ast::Expr& written) {
  Expr expr = unwrap(whole_list(expression(written)));
  if (!expr.type.is_array) throw CompileError(written.at, "expected an array");
  return expr;
}

Expr Scope::name(const ast::Expr& written) {
  Symbol* symbol = find(written.text);
  if (symbol == nullptr) {
    if (const auto bound = bindings_.find(written.text); bound != bindings_.end()) {
      const auto* value = std::get_if<std::int64_t>(&bound->second);
      if (value != nullptr) return number_expr(*value, written.at);
    }
    if (written.text == "eof") return {.kind = Expr::Kind::eof, .at = written.at};
    if (written.text == "remaining") return {.kind = Expr::Kind::remaining, .at = written.at};
    symbol = globals_.constant(written.text);
  }
  if (symbol == nullptr) throw CompileError(written.at, "unknown name " + quote(written.text));
  Expr expr = symbol->role == Role::constant
                  ? *symbol->formula
                  : Expr{.kind = Expr::Kind::symbol, .type = symbol->type, .symbol = symbol};
  expr.at = written.at;
  return expr;
}

Expr Scope::member(const ast::Expr& written) {
  const ast::Expr& left = written.operands[0];
  const bool of_type = left.kind == Written::name && find(left.text) == nullptr &&
                       (bound_type(left.text) != nullptr || globals_.is_type(left.text));
  Expr base = of_type ? Expr{.type = globals_.type({.at = left.at, .name = left.text}, *this).type}
                      : expression(left);
  Record* record = base.type.is_array ? nullptr : base.type.record;
  if (record == nullptr) throw CompileError(written.at, "only a struct has fields");
  Symbol* field = field_of(*record, written.text);
  if (field == nullptr) {
    throw CompileError(written.at, quote(record->name) + " has no field " + quote(written.text));
  }
  if (of_type) {
    if (field->role != Role::fixed || field->formula->kind != Expr::Kind::constant) {
      throw CompileError(written.at, quote(record->name) + " does not fix " + quote(field->name));
    }
    Expr value = *field->formula;
    value.at = written.at;
    return value;
  }
  if (!record->complete) {
    throw CompileError(written.at, "a struct cannot look into one that contains it");
  }
  return member_of(std::move(base), *field, written.at);
}

Expr Scope::operation(const ast::Expr& written) {
  Expr expr{.kind = Expr::Kind::operation, .at = written.at, .op = written.text};
  if (expr.op == "==" || expr.op == "!=") {
    expr.operands = {expression(written.operands[0]), expression(written.operands[1])};
    match_for_comparison(expr.operands[0], expr.operands[1], expr.at);
  } else {
    for (const ast::Expr& operand : written.operands) expr.operands.push_back(number(operand));
  }
  return fold(std::move(expr));
}

Expr Scope::modification(const ast::Expr& written) {
  const bool assigns = written.kind == Written::assign;
  Expr target = expression(written.operands[0]);
  const Expr& whole = target.kind == Expr::Kind::index ? target.operands[0] : target;
  if (whole.kind != Expr::Kind::symbol || whole.symbol->role != Role::variable ||
      target.type.is_array) {
    throw CompileError(written.at, "only a variable can be changed here");
  }
  if (written.text != "=" && !target.type.is_number()) {
    throw CompileError(written.at, "expected a number");
  }
  Expr expr{.kind = assigns ? Expr::Kind::assign : Expr::Kind::increment,
            .at = written.at,
            .type = target.type,
            .value = {written.number},
            .symbol = whole.symbol,
            .op = written.text};
  expr.operands.push_back(std::move(target));
  if (assigns) expr.operands.push_back(convert(expression(written.operands[1]), expr.type));
  return expr;
}

}  // namespace sslc
