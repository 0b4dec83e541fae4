#include "constants.hpp"

#include <algorithm>
#include <bit>
#include <span>

#include "mda/ssl/types.hpp"

namespace sslc {
namespace {

using mda::ssl::Int;

Int evaluate(const std::string& op, Int a) {
  return op == "-" ? -a : op == "~" ? ~a : Int(a == 0);
}

Int evaluate(const std::string& op, Int a, Int b, const Location& at) {
  if ((op == "/" || op == "%") && b == 0) throw CompileError(at, "division by zero");
  if (op == "+") return a + b;
  if (op == "-") return a - b;
  if (op == "*") return a * b;
  if (op == "/") return a / b;
  if (op == "%") return a % b;
  if (op == "^") return power(a, b);
  if (op == "exclusive_or") return exclusive_or(a, b);
  if (op == ",") return b;
  if (op == "<<") return a << b;
  if (op == ">>") return a >> b;
  if (op == "&") return a & b;
  if (op == "|") return a | b;
  if (op == "&&") return a != 0 && b != 0;
  if (op == "||") return a != 0 || b != 0;
  if (op == "==") return a == b;
  if (op == "!=") return a != b;
  if (op == "<") return a < b;
  if (op == ">") return a > b;
  return op == "<=" ? a <= b : a >= b;
}

bool is_constant_number(const Expr& expr) {
  return expr.kind == Expr::Kind::constant && expr.type.is_number() && expr.value.items.empty();
}

Value checked_number(std::int64_t number, const Type& type, const Location& at) {
  if (!mda::ssl::fits(number, type.max_width, type.is_signed)) {
    throw CompileError(at, std::to_string(number) + " does not fit in " +
                               std::to_string(type.max_width) + " bits");
  }
  return {number};
}

Value checked_wide(const Expr& literal, const Type& type) {
  if (literal.kind != Expr::Kind::constant || !literal.type.is_number()) {
    throw CompileError(literal.at, "expected a constant number");
  }
  Value value{literal.value.number, literal.value.items};
  if (value.items.empty()) return value;
  const auto first_bits = std::bit_width(static_cast<std::uint64_t>(value.items[0].number));
  const auto width = 56 + 8 * std::ssize(value.items) + static_cast<int>(first_bits);
  if (width + (type.is_signed ? 1 : 0) > type.max_width) {
    throw CompileError(literal.at,
                       "this number does not fit in " + std::to_string(type.max_width) + " bits");
  }
  if (type.is_signed && first_bits == 8) value.items.insert(value.items.begin(), Value{});
  return value;
}

/// Runs a struct's statements, taking each field from the literal and not from a stream.
class LiteralReader {
 public:
  explicit LiteralReader(const Expr& literal) : at_(literal.at), rest_(literal.operands) {}

  Value read(const Record& record) {
    run(record.body);
    if (!rest_.empty())
      throw CompileError(rest_[0].at, "too many values for " + quote(record.name));
    return result_;
  }

 private:
  void run(const std::vector<Stmt>& body) {
    for (const Stmt& stmt : body) {
      if (stmt.kind == Stmt::Kind::field && stmt.symbol->storage != Storage::pointer &&
          stmt.symbol->storage != Storage::list && stmt.symbol->storage != Storage::indexed) {
        field(stmt);
      } else if (stmt.kind == Stmt::Kind::set_field) {
        keep(*stmt.symbol, stmt.expr->value);
      } else if (stmt.kind == Stmt::Kind::branch) {
        run(number(*stmt.expr) != 0 ? stmt.body : stmt.otherwise);
      } else if (stmt.kind != Stmt::Kind::check) {
        throw CompileError(at_, "only a struct of plain fields and branches can have a literal");
      }
    }
  }

  void field(const Stmt& stmt) {
    const Symbol& symbol = *stmt.symbol;
    if (rest_.empty()) throw CompileError(at_, "no value for " + quote(symbol.name));
    const Expr& item = rest_[0];
    rest_ = rest_.subspan(1);
    Type type = symbol.type;
    if (stmt.width) type.max_width = static_cast<int>(number(*stmt.width) % unbounded_width);
    if (type.is_array && !symbol.type.is_bytes()) {
      throw CompileError(item.at, "a struct's literal can hold no arrays but those of bytes");
    }
    type.is_array = stmt.count.has_value();
    Value value = as_constant(item, type).value;
    if (stmt.count && number(*stmt.count) != std::ssize(value.items)) {
      throw CompileError(item.at, "wrong number of items for " + quote(symbol.name));
    }
    if (symbol.type.is_array && !stmt.count) value = {.items = {value}};
    keep(symbol, std::move(value));
  }

  void keep(const Symbol& symbol, Value value) {
    value.member = &symbol;
    result_.items.push_back(std::move(value));
  }

  [[nodiscard]] Expr substitute(Expr expr) const {
    for (Expr& operand : expr.operands) operand = substitute(operand);
    if (expr.kind == Expr::Kind::symbol || expr.kind == Expr::Kind::member) {
      const bool own = expr.kind == Expr::Kind::symbol;
      for (const Value& item : own ? result_.items : expr.operands[0].value.items) {
        if (item.member == expr.symbol) return {.at = at_, .type = expr.type, .value = item};
      }
    }
    expr.at = at_;
    return fold(expr);
  }

  [[nodiscard]] std::int64_t number(const Expr& expr) const {
    return constant_number(substitute(expr));
  }

