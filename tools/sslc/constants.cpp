#include "constants.hpp"

#include <algorithm>
#include <span>

#include "bits/ssl_int.hpp"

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
  return expr.kind == Expr::Kind::constant && expr.type.is_number();
}

Value checked_number(std::int64_t number, const Type& type, const Location& at) {
  if (!mda::ssl::fits(number, type.max_width, type.is_signed)) {
    throw CompileError(at, std::to_string(number) + " does not fit in " +
                               std::to_string(type.max_width) + " bits");
  }
  return {number};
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
      if (stmt.kind == Stmt::Kind::field && stmt.symbol->storage != Storage::pointer) {
        field(stmt);
      } else if (stmt.kind == Stmt::Kind::set_field) {
        keep(*stmt.symbol, {number(*stmt.expr)});
      } else if (stmt.kind == Stmt::Kind::branch) {
        run(number(*stmt.expr) != 0 ? stmt.body : stmt.otherwise);
      } else {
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
    if (stmt.width) type.max_width = static_cast<int>(number(*stmt.width) & 127);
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
  if (wanted.is_number()) {
    result.value = checked_number(constant_number(literal), wanted, literal.at);
  } else if (same_shape && literal.type.is_bytes() == wanted.is_bytes()) {
    return literal;
  } else if (wanted.is_array && wanted.record == nullptr && is_list) {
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
    throw CompileError(literal.at, "expected a constant " + quote(wanted.record->name));
  }
  return result;
}

std::optional<std::int64_t> upper_bound(const Expr& expr) {
  constexpr int small = 16;  // Keeps every product and shift below exact.
  std::optional<std::int64_t> bound;
  if (expr.kind == Expr::Kind::constant) {
    bound = expr.value.number;
  } else if (expr.kind == Expr::Kind::symbol || expr.kind == Expr::Kind::member) {
    if (!expr.type.is_signed && expr.type.max_width < small) bound = (1 << expr.type.max_width) - 1;
  } else if (expr.kind == Expr::Kind::operation && expr.operands.size() == 2 &&
             (expr.op == "+" || expr.op == "*" || expr.op == "<<")) {
    const auto a = upper_bound(expr.operands[0]);
    const auto b = upper_bound(expr.operands[1]);
    if (a && b && (expr.op != "<<" || *b < small))
      bound = evaluate(expr.op, *a, *b, expr.at).value();
  }
  return bound >= 0 && bound < (1 << small) ? bound : std::nullopt;
}

}  // namespace sslc
