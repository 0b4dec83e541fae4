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
  if (expr.kind == Expr::Kind::symbol && expr.symbol->storage == Storage::list &&
      !expr.symbol->type.is_array) {
    expr.type.lists = 1;
  }
  return expr;
}

void require_unambiguous(const Symbol& field, const Location& at) {
  if (field.is_ambiguous) {
    throw CompileError(at, quote(field.name) + " has a different type in each branch");
  }
}

Expr item_of(Expr array, Expr index, const Location& at) {
  Expr expr{.kind = Expr::Kind::index, .at = at, .type = array.type.element()};
  if (array.kind != Expr::Kind::constant || index.kind != Expr::Kind::constant) {
    expr.operands = {std::move(array), std::move(index)};
    return expr;
  }
  const std::int64_t place = constant_number(index);
  if (place < 0 || place >= std::ssize(array.value.items)) {
    throw CompileError(index.at, "this index is out of range");
  }
  return {.at = at, .type = expr.type, .value = array.value.items[place]};
}

/// The field, the variable or the constant that an array is, through the indices of any loops.
const Symbol* array_symbol(const Expr& array) {
  return array.kind == Expr::Kind::index ? array_symbol(array.operands[0]) : array.symbol;
}

/// Whether a dimension has the same value where the array is used as where it was declared.
bool is_steady(const Expr& dimension, const Expr& array) {
  if (array.kind == Expr::Kind::index) return is_steady(dimension, array.operands[0]);
  if (array.kind == Expr::Kind::member) return dimension.kind == Expr::Kind::constant;
  return !any_part(dimension, [](const Expr& part) {
    const bool changes = part.kind == Expr::Kind::symbol && part.symbol->is_assigned;
    return changes || part.kind == Expr::Kind::eof || part.kind == Expr::Kind::remaining;
  });
}

/// Operands that fill 64 bits without a sign need these in place of the signed operators.
void choose_unsigned_operator(Expr& expr) {
  const auto fills = [](const Expr& operand) {
    return !operand.type.is_signed && operand.type.max_width >= 64;
  };
  if (expr.operands.size() != 2) return;
  if (is_literal(expr.operands[0]) && is_literal(expr.operands[1])) return;
  const bool either = fills(expr.operands[0]) || fills(expr.operands[1]);
  if (expr.op == ">>" && fills(expr.operands[0])) {
    expr.op = "unsigned_shift";
  } else if (either && (expr.op == "/" || expr.op == "%")) {
    expr.op = expr.op == "/" ? "unsigned_quotient" : "unsigned_remainder";
  } else if (either && (expr.op == "<" || expr.op == ">" || expr.op == "<=" || expr.op == ">=")) {
    for (Expr& operand : expr.operands) {
      operand = {.kind = Expr::Kind::operation,
                 .at = expr.at,
                 .op = "unsigned_rank",
                 .operands = {operand}};
    }
  }
}

Expr member_of(Expr base, Symbol& field, const Location& at) {
  if (base.kind == Expr::Kind::constant) {
    for (const Value& item : base.value.items) {
      if (item.member == &field) return {.at = at, .type = field.type, .value = item};
    }
    return {.at = at, .type = field.type};
  }
  if (field.region != nullptr && !field.region->list_name.empty()) {
    throw CompileError(at, quote(field.name) + " depends on peek or eof, and cannot be used here");
  }
  if (field.result != nullptr) return member_of(std::move(base), *field.result, at);
  if (field.working_copy != nullptr) {
    throw CompileError(at,
                       quote(field.name) + " is changed in its struct, and cannot be used here");
  }
  require_unambiguous(field, at);
  const Symbol* root = root_of(base);
  if (root == nullptr || root->role != Role::peeked) field.used_outside = true;
  Expr expr{.kind = Expr::Kind::member, .at = at, .type = field.type, .symbol = &field};
  expr.operands.push_back(std::move(base));
  expr.type.lists = field.storage == Storage::list ? 1 : field.index_count;
  return expr;
}