  Location at_;
  std::span<const Expr> rest_;
  Value result_;
};

Expr list_of(std::vector<Expr> items, const Location& at) {
  return {.kind = Expr::Kind::operation,
          .at = at,
          .op = std::string(untyped_list),
          .operands = std::move(items)};
}

/// A number as a packed struct that has no @write to say how it is spelt, as in 6.4.10: the first
/// spelling that holds it, with up to three small fields before the value.
std::optional<Value> spell(const Expr& number, const Record& packed) {
  const bool is_packed = !packed.symbols.empty() && packed.symbols.back().name == "fValue" &&
                         std::all_of(packed.symbols.begin(), packed.symbols.end(),
                                     [](const Symbol& field) { return field.type.is_number(); });
  for (int fields = 0; is_packed && fields <= 3; ++fields) {
    for (int digits = 0; digits < 1 << 3 * fields; ++digits) {
      std::vector<Expr> items;
      for (int i = fields - 1; i >= 0; --i)
        items.push_back(number_expr(digits >> 3 * i & 7, number.at));
      items.push_back(number);
      try {
        return LiteralReader(list_of(items, number.at)).read(packed);
      } catch (const CompileError&) {
        continue;
      }
    }
  }
  return {};
}

/// A string or a number where a struct of several fields is wanted.
Value as_struct(const Expr& literal, const Record& wanted) {
  const Location& at = literal.at;
  const bool is_text = literal.kind == Expr::Kind::constant && literal.type.is_bytes();
  if (is_text && wanted.name == "Label") {
    // 7.6.3 gives a label its URI alone. In 6.4.4, that is an extended label of kind 1.
    return LiteralReader(list_of({number_expr(1, at), number_expr(1, at), literal}, at))
        .read(wanted);
  }
  if (is_text && wanted.symbols.size() == 2 && wanted.symbols[1].type.is_bytes()) {
    return LiteralReader(list_of({number_expr(std::ssize(literal.value.items), at), literal}, at))
        .read(wanted);
  }
  const std::optional<Value> spelt =
      is_constant_number(literal) ? spell(literal, wanted) : std::nullopt;
  if (!spelt) throw CompileError(at, "expected a constant " + quote(wanted.name));
  return *spelt;
}

}  // namespace

Expr fold(Expr expr) {
  if (expr.kind != Expr::Kind::operation || expr.op == untyped_list ||
      !std::all_of(expr.operands.begin(), expr.operands.end(), is_constant_number)) {
    return expr;
  }
  const auto operand = [&](std::size_t i) { return Int(expr.operands[i].value.number); };
  const Int result = expr.operands.size() == 1 ? evaluate(expr.op, operand(0))
                     : expr.operands.size() == 2
                         ? evaluate(expr.op, operand(0), operand(1), expr.at)
                         : operand(operand(0) != 0 ? 1 : 2);
  return number_expr(result.value(), expr.at);
}

std::int64_t constant_number(const Expr& expr) {
  if (!is_constant_number(expr)) throw CompileError(expr.at, "expected a constant number");
  return expr.value.number;
}

Expr as_constant(const Expr& literal, const Type& wanted) {
  Expr result{.at = literal.at, .type = wanted};
  const bool is_list = literal.op == untyped_list;
  const bool same_shape = literal.kind == Expr::Kind::constant &&
                          literal.type.record == wanted.record &&
                          literal.type.is_array == wanted.is_array;
  if (wanted.is_number() && (wanted.is_wide() || !literal.value.items.empty())) {
    result.value = checked_wide(literal, wanted);
  } else if (wanted.is_number()) {
    result.value = checked_number(constant_number(literal), wanted, literal.at);
  } else if (same_shape && literal.type.is_bytes() == wanted.is_bytes()) {
    return literal;
  } else if (wanted.is_array && is_list) {
    for (const Expr& item : literal.operands) {
      result.value.items.push_back(as_constant(item, wanted.element()).value);
    }
  } else if (wanted.is_array || !wanted.record->complete) {
    throw CompileError(literal.at, "this is not a constant of the right type");
  } else if (is_list) {
    result.value = LiteralReader(literal).read(*wanted.record);
  } else if (const Symbol* sole = wanted.record->sole; sole != nullptr && !sole->recursive) {
    if (sole->type.is_array && !sole->type.is_bytes()) {
      throw CompileError(literal.at, "this is not a constant of the right type");
    }
    result.value.items = {as_constant(literal, sole->type).value};
    result.value.items[0].member = sole;
  } else {
    result.value = as_struct(literal, *wanted.record);
  }
  return result;
}

Expr binary(const char* op, Expr a, Expr b) {
  Expr expr{.kind = Expr::Kind::operation, .at = a.at, .op = op};
  expr.operands = {std::move(a), std::move(b)};
  return fold(std::move(expr));
}

bool is_literal(const Expr& expr) {
  return !any_part(expr, [](const Expr& part) {
    return part.kind != Expr::Kind::constant && part.op != untyped_list;
  });
}

std::vector<Expr> flatten(const Expr& table, std::span<const std::int64_t> row_sizes) {
  std::vector<Expr> items;
  if (table.kind == Expr::Kind::constant && table.type.is_array) {
    for (const Value& value : table.value.items) {
      items.push_back({.at = table.at, .type = table.type.element(), .value = value});
    }
    return items;
  }
  if (table.op != untyped_list) throw CompileError(table.at, "expected a list in braces");
  for (const Expr& item : table.operands) {
    if (row_sizes.empty() || (item.op != untyped_list && !item.type.is_array)) {
      items.push_back(item);
      continue;
    }
    const std::vector<Expr> row = flatten(item, row_sizes.subspan(1));
    if (std::ssize(row) != row_sizes[0])
      throw CompileError(item.at, "wrong number of items in this row");
    items.insert(items.end(), row.begin(), row.end());
  }
  return items;
}

}  // namespace sslc
