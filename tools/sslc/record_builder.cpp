#include "record_builder.hpp"

#include <algorithm>

#include "assignments.hpp"
#include "constants.hpp"
#include "mda/ssl/types.hpp"

namespace sslc {
namespace {

using WrittenStmt = ast::Stmt::Kind;

/// Larger arrays, and those whose size comes from the stream, are not kept on the stack.
constexpr std::int64_t max_stack_array = 4096;

bool mentions_struct(const std::vector<ast::Stmt>& body, const std::string& name) {
  bool found = false;
  ast::walk(body, [&](const ast::Stmt& stmt) {
    found = found || (stmt.type && stmt.type->name == name);
  });
  return found;
}

bool mentions_name(const ast::Expr& expr, const std::string& name) {
  const auto mentions = [&](const ast::Expr& part) { return mentions_name(part, name); };
  return (expr.kind == ast::Expr::Kind::name && expr.text == name) ||
         std::any_of(expr.operands.begin(), expr.operands.end(), mentions);
}

}  // namespace

std::string named_by(const ast::Annotation& annotation) {
  if (annotation.argument.kind != ast::Expr::Kind::name) {
    throw CompileError(annotation.argument.at, "@" + annotation.name + " takes a name");
  }
  return annotation.argument.text;
}

void RecordBuilder::preview(const ast::Struct& declaration) {
  assigned_names_.merge(assigned_names(declaration.body));
}

void RecordBuilder::add(const ast::Struct& declaration, const Bindings& bindings) {
  scope_.rebind(bindings);
  declaration_name_ = declaration.name;
  fixed_here_.clear();
  record_.aligned = record_.aligned || declaration.aligned;
  for (const ast::Stmt& written : declaration.body) statement(written, record_.body);
  for (const auto& [symbol, formula] : std::exchange(spellings_, {})) {
    symbol->formula = scope_.number(*formula);
  }
  if (declaration.size) {
    // A.3: the size is in addition to the fields listed, so derived structs' fields lie inside it.
    Expr size = evaluated_once(scope_.shape({&*declaration.size, 1}, {})[0], record_.body);
    record_.body.push_back({.kind = Stmt::Kind::payload, .at = declaration.size->at, .expr = size});
    ++record_.payloads;
  }
  record_.body.insert(record_.body.begin(), pass_declarations_.begin(), pass_declarations_.end());
  pass_declarations_.clear();
}

std::vector<Stmt> RecordBuilder::nested(const std::vector<ast::Stmt>& body) {
  const std::set<const Symbol*> read_before = surely_read_;
  scope_.open_block();
  ++blocks_;
  std::vector<Stmt> result;
  for (const ast::Stmt& written : body) statement(written, result);
  --blocks_;
  scope_.close_block();
  surely_read_ = read_before;
  return result;
}

void RecordBuilder::statement(const ast::Stmt& written, std::vector<Stmt>& out) {
  if (written.kind != WrittenStmt::field && written.kind != WrittenStmt::loop &&
      !written.annotations.empty()) {
    throw CompileError(written.annotations[0].at, "only fields and loops take annotations");
  }
  switch (written.kind) {
    case WrittenStmt::field:
      return field(written, out);
    case WrittenStmt::constant:
      return constant(written, out);
    case WrittenStmt::variable:
      return variable(written, out);
    case WrittenStmt::alias:
      return scope_.bind(written.name, globals_.type(*written.type, scope_));
    case WrittenStmt::expression:
      return expression_statement(*written.expr, out);
    case WrittenStmt::branch:
      return out.push_back(branch(written));
    case WrittenStmt::loop:
      return out.push_back(loop(written));
    case WrittenStmt::block:
      return out.push_back({.at = written.at, .body = nested(written.body)});
    case WrittenStmt::sequence:
      for (const ast::Stmt& part : written.body) statement(part, out);
      return;
    default:
      if (loops_.empty()) throw CompileError(written.at, "this is not inside a loop");
      loops_.back().can_skip = true;
      out.push_back(
          {written.kind == WrittenStmt::exit ? Stmt::Kind::exit : Stmt::Kind::next, written.at});
  }
}

void RecordBuilder::expression_statement(const ast::Expr& written, std::vector<Stmt>& out) {
  if (written.kind == ast::Expr::Kind::operation && written.text == ",") {
    for (const ast::Expr& part : written.operands) expression_statement(part, out);
    return;
  }
  if (written.kind == ast::Expr::Kind::assign && written.text == "=" &&
      written.operands[0].kind == ast::Expr::Kind::name) {
    Symbol* target = scope_.find(written.operands[0].text);
    if (target && is_field(*target) && set_to_constant(*target, written.operands[1], out)) return;
    if (target && is_field(*target) && set_to_spelling(*target, written.operands[1], out)) return;
  }
  Expr expr = scope_.expression(written);
  if (!any_part(expr, is_modification))
    throw CompileError(written.at, "this statement does nothing");
  out.push_back({.kind = Stmt::Kind::expression, .at = written.at, .expr = std::move(expr)});
}

Stmt RecordBuilder::branch(const ast::Stmt& written) {
  Stmt stmt{.kind = Stmt::Kind::branch, .at = written.at, .expr = scope_.number(*written.expr)};
  const auto side = [&](const std::vector<ast::Stmt>& body, bool taken_if) {
    // This is how a template that contains itself comes to an end.
    const bool is_dead = is_literal(*stmt.expr) && (stmt.expr->value.number != 0) != taken_if;
    return is_dead && mentions_struct(body, declaration_name_) ? std::vector<Stmt>{} : nested(body);
  };
  ++branches_;
  std::set<const Symbol*> read_by_first = maybe_read_;
  stmt.body = side(written.body, true);
  std::swap(read_by_first, maybe_read_);
  stmt.otherwise = side(written.otherwise, false);
  --branches_;
  for (const Symbol* first : read_by_first) {
    Symbol* second = scope_.find(first->name);
    const bool is_twin =
        second != first && maybe_read_.contains(second) && !maybe_read_.contains(first);
    if (is_twin) second->is_ambiguous = true;
  }
  maybe_read_.merge(read_by_first);
  return stmt;
}

Stmt RecordBuilder::loop(const ast::Stmt& written) {
  Stmt stmt{.kind = Stmt::Kind::loop, .at = written.at, .test_last = written.test_last};
  for (const ast::Annotation& annotation : written.annotations) {
    if (annotation.name != "list") throw CompileError(annotation.at, "a loop takes only @list");
    stmt.list_name = named_by(annotation);
  }
  if (!written.test_last) stmt.expr = scope_.number(*written.expr);
  if (loops_.empty()) ++outermost_loops_;
  loops_.push_back({counters_of(written), branches_});
  stmt.body = nested(written.body);
  if (Symbol* pass = loops_.back().pass) {
    const Expr counter = symbol_expr(*pass, written.at);
    stmt.body.insert(stmt.body.begin(),
                     assignment(*pass, counter, binary("+", counter, number_expr(1, written.at))));
  }
  loops_.pop_back();
  if (written.test_last) stmt.expr = scope_.number(*written.expr);
  if (written.step) stmt.step = scope_.number(*written.step);
  return stmt;
}

/// A constant whose value comes from the stream is a variable that cannot be changed.
void RecordBuilder::constant(const ast::Stmt& written, std::vector<Stmt>& out) {
  if (!written.expr || is_literal(scope_.expression(*written.expr))) {
    declare(scope_.constant(written));
    return;
  }
  variable(written, out);
  scope_.find(written.name)->read_only = true;
}

void RecordBuilder::variable(const ast::Stmt& written, std::vector<Stmt>& out) {
  const Location& at = written.at;
  // 6.4.4 writes `var fKind = ...` to give a field its value where it is not read.
  if (const Symbol* known = scope_.find(written.name);
      known && is_field(*known) && written.expr && !written.type) {
    const ast::Expr name{.kind = ast::Expr::Kind::name, .at = at, .text = written.name};
    return expression_statement({ast::Expr::Kind::assign, at, "=", 0, {name, *written.expr}}, out);
  }
  const DeclaredType declared =
      written.type ? globals_.type(*written.type, scope_) : DeclaredType{};
  Symbol symbol{written.name, at, {.record = declared.type.record}, Role::variable};
  if (symbol.type.record != nullptr && !symbol.type.record->complete) {
    throw CompileError(at, "a variable cannot have the type that it is in");
  }
  if (declared.width && is_literal(*declared.width)) {
    const int width = declared.type.max_width;
    if (width == 0 || width > 64) throw CompileError(at, "a variable has 1 to 64 bits");
    if (width < 64) symbol.wraps_as = declared.type;
    if (width == 64) symbol.type.is_signed = declared.type.is_signed;
  }
  symbol.shape = scope_.shape(written.dimensions, declared);
  symbol.type.is_array = written.open_ended || !symbol.shape.empty();

  Stmt stmt{.kind = Stmt::Kind::declare, .at = at};
  std::vector<Expr> items;
  if (symbol.type.is_array) {
    if (symbol.type.record != nullptr)
      throw CompileError(at, "a variable array holds only numbers");
    items = scope_.items(written, symbol.shape);
    const Expr count = item_count(symbol.shape, at);
    if (is_literal(count) && std::ssize(items) > count.value.number) {
      throw CompileError(at, "wrong number of items for " + quote(written.name));
    }
    if (is_literal(count) && count.value.number > 0 && count.value.number <= max_stack_array) {
      symbol.array_size = static_cast<std::size_t>(count.value.number);
    } else {
      stmt.count = count;
    }
  } else if (written.expr) {
    stmt.expr = Scope::convert(scope_.expression(*written.expr), symbol.type);
  }
  Symbol& kept = declare(std::move(symbol));
  stmt.symbol = &kept;
  out.push_back(std::move(stmt));
  for (std::int64_t i = 0; i < std::ssize(items); ++i) {
    const Expr item{.kind = Expr::Kind::index,
                    .at = at,
                    .operands = {symbol_expr(kept, at), number_expr(i, at)}};
    out.push_back(assignment(kept, item, Scope::convert(items[i], {})));
  }
}

/// `field = constant;` says what the field must be, if it has just been read, or what it is taken
/// to be, if it has not. Returns false for any other assignment.
bool RecordBuilder::set_to_constant(Symbol& field, const ast::Expr& value, std::vector<Stmt>& out) {
  if (field.role == Role::peeked || field.storage == Storage::indexed) return false;
  const Expr constant = scope_.expression(value);
  if (!is_literal(constant)) return false;

  const bool read_in_this_block = std::any_of(out.begin(), out.end(), [&](const Stmt& stmt) {
    return stmt.kind == Stmt::Kind::field && stmt.symbol == &field;
  });
  if (read_in_this_block && !scope_.was_used(field) && !fixed_here_.contains(&field)) {
    fix(field, value, out);
    return true;
  }
  if (maybe_read_.contains(&field) || field.role != Role::stored || field.storage != Storage::plain)
    return false;
  const Type& type = field.type;
  if (type.is_number() && !type.is_wide() &&
      !mda::ssl::fits(constant.value.number, type.max_width, type.is_signed)) {
    return false;
  }
  Expr converted = Scope::convert(constant, type);
  Scope::equality(symbol_expr(field, value.at), converted);  // The writer will compare them.
  out.push_back({Stmt::Kind::set_field, value.at, &field, std::move(converted)});
  return true;
}

/// `field = short_form;` where the short form is written from that field, and stands in for it.
/// Returns false for any other assignment.
bool RecordBuilder::set_to_spelling(Symbol& field, const ast::Expr& value, std::vector<Stmt>& out) {
  if (value.kind != ast::Expr::Kind::name || maybe_read_.contains(&field)) return false;
  if (field.role != Role::stored || field.storage != Storage::plain) return false;
  if (!field.type.is_number() || field.type.is_wide()) return false;
  const Symbol* short_form = scope_.find(value.text);
  const auto spells_field = [&](const auto& spelling) {
    return spelling.first == short_form && mentions_name(*spelling.second, field.name);
  };
  if (std::none_of(spellings_.begin(), spellings_.end(), spells_field)) return false;
  out.push_back({Stmt::Kind::set_field, value.at, &field, scope_.number(value)});
  return true;
}

/// A reader refuses any other value. Outside branches and loops, a writer supplies it.
void RecordBuilder::fix(Symbol& field, const ast::Expr& value, std::vector<Stmt>& out) {
  if (field.role == Role::spelling || !field.checksum.empty()) {
    throw CompileError(value.at, quote(field.name) + " cannot be given a value");
  }
  const Stmt& read = *std::find_if(out.rbegin(), out.rend(), [&](const Stmt& stmt) {
    return stmt.kind == Stmt::Kind::field && stmt.symbol == &field;
  });
  Expr self = symbol_expr(field, value.at);
  self.type.lists = field.index_count;
  for (const Expr& index : read.indices) {
    self = {.kind = Expr::Kind::index,
            .at = value.at,
            .type = self.type.element(),
            .operands = {self, index}};
  }
  Expr wanted = scope_.expression(value);
  if (is_literal(wanted) || !is_numeric(field.type)) wanted = Scope::convert(wanted, field.type);
  Expr holds = Scope::equality(self, wanted);
  fixed_here_.insert(&field);

  const bool is_supplied =
      blocks_ == 0 && field.storage == Storage::plain && field.role != Role::peeked &&
      (is_literal(wanted) || (wanted.type.is_number() && !field.type.is_wide()));
  if (is_supplied) {
    field.role = Role::fixed;
    field.formula = wanted;
  }
  if (!is_supplied || !is_literal(wanted))
    out.push_back({Stmt::Kind::check, value.at, &field, std::move(holds)});
}

/// Generated code may evaluate a width, a count or an index more than once, or not at all.
Expr RecordBuilder::evaluated_once(Expr expr, std::vector<Stmt>& out) {
  if (!any_part(expr, is_modification)) return expr;
  const Location at = expr.at;
  Symbol& kept = record_.symbols.emplace_back(Symbol{"evaluated", at, {}, Role::variable});
  out.push_back({Stmt::Kind::declare, at, &kept, std::move(expr)});
  return symbol_expr(kept, at);
}

Symbol& RecordBuilder::declare(Symbol symbol) {
  if (!is_field(symbol) && scope_.is_taken(symbol.name)) {
    throw CompileError(symbol.at, quote(symbol.name) + " is declared twice");
  }
  symbol.is_assigned = assigned_names_.contains(symbol.name);
  Symbol& kept = record_.symbols.emplace_back(std::move(symbol));
  scope_.add(kept);
  return kept;
}

}  // namespace sslc
