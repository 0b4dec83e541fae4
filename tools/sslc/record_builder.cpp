#include "record_builder.hpp"

#include <algorithm>

#include "constants.hpp"

namespace sslc {
namespace {

using WrittenStmt = ast::Stmt::Kind;

constexpr std::int64_t max_variable_array = 4096;

Expr binary(const char* op, Expr a, Expr b) {
  Expr expr{.kind = Expr::Kind::operation, .at = a.at, .op = op};
  expr.operands = {std::move(a), std::move(b)};
  return fold(std::move(expr));
}

std::string named_by(const ast::Annotation& annotation) {
  if (annotation.argument.kind != ast::Expr::Kind::name) {
    throw CompileError(annotation.argument.at, "@" + annotation.name + " takes a name");
  }
  return annotation.argument.text;
}

/// A field declared in both branches of an `if` takes the type that holds either. A scalar of at
/// most 8 bits counts as one byte, as for fDigits in 6.4.4.
void widen(Symbol& symbol, const Type& other, const Location& at) {
  Type& type = symbol.type;
  const bool compatible =
      type.record == other.record && type.is_signed == other.is_signed &&
      (type.is_array == other.is_array ? type.is_bytes() == other.is_bytes()
                                       : (type.is_bytes() || other.is_bytes()) &&
                                             std::max(type.max_width, other.max_width) == 8);
  if (!compatible) throw CompileError(at, quote(symbol.name) + " was declared with another type");
  type.max_width = std::max(type.max_width, other.max_width);
  type.is_array = type.is_array || other.is_array;
}

}  // namespace

void RecordBuilder::add(const ast::Struct& declaration, const Bindings& bindings) {
  scope_.rebind(bindings);
  record_.aligned = record_.aligned || declaration.aligned;
  for (const ast::Stmt& written : declaration.body) statement(written, record_.body);
  for (const auto& [symbol, formula] : std::exchange(spellings_, {})) {
    symbol->formula = scope_.number(*formula);
  }
  if (declaration.size) set_length(*declaration.size);
}

void RecordBuilder::set_length(const ast::Expr& size) {
  if (record_.length != nullptr) throw CompileError(size.at, "a base already has a @size");
  const Expr length = scope_.number(size);
  const Expr* named = &length;
  while (named->kind == Expr::Kind::member) named = named->operands.data();
  const bool top_level = std::any_of(record_.body.begin(), record_.body.end(), [&](const Stmt& s) {
    return s.kind == Stmt::Kind::field && s.symbol == named->symbol;
  });
  if (named->kind != Expr::Kind::symbol || !top_level || named->symbol->role != Role::stored ||
      named->symbol->storage != Storage::plain) {
    throw CompileError(size.at, "@size must name a plain field that is always read");
  }
  record_.length = named->symbol;
  record_.length->role = Role::length;
  record_.length->formula = length;
}

std::vector<Stmt> RecordBuilder::nested(const std::vector<ast::Stmt>& body) {
  const std::size_t opened = scope_.open_block();
  ++blocks_;
  std::vector<Stmt> result;
  for (const ast::Stmt& written : body) statement(written, result);
  --blocks_;
  scope_.close_block(opened);
  return result;
}

void RecordBuilder::statement(const ast::Stmt& written, std::vector<Stmt>& out) {
  if (written.kind != WrittenStmt::field && written.kind != WrittenStmt::loop &&
      !written.annotations.empty()) {
    throw CompileError(written.annotations[0].at, "only fields and loops take annotations");
  }
  Stmt stmt{.at = written.at};
  switch (written.kind) {
    case WrittenStmt::field:
      out.push_back(field(written));
      if (written.expr) set_field(*out.back().symbol, *written.expr, out);
      return;
    case WrittenStmt::constant:
      declare(scope_.constant(written));
      return;
    case WrittenStmt::variable:
      // 6.4.4 writes `var fKind = ...` to give a field its value where it is not read.
      if (Symbol* known = scope_.find(written.name); known && is_field(*known) && written.expr) {
        return set_field(*known, *written.expr, out);
      }
      stmt = variable(written);
      break;
    case WrittenStmt::expression:
      if (const ast::Expr& expr = *written.expr; expr.text == "=" &&
                                                 expr.kind == ast::Expr::Kind::assign &&
                                                 expr.operands[0].kind == ast::Expr::Kind::name) {
        Symbol* target = scope_.find(expr.operands[0].text);
        if (target && is_field(*target)) return set_field(*target, expr.operands[1], out);
      }
      stmt.kind = Stmt::Kind::expression;
      stmt.expr = scope_.expression(*written.expr);
      if (stmt.expr->kind != Expr::Kind::assign && stmt.expr->kind != Expr::Kind::increment) {
        throw CompileError(written.at, "this statement does nothing");
      }
      break;
    case WrittenStmt::branch: {
      stmt.kind = Stmt::Kind::branch;
      stmt.expr = scope_.number(*written.expr);
      std::set<const Symbol*> read = read_on_this_path_;
      stmt.body = nested(written.body);
      std::swap(read, read_on_this_path_);
      stmt.otherwise = nested(written.otherwise);
      read_on_this_path_.merge(read);
      break;
    }
    case WrittenStmt::loop:
      stmt = loop(written);
      break;
    case WrittenStmt::block:
      stmt.body = nested(written.body);
      break;
    default:
      if (loops_ == 0) throw CompileError(written.at, "this is not inside a loop");
      stmt.kind = written.kind == WrittenStmt::exit ? Stmt::Kind::exit : Stmt::Kind::next;
  }
  out.push_back(std::move(stmt));
}

Stmt RecordBuilder::loop(const ast::Stmt& written) {
  Stmt stmt{.kind = Stmt::Kind::loop, .at = written.at, .test_last = written.test_last};
  for (const ast::Annotation& annotation : written.annotations) {
    if (annotation.name != "list") throw CompileError(annotation.at, "a loop takes only @list");
    stmt.list_name = named_by(annotation);
  }
  if (!written.test_last) stmt.expr = scope_.number(*written.expr);
  if (loops_++ == 0) ++outermost_loops_;
  stmt.body = nested(written.body);
  --loops_;
  if (written.test_last) stmt.expr = scope_.number(*written.expr);
  if (written.step) stmt.step = scope_.number(*written.step);
  return stmt;
}

Stmt RecordBuilder::field(const ast::Stmt& written) {
  DeclaredType declared = globals_.type(*written.type, scope_);
  Type& type = declared.type;
  Stmt stmt{.kind = Stmt::Kind::field, .at = written.at, .width = declared.width};
  stmt.aligned = written.aligned;
  if (type.record == nullptr && !stmt.width) {
    throw CompileError(written.type->at, "a field's integer type needs a width");
  }
  if (type.record != nullptr && type.record->abstract && !written.peek) {
    throw CompileError(written.type->at, quote(type.record->name) + " is abstract");
  }
  if (type.record == &record_ && blocks_ == 0 && written.dimensions.empty() &&
      !written.open_ended) {
    throw CompileError(written.type->at, quote(record_.name) + " always contains itself");
  }

  stmt.appends = written.dimensions.size() == 1 && written.dimensions[0].text == "++" &&
                 written.dimensions[0].kind == ast::Expr::Kind::increment;
  if (stmt.appends) {
    stmt.step = scope_.number(written.dimensions[0]);
  } else if (written.open_ended) {
    if (!stmt.width) throw CompileError(written.at, "only an array of integers can be open-ended");
    stmt.count = binary("/", {.kind = Expr::Kind::remaining, .at = written.at}, *stmt.width);
  } else {
    for (const ast::Expr& dimension : written.dimensions) {
      Expr size = scope_.number(dimension);
      stmt.count = stmt.count ? binary("*", *stmt.count, size) : size;
    }
  }
  type.is_array = stmt.count.has_value();
  if (type.is_array && loops_ > 0 && !written.peek) {
    throw CompileError(written.at, "an array in a loop needs a struct of its own, or write [i++]");
  }
  if (type.is_bytes() && stmt.width->kind != Expr::Kind::constant) type.max_width = 16;
  if (written.peek && stmt.appends) throw CompileError(written.at, "a peeked field is not kept");

  stmt.symbol = &field_symbol(written, type, !written.peek && (stmt.appends || loops_ > 0));
  annotate(written, *stmt.symbol);
  return stmt;
}

Symbol& RecordBuilder::field_symbol(const ast::Stmt& written, const Type& type, bool is_list) {
  Symbol* symbol = scope_.find(written.name);
  const int this_loop = loops_ > 0 ? outermost_loops_ : 0;
  if (symbol != nullptr) {
    const bool was_list = symbol->storage == Storage::list;
    const bool repeats = !written.peek && !is_list && read_on_this_path_.contains(symbol);
    if (!is_field(*symbol) || (symbol->role == Role::peeked) != written.peek ||
        was_list != is_list || repeats) {
      throw CompileError(written.at, quote(written.name) + " is declared twice");
    }
    // Each loop keeps its own list, as for fUnexpectedPacket in 6.2.3.
    if (is_list && !written.peek && loop_of_[symbol] != this_loop) symbol = nullptr;
  }
  if (symbol != nullptr) {
    widen(*symbol, type, written.at);
  } else {
    symbol = &declare({written.name, written.at, type, written.peek ? Role::peeked : Role::stored,
                       is_list ? Storage::list : Storage::plain});
    loop_of_[symbol] = this_loop;
  }
  if (type.record != nullptr && !type.record->complete) {
    if (written.peek)
      throw CompileError(written.at, "a struct cannot peek at one that contains it");
    symbol->recursive = true;
    type.record->recursive = true;
    if (!is_list && !type.is_array) symbol->storage = Storage::pointer;
  }
  if (type.record != nullptr && written.peek) type.record->peeked = true;
  read_on_this_path_.insert(symbol);
  return *symbol;
}

void RecordBuilder::annotate(const ast::Stmt& written, Symbol& symbol) {
  for (const ast::Annotation& annotation : written.annotations) {
    const bool plain = symbol.role == Role::stored && symbol.storage == Storage::plain;
    const Record* wrapper = symbol.type.record;
    const bool wraps_number = wrapper != nullptr && wrapper->sole != nullptr &&
                              wrapper->sole->type.is_number() && !symbol.type.is_array &&
                              wrapper->sole->storage != Storage::list;
    if (annotation.name == "write" && plain && symbol.type.is_number()) {
      symbol.role = Role::spelling;
      spellings_.emplace_back(&symbol, &annotation.argument);
    } else if (annotation.name == "checksum" && plain &&
               (symbol.type.is_number() || wraps_number)) {
      symbol.checksum = named_by(annotation);
    } else {
      throw CompileError(annotation.at, "@" + annotation.name + " does not apply to this field");
    }
  }
}

Stmt RecordBuilder::variable(const ast::Stmt& written) {
  Symbol symbol{written.name, written.at, {}, Role::variable};
  if (written.type) symbol.type.record = globals_.type(*written.type, scope_).type.record;
  if (symbol.type.record != nullptr && !symbol.type.record->complete) {
    throw CompileError(written.at, "a variable cannot have the type that it is in");
  }
  if (written.open_ended || !written.dimensions.empty()) {
    const std::int64_t size =
        written.dimensions.size() == 1 ? constant_number(scope_.number(written.dimensions[0])) : 0;
    if (size < 1 || size > max_variable_array || symbol.type.record != nullptr) {
      throw CompileError(written.at, "a variable array holds 1 to 4096 numbers");
    }
    symbol.type.is_array = true;
    symbol.array_size = static_cast<std::size_t>(size);
  }
  Stmt stmt{.kind = Stmt::Kind::declare, .at = written.at};
  if (written.expr) stmt.expr = Scope::convert(scope_.expression(*written.expr), symbol.type);
  if (stmt.expr && symbol.type.is_array && stmt.expr->value.items.size() != symbol.array_size) {
    throw CompileError(written.at, "wrong number of items for " + quote(written.name));
  }
  stmt.symbol = &declare(std::move(symbol));
  return stmt;
}

void RecordBuilder::set_field(Symbol& symbol, const ast::Expr& value, std::vector<Stmt>& out) {
  if (symbol.role != Role::stored || symbol.storage != Storage::plain) {
    throw CompileError(value.at, quote(symbol.name) + " cannot be given a value");
  }
  Expr expr = Scope::convert(scope_.expression(value), symbol.type);
  // Checks that the type can be compared, since both directions will compare it.
  const ast::Expr self{.kind = ast::Expr::Kind::name, .at = value.at, .text = symbol.name};
  scope_.expression({ast::Expr::Kind::operation, value.at, "==", 0, {self, self}});
  if (blocks_ == 0 && expr.kind == Expr::Kind::constant) {
    symbol.role = Role::fixed;
    symbol.formula = std::move(expr);
    return;
  }
  if (!symbol.type.is_number()) throw CompileError(value.at, "this must be a constant");
  if (blocks_ == 0) {
    symbol.role = Role::fixed;
    symbol.formula = expr;
  }
  out.push_back({Stmt::Kind::set_field, value.at, &symbol, std::move(expr)});
}

Symbol& RecordBuilder::declare(Symbol symbol) {
  if (scope_.find(symbol.name) != nullptr && !is_field(symbol)) {
    throw CompileError(symbol.at, quote(symbol.name) + " is declared twice");
  }
  Symbol& kept = record_.symbols.emplace_back(std::move(symbol));
  scope_.add(kept);
  return kept;
}

}  // namespace sslc
