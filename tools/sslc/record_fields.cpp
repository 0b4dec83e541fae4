// The record builder's other half: what a field's declaration means where it stands.
//
// Brackets after a name are a count in Annex A, but in a loop `a[i]` names one item, as in MPEG's
// syntax. The loop's counters tell the two apart.
#include <algorithm>

#include "constants.hpp"
#include "record_builder.hpp"

namespace sslc {
namespace {

/// A field declared in both branches of an `if` takes the type that holds either, if there is one.
/// A scalar of at most 8 bits counts as one byte, as for fDigits in 6.4.4.
bool widen(Symbol& symbol, const Symbol& again) {
  Type& type = symbol.type;
  const Type& other = again.type;
  const bool compatible =
      type.record == other.record && type.is_signed == other.is_signed &&
      symbol.storage == again.storage && symbol.index_count == again.index_count &&
      symbol.pass == again.pass && symbol.shape.size() <= 1 && again.shape.size() <= 1 &&
      (type.is_array == other.is_array ? type.is_bytes() == other.is_bytes()
                                       : (type.is_bytes() || other.is_bytes()) &&
                                             std::max(type.max_width, other.max_width) == 8);
  if (!compatible) return false;
  type.max_width = std::max(type.max_width, other.max_width);
  type.is_array = type.is_array || other.is_array;
  symbol.is_dense = false;
  return true;
}

}  // namespace

void RecordBuilder::field(const ast::Stmt& written, std::vector<Stmt>& out) {
  const Location& at = written.at;
  const DeclaredType declared = globals_.type(*written.type, scope_);
  Symbol wanted{written.name, at, declared.type, written.peek ? Role::peeked : Role::stored};
  Record* inner = wanted.type.record;
  if (inner == nullptr && !declared.width) {
    throw CompileError(written.type->at, "a field's integer type needs a width");
  }
  if (inner != nullptr && inner->abstract && !written.peek) {
    throw CompileError(written.type->at, quote(inner->name) + " is abstract");
  }
  Stmt stmt{.kind = Stmt::Kind::field, .at = at, .aligned = written.aligned};
  if (declared.width) stmt.width = evaluated_once(*declared.width, out);
  for (const Expr& argument : declared.arguments)
    stmt.arguments.push_back(evaluated_once(argument, out));

  const auto indices = std::span(written.dimensions).first(count_indices(written));
  for (const Expr& dimension :
       scope_.shape(std::span(written.dimensions).subspan(indices.size()), declared)) {
    wanted.shape.push_back(evaluated_once(dimension, out));
  }
  if (written.open_ended) {
    if (!stmt.width) throw CompileError(at, "only an array of integers can be open-ended");
    const Expr row_bits = binary("*", *stmt.width, item_count(wanted.shape, at));
    wanted.shape.insert(wanted.shape.begin(),
                        binary("/", {.kind = Expr::Kind::remaining, .at = at}, row_bits));
  }
  if (!wanted.shape.empty()) stmt.count = item_count(wanted.shape, at);
  wanted.type.is_array = stmt.count.has_value();
  if (wanted.type.is_bytes() && !is_literal(*stmt.width)) wanted.type.max_width = 16;
  if (inner == &record_ && blocks_ == 0 && !stmt.count) {
    throw CompileError(written.type->at, quote(record_.name) + " always contains itself");
  }

  Loop* unindexed = indices.empty() ? nullptr : loop_without_index(indices);
  stmt.appends = indices.size() == 1 && indices[0].text == "++" && indices[0].number == 0 &&
                 !stmt.count && unindexed == nullptr;
  if (stmt.appends) {
    stmt.step = scope_.number(indices[0]);
  } else if (!indices.empty()) {
    if (unindexed != nullptr) stmt.indices.push_back(pass_counter(*unindexed, at));
    for (const ast::Expr& index : indices)
      stmt.indices.push_back(evaluated_once(scope_.number(index), out));
    wanted.pass = unindexed != nullptr ? unindexed->pass : nullptr;
    wanted.index_count = static_cast<int>(stmt.indices.size());
    wanted.is_dense =
        loops_.size() == 1 && !loops_[0].can_skip && loops_[0].branches_around == branches_;
    wanted.storage = Storage::indexed;
  }
  if (!written.peek && stmt.indices.empty() && (stmt.appends || !loops_.empty()))
    wanted.storage = Storage::list;

  Symbol& symbol = field_symbol(std::move(wanted));
  stmt.symbol = &symbol;
  annotate(written, symbol);
  out.push_back(std::move(stmt));
  if (written.expr) fix(symbol, *written.expr, out);
}

/// The counters of the open loops that a dimension is worked out from.
std::set<std::string> RecordBuilder::counters_in(const ast::Expr& dimension) const {
  std::set<std::string> found;
  if (dimension.kind == ast::Expr::Kind::operation ||
      dimension.kind == ast::Expr::Kind::increment) {
    for (const ast::Expr& operand : dimension.operands) found.merge(counters_in(operand));
  } else if (dimension.kind == ast::Expr::Kind::name) {
    const Symbol* named = scope_.find(dimension.text);
    for (const Loop& open : loops_) {
      const bool is_variable = named != nullptr && named->role == Role::variable;
      if (is_variable && open.counters.contains(dimension.text)) found.insert(dimension.text);
    }
  }
  return found;
}

/// How many of the brackets after the name are indices: `[i]`, `[i++]` or `[i * n + j]`.
std::size_t RecordBuilder::count_indices(const ast::Stmt& written) {
  const std::span<const ast::Expr> dimensions = written.dimensions;
  std::size_t count = 0;
  for (const ast::Expr& dimension : dimensions) {
    const std::size_t counters = counters_in(dimension).size();
    const bool is_plain =
        dimension.kind == ast::Expr::Kind::name || dimension.kind == ast::Expr::Kind::increment;
    const bool appends = dimension.kind == ast::Expr::Kind::increment && dimension.text == "++";
    if (!appends && counters < (is_plain ? 1U : 2U)) break;
    ++count;
  }
  if (count > 0 && written.peek) throw CompileError(written.at, "a peeked field is not kept");
  if (written.open_ended ||
      (!loops_.empty() && loop_without_index(dimensions.first(count)) == &loops_.back())) {
    count = 0;
  }
  if (count < dimensions.size() && !counters_in(dimensions[count]).empty()) {
    globals_.warn(dimensions[count].at, "this is taken as a count of items, and not as an index");
  }
  return count;
}

/// The innermost loop whose passes the indices do not tell apart.
RecordBuilder::Loop* RecordBuilder::loop_without_index(std::span<const ast::Expr> indices) {
  std::set<std::string> used;
  for (const ast::Expr& index : indices) used.merge(counters_in(index));
  Loop* innermost = nullptr;
  for (Loop& open : loops_) {
    const auto counts_it = [&](const std::string& name) { return open.counters.contains(name); };
    if (std::none_of(used.begin(), used.end(), counts_it)) innermost = &open;
  }
  return innermost;
}

Expr RecordBuilder::pass_counter(Loop& counted, const Location& at) {
  if (counted.pass == nullptr) {
    counted.pass = &record_.symbols.emplace_back(Symbol{"pass", at, {}, Role::variable});
    pass_declarations_.push_back({Stmt::Kind::declare, at, counted.pass, number_expr(-1, at)});
  }
  return symbol_expr(*counted.pass, at);
}

Symbol& RecordBuilder::field_symbol(Symbol wanted) {
  const Location at = wanted.at;
  const bool peeks = wanted.role == Role::peeked;
  Record* inner = wanted.type.record;
  if (inner != nullptr && !inner->complete) {
    if (peeks) throw CompileError(at, "a struct cannot peek at one that contains it");
    wanted.recursive = true;
    inner->recursive = true;
  }
  const bool is_single = wanted.storage == Storage::plain;
  if (wanted.recursive && is_single && !wanted.type.is_array) wanted.storage = Storage::pointer;
  if (inner != nullptr && peeks) inner->peeked = true;

  Symbol* symbol = scope_.find(wanted.name);
  const int this_loop = loops_.empty() ? 0 : outermost_loops_;
  if (symbol != nullptr) {
    const bool was_read =
        surely_read_.contains(symbol) || (branches_ == 0 && maybe_read_.contains(symbol));
    const bool was_single = symbol->storage != Storage::list && symbol->storage != Storage::indexed;
    // A field that was only peeked at can then be read.
    const bool repeats = symbol->role != Role::peeked && was_read && (is_single || was_single);
    if (!is_field(*symbol) || repeats)
      throw CompileError(at, quote(wanted.name) + " is declared twice");
    // Each loop keeps its own list, as for fUnexpectedPacket in 6.2.3.
    const bool other_list = wanted.storage == Storage::list && loop_of_[symbol] != this_loop;
    if (other_list || symbol->role != wanted.role || !widen(*symbol, wanted)) symbol = nullptr;
  }
  if (symbol == nullptr) {
    symbol = &declare(std::move(wanted));
    loop_of_[symbol] = this_loop;
  }
  maybe_read_.insert(symbol);
  surely_read_.insert(symbol);
  return *symbol;
}

void RecordBuilder::annotate(const ast::Stmt& written, Symbol& symbol) {
  for (const ast::Annotation& annotation : written.annotations) {
    const bool plain = symbol.role == Role::stored && symbol.storage == Storage::plain;
    const Record* wrapper = symbol.type.record;
    const bool wraps_number = wrapper != nullptr && wrapper->sole != nullptr &&
                              wrapper->sole->type.is_number() && !symbol.type.is_array &&
                              wrapper->sole->storage != Storage::list;
    if (annotation.name == "write" && plain && symbol.type.is_number() && !symbol.type.is_wide()) {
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

}  // namespace sslc