/// A packed struct stands for its one stored field, or else for its fValue.
Expr unwrap(Expr expr) {
  while (expr.type.record != nullptr && !expr.type.is_sequence() && expr.type.record->complete) {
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
  if (type.is_sequence() && !type.is_bytes())
    throw CompileError(at, "only arrays of bytes compare");
  Record* record = type.record;
  if (record == nullptr || record->compared) return;
  if (!record->complete || !record->regions.empty() || record->payloads > 0) {
    throw CompileError(at, quote(record->name) + " cannot be compared");
  }
  record->compared = true;
  for (const Symbol& symbol : record->symbols) {
    if (symbol.role != Role::stored) continue;
    if ((symbol.storage != Storage::plain && symbol.storage != Storage::optional) ||
        !symbol.checksum.empty() || symbol.result != nullptr) {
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
  if (a.type.record != nullptr && b.type.is_bytes() && is_literal(b)) b = as_constant(b, a.type);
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

bool Scope::is_taken(const std::string& name) const {
  const Symbol* known = find(name);
  const auto block =
      locals_.begin() + static_cast<std::ptrdiff_t>(blocks_.empty() ? 0 : blocks_.back());
  return known != nullptr &&
         (is_field(*known) || std::find(block, locals_.end(), known) != locals_.end());
}

Expr Scope::equality(Expr a, Expr b) {
  match_for_comparison(a, b, b.at);
  return binary("==", std::move(a), std::move(b));
}

Expr Scope::number(const ast::Expr& written) {
  return require_number(expression(written));
}

Expr Scope::convert(Expr expr, const Type& wanted) {
  if (expr.kind == Expr::Kind::constant || expr.op == untyped_list) {
    return as_constant(wanted.is_number() ? unwrap(expr) : expr, wanted);
  }
  if (wanted.is_number()) return require_number(std::move(expr));
  if (expr.type.record != wanted.record || expr.type.is_sequence() || wanted.is_array) {
    throw CompileError(expr.at, "this value has the wrong type");
  }
  return expr;
}

Expr item_count(std::span<const Expr> shape, const Location& at) {
  if (shape.empty()) return number_expr(1, at);
  Expr count = shape[0];
  for (const Expr& dimension : shape.subspan(1)) count = binary("*", count, dimension);
  return count;
}

std::vector<Expr> Scope::shape(std::span<const ast::Expr> written, const DeclaredType& declared) {
  std::vector<Expr> result;
  for (const ast::Expr& dimension : written) result.push_back(number(dimension));
  result.insert(result.end(), declared.dimensions.begin(), declared.dimensions.end());
  for (const Expr& dimension : result) {
    if (dimension.kind == Expr::Kind::constant && constant_number(dimension) < 0) {
      throw CompileError(dimension.at, "a count cannot be negative");
    }
  }
  return result;
}

std::vector<Expr> Scope::items(const ast::Stmt& declaration, std::vector<Expr>& shape) {
  if (declaration.open_ended) shape.insert(shape.begin(), number_expr(0, declaration.at));
  if (!declaration.expr) return {};
  std::vector<std::int64_t> row_sizes;
  for (std::size_t i = 1; i < shape.size(); ++i) {
    row_sizes.push_back(constant_number(item_count(std::span(shape).subspan(i), declaration.at)));
  }
  const Expr value = expression(*declaration.expr);
  const bool is_zero =
      is_literal(value) && value.op.empty() && value.type.is_number() && value.value.number == 0;
  std::vector<Expr> result = is_zero ? std::vector<Expr>{} : flatten(value, row_sizes);
  if (declaration.open_ended) {
    const std::int64_t row = row_sizes.empty() ? 1 : std::max<std::int64_t>(row_sizes[0], 1);
    shape[0].value.number = std::ssize(result) / row;
  }
  return result;
}

Symbol Scope::constant(const ast::Stmt& declaration) {
  constexpr std::int64_t max_items = 1 << 16;
  const DeclaredType declared =
      declaration.type ? globals_.type(*declaration.type, *this) : DeclaredType{};
  Symbol symbol{declaration.name, declaration.at, declared.type, Role::constant};
  if (declared.type.record != nullptr && !declared.type.record->complete) {
    throw CompileError(declaration.at, "a constant cannot have the type that it is in");
  }
  symbol.shape = shape(declaration.dimensions, declared);
  symbol.type.is_array = declaration.open_ended || !symbol.shape.empty();
  Expr value{.at = declaration.at, .type = symbol.type};  // Without a value it is zero.
  if (symbol.type.is_array) {
    const std::vector<Expr> listed = items(declaration, symbol.shape);
    const std::int64_t count = constant_number(item_count(symbol.shape, declaration.at));
    if (count < 0 || count > max_items) {
      throw CompileError(declaration.at, "a constant holds at most 65536 items");
    }
    if (!listed.empty() && std::ssize(listed) != count) {
      throw CompileError(declaration.at, "wrong number of items for " + quote(declaration.name));
    }
    for (const Expr& one : listed)
      value.value.items.push_back(as_constant(one, declared.type).value);
    value.value.items.resize(static_cast<std::size_t>(count));
  } else if (declaration.expr) {
    value = as_constant(convert(expression(*declaration.expr), symbol.type), symbol.type);
  }
  symbol.formula = std::move(value);
  return symbol;
}

Expr Scope::expression(const ast::Expr& written) {
  Expr expr{.at = written.at};
  switch (written.kind) {
    case Written::number:
      expr.value.number = written.number;
      for (const unsigned char byte : written.text) expr.value.items.push_back({byte});
      if (!written.text.empty()) expr.type = {.is_signed = false, .max_width = unbounded_width};
      return expr;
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
      return item(written);
    case Written::call:
      return call(written);
    case Written::operation:
      return operation(written);
    default:
      return modification(written);
  }
}

Expr Scope::array(const ast::Expr& written) {
  Expr expr = unwrap(whole_list(expression(written)));
  if (!expr.type.is_sequence()) throw CompileError(written.at, "expected an array");
  return expr;
}

Expr Scope::name(const ast::Expr& written) {
  Symbol* symbol = find(written.text);
  if (symbol == nullptr) {
    if (const auto bound = bindings_.find(written.text); bound != bindings_.end()) {
      if (const auto* value = std::get_if<Expr>(&bound->second)) {
        Expr argument = *value;
        argument.at = written.at;
        return argument;
      }
    }
    if (written.text == "eof") return {.kind = Expr::Kind::eof, .at = written.at};
    if (written.text == "remaining") return {.kind = Expr::Kind::remaining, .at = written.at};
    symbol = globals_.constant(written.text);
  }
  if (symbol == nullptr && (written.text == "true" || written.text == "false")) {
    return number_expr(written.text == "true" ? 1 : 0, written.at);
  }
  if (symbol == nullptr) throw CompileError(written.at, "unknown name " + quote(written.text));
  require_unambiguous(*symbol, written.at);
  used_.insert(symbol);
  Expr expr = symbol->role == Role::constant
                  ? *symbol->formula
                  : Expr{.kind = Expr::Kind::symbol, .type = symbol->type, .symbol = symbol};
  expr.at = written.at;
  expr.symbol = symbol;
  expr.type.lists = symbol->index_count;
  if (symbol->pass == nullptr) return expr;
  return item_of(std::move(expr), symbol_expr(*symbol->pass, written.at), written.at);
}

/// `a[i][j]`: an index for each loop that the field is declared by, then one for each dimension.
Expr Scope::item(const ast::Expr& written) {
  std::vector<const ast::Expr*> indices;  // The last first.
  const ast::Expr* base = &written;
  for (; base->kind == Written::index; base = base->operands.data()) {
    indices.push_back(&base->operands[1]);
  }
  const auto next_index = [&] {
    if (indices.empty())
      throw CompileError(written.at, "this array needs an index for each dimension");
    Expr index = number(*indices.back());
    indices.pop_back();
    return index;
  };
  Expr expr = array(*base);
  while (!indices.empty()) {
    expr = unwrap(std::move(expr));
    if (!expr.type.is_sequence()) throw CompileError(indices.back()->at, "one index too many");
    Expr index = next_index();
    const Symbol* named = expr.type.lists == 0 ? array_symbol(expr) : nullptr;
    for (std::size_t i = 1; named != nullptr && i < named->shape.size(); ++i) {
      const Expr& dimension = named->shape[i];
      const bool is_out_of_sight = any_part(dimension, [this](const Expr& part) {
        const Symbol* used = root_of(part);
        return used != nullptr && used->role == Role::variable && used->local_name.empty() &&
               find(used->name) != used;
      });
      if (is_out_of_sight || !is_steady(dimension, expr)) {
        throw CompileError(written.at,
                           "the rows of " + quote(named->name) + " have no known size here");
      }
      index = binary("+", binary("*", index, dimension), next_index());
    }
    expr = item_of(std::move(expr), std::move(index), written.at);
  }
  return expr;
}

Expr Scope::call(const ast::Expr& written) {
  if (written.text == "xor" && written.operands.size() == 2) {
    Expr left = number(written.operands[0]);
    return binary("exclusive_or", std::move(left), number(written.operands[1]));
  }
  if (written.text != "size" || written.operands.size() != 1) {
    throw CompileError(written.at,
                       quote(written.text) + " is not a macro, size(array) or xor(a, b)");
  }
  Expr measured = array(written.operands[0]);
  if (is_literal(measured)) return number_expr(std::ssize(measured.value.items), written.at);
  return {.kind = Expr::Kind::size, .at = written.at, .operands = {std::move(measured)}};
}

void Scope::warn_of_power(const Location& at) {
  globals_.warn(at, "'^' is a power, as in 7.6.2.2; for an exclusive or, write xor(a, b)");
}

Expr Scope::member(const ast::Expr& written) {
  const ast::Expr& left = written.operands[0];
  const bool of_type = left.kind == Written::name && find(left.text) == nullptr &&
                       (bound_type(left.text) != nullptr || globals_.is_type(left.text));
  Expr base = of_type ? Expr{.type = globals_.type({.at = left.at, .name = left.text}, *this).type}
                      : expression(left);
  Record* record = base.type.is_sequence() ? nullptr : base.type.record;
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
    const bool is_test = expr.op == "!" || expr.op == "&&" || expr.op == "||" || expr.op == "?";
    for (const Expr& operand : expr.operands) {
      const bool always_wide =
          operand.type.is_wide() &&
          (operand.type.max_width != unbounded_width || !operand.value.items.empty());
      if (always_wide && !is_test)
        globals_.warn(expr.at, "only the last 64 bits take part in this");
    }
    // Squares, cubes and powers of a constant are plainly meant.
    if (expr.op == "^" && !is_literal(expr.operands[0]) &&
        !(is_literal(expr.operands[1]) && expr.operands[1].value.number <= 3)) {
      warn_of_power(expr.at);
    }
    choose_unsigned_operator(expr);
  }
  return fold(std::move(expr));
}

Expr Scope::modification(const ast::Expr& written) {
  const bool assigns = written.kind == Written::assign;
  const ast::Expr& left = written.operands[0];
  const bool is_item = left.kind == Written::index;
  Expr target = expression(left);
  if (is_item && is_literal(target)) throw CompileError(written.at, "a constant cannot be changed");
  const Symbol* direct = root_of(target);
  if (direct == nullptr || is_field(*direct)) target = unwrap(std::move(target));
  const Expr& whole = target.kind == Expr::Kind::index ? target.operands[0] : target;
  Symbol* changed = root_of(whole);
  const bool is_constant = whole.kind == Expr::Kind::constant && whole.symbol != nullptr;
  if (is_constant || (changed != nullptr && changed->read_only)) {
    const bool is_global = is_constant && whole.symbol->is_global;
    throw CompileError(written.at, is_global ? "what is declared outside a struct cannot be changed"
                                             : "a constant cannot be changed");
  }
  const bool can_change =
      changed != nullptr &&
      (is_field(*changed) ? target.type.is_number()
                          : whole.kind == Expr::Kind::symbol && !target.type.is_array);
  if (!can_change) {
    throw CompileError(
        written.at,
        "only a variable, a number in a field or an item of such an array can be changed");
  }
  if (written.text == "^=") warn_of_power(written.at);
  if (written.text != "=" && !target.type.is_number()) {
    throw CompileError(written.at, "expected a number");
  }
  Expr expr{.kind = assigns ? Expr::Kind::assign : Expr::Kind::increment,
            .at = written.at,
            .type = target.type.is_number() ? Type{} : target.type,
            .value = {written.number},
            .symbol = changed,
            .op = written.text};
  expr.operands.push_back(std::move(target));
  if (assigns) expr.operands.push_back(convert(expression(written.operands[1]), expr.type));
  return expr;
}

}  // namespace sslc
