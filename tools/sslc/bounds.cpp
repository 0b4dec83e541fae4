#include "bounds.hpp"

#include <algorithm>

namespace sslc {
namespace {

constexpr int small_width = 16;  // Keeps every product and shift below exact.

struct Interval {
  std::int64_t least = 0;
  std::int64_t most = 0;
};

std::optional<Interval> interval_of(const Expr& expr);

std::optional<Interval> interval_of_type(const Type& type) {
  if (type.max_width >= small_width) return {};
  const std::int64_t values = std::int64_t{1} << type.max_width;
  return type.is_signed ? Interval{-values / 2, values / 2 - 1} : Interval{0, values - 1};
}

std::optional<Interval> interval_of_place(const Expr& expr) {
  if (expr.kind == Expr::Kind::constant) {
    Interval all;  // An index out of range gives 0.
    for (const Value& item : expr.value.items) {
      all = {std::min(all.least, item.number), std::max(all.most, item.number)};
    }
    return all;
  }
  for (const Expr* part = &expr;; part = part->operands.data()) {
    if (part->symbol != nullptr && part->symbol->wraps_as) {
      return interval_of_type(*part->symbol->wraps_as);
    }
    if (part->symbol != nullptr && part->symbol->is_assigned) return {};
    if (part->operands.empty()) return interval_of_type(expr.type);
  }
}

std::optional<Interval> interval_of_operation(const Expr& expr) {
  if (expr.operands.size() < 2) return {};
  const auto a = interval_of(expr.operands[expr.operands.size() - 2]);
  const auto b = interval_of(expr.operands.back());
  if (expr.op == "&" && b && b->least >= 0) return Interval{0, b->most};
  if (!a || !b) return {};
  if (expr.op == "?") return Interval{std::min(a->least, b->least), std::max(a->most, b->most)};
  if (expr.op == "+") return Interval{a->least + b->least, a->most + b->most};
  if (expr.op == "-") return Interval{a->least - b->most, a->most - b->least};
  if (a->least < 0 || b->least < 0) return {};
  if (expr.op == "*") return Interval{a->least * b->least, a->most * b->most};
  if (expr.op == "/") return Interval{0, a->most / std::max<std::int64_t>(b->least, 1)};
  if (expr.op == "%") return Interval{0, b->least > 0 ? b->most - 1 : a->most};
  if (expr.op == ">>") return Interval{0, a->most};
  if (expr.op == "|") return Interval{0, a->most + b->most};
  if (expr.op == "<<" && b->most < small_width) return Interval{0, a->most << b->most};
  return {};
}

std::optional<Interval> interval_of(const Expr& expr) {
  std::optional<Interval> found;
  if (expr.kind == Expr::Kind::constant) {
    found = {expr.value.number, expr.value.number};
  } else if (expr.kind == Expr::Kind::symbol || expr.kind == Expr::Kind::member) {
    found = interval_of_place(expr);
  } else if (expr.kind == Expr::Kind::index) {
    found = interval_of_place(expr.operands[0]);
  } else if (expr.kind == Expr::Kind::operation) {
    found = interval_of_operation(expr);
  }
  const bool is_small =
      found && found->least > -(1 << small_width) && found->most < 1 << small_width;
  return is_small ? found : std::nullopt;
}

}  // namespace

std::optional<std::int64_t> upper_bound(const Expr& expr) {
  const std::optional<Interval> interval = interval_of(expr);
  return interval ? std::optional(interval->most) : std::nullopt;
}

}  // namespace sslc
