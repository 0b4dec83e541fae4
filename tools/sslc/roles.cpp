#include "roles.hpp"

#include <algorithm>
#include <set>
#include <span>

#include "names.hpp"

namespace sslc {
namespace {

bool uses(const Expr& expr, const Symbol* symbol) {
  return any_part(expr, [symbol](const Expr& part) {
    return part.kind == Expr::Kind::symbol && part.symbol == symbol;
  });
}

bool has_stream_condition(Stmt& root) {
  bool found = false;
  std::span<Stmt> tree(&root, 1);
  for_each_statement(tree, [&](const Stmt& stmt) {
    const bool is_control = stmt.kind == Stmt::Kind::branch || stmt.kind == Stmt::Kind::loop;
    found = found || (is_control && depends_on_stream(*stmt.expr));
  });
  return found;
}

bool starts_region(Stmt& stmt) {
  return stmt.kind == Stmt::Kind::loop
             ? has_stream_condition(stmt)
             : stmt.kind == Stmt::Kind::branch && depends_on_stream(*stmt.expr);
}

/// Marks what a writer cannot know: fields in regions, and variables that follow the stream.
/// Returns whether it marked anything new.
bool spread_stream_dependence(std::vector<Stmt>& body, bool in_region) {
  bool changed = false;
  const auto mark = [&changed](Symbol& symbol) {
    changed = changed || !symbol.from_stream;
    symbol.from_stream = true;
  };
  for (Stmt& stmt : body) {
    const bool inside = in_region || starts_region(stmt);
    for_each_expression(stmt, [&](const Expr& expr) {
      const bool unknown = inside || depends_on_stream(expr);
      any_part(expr, [&](const Expr& part) {
        const bool writes = part.kind == Expr::Kind::assign || part.kind == Expr::Kind::increment;
        if (writes && unknown) mark(*part.symbol);
        return false;
      });
      if (stmt.kind == Stmt::Kind::declare && unknown) mark(*stmt.symbol);
    });
    if (stmt.kind == Stmt::Kind::field && inside) mark(*stmt.symbol);
    changed = spread_stream_dependence(stmt.body, inside) || changed;
    changed = spread_stream_dependence(stmt.otherwise, inside) || changed;
  }
  return changed;
}

void make_region(Record& record, Stmt& root) {
  Region& region = record.regions.emplace_back();
  root.region = &region;
  std::span<Stmt> tree(&root, 1);
  for_each_statement(tree, [&](const Stmt& stmt) {
    if (stmt.kind == Stmt::Kind::loop && region.list_name.empty()) {
      region.list_name = stmt.list_name.empty() ? "items" : snake_case(stmt.list_name);
    }
    if (stmt.kind == Stmt::Kind::set_field) {
      throw CompileError(stmt.at, "a field cannot be set where peek or eof decides the course");
    }
    if (stmt.kind != Stmt::Kind::field || stmt.symbol->role == Role::peeked) return;
    Symbol& field = *stmt.symbol;
    const bool plain_width = !stmt.width || (stmt.width->kind == Expr::Kind::constant &&
                                             stmt.width->value.number == field.type.max_width);
    if (field.role != Role::stored || !field.checksum.empty() || !plain_width ||
        field.type.is_array != stmt.count.has_value() ||
        (field.region != nullptr && field.region != &region)) {
      throw CompileError(stmt.at, "where peek or eof decides the course, " + quote(field.name) +
                                      " needs a struct of its own");
    }
    if (field.region == nullptr) region.fields.push_back(&field);
    field.region = &region;
    field.storage = Storage::pointer;
  });
}

void find_regions(Record& record, std::vector<Stmt>& body) {
  for (Stmt& stmt : body) {
    if (starts_region(stmt)) {
      make_region(record, stmt);
      continue;
    }
    if (stmt.kind == Stmt::Kind::field && stmt.symbol->role != Role::peeked) {
      if (stmt.symbol->from_stream) {
        throw CompileError(stmt.at, quote(stmt.symbol->name) + " is declared twice");
      }
      if (stmt.width && depends_on_stream(*stmt.width)) {
        throw CompileError(stmt.at, "a writer cannot know a width that depends on peek or eof");
      }
    }
    find_regions(record, stmt.body);
    find_regions(record, stmt.otherwise);
  }
}

/// Whether a writer can make the field from a plain number.
bool is_numeric(const Type& type) {
  if (type.is_array || type.record == nullptr) return type.is_number();
  const Symbol* sole = type.record->sole;
  return sole != nullptr && sole->storage == Storage::plain && is_numeric(sole->type);
}

/// The field that the expression merely reads, if it is declared in `block` and is free to derive.
Symbol* derivable(const Expr& expr, const std::vector<Stmt>& block, Record& record) {
  const Expr* named = &expr;
  while (named->kind == Expr::Kind::member) named = named->operands.data();
  Symbol* field = named->kind == Expr::Kind::symbol ? named->symbol : nullptr;
  if (field == nullptr || field->role != Role::stored || field->storage != Storage::plain ||
      !field->checksum.empty() || !is_numeric(field->type)) {
    return nullptr;
  }
  int mentions = 0;
  for_each_statement(record.body, [&](const Stmt& stmt) { mentions += stmt.symbol == field; });
  const bool in_block = std::any_of(block.begin(), block.end(),
                                    [field](const Stmt& stmt) { return stmt.symbol == field; });
  return in_block && mentions == 1 ? field : nullptr;
}

/// `T items[n]`, `[n + k]` or `[n - k]`: n follows from the number of items.
void derive_count(const Stmt& array, const std::vector<Stmt>& block, Record& record) {
  const Expr& count = *array.count;
  const bool offset = count.kind == Expr::Kind::operation && count.operands.size() == 2 &&
                      (count.op == "+" || count.op == "-") &&
                      count.operands[1].kind == Expr::Kind::constant;
  Symbol* field = derivable(offset ? count.operands[0] : count, block, record);
  if (field == nullptr || array.symbol->role != Role::stored) return;
  Expr size{.kind = Expr::Kind::size, .at = count.at};
  size.operands = {
      {.kind = Expr::Kind::symbol, .type = array.symbol->type, .symbol = array.symbol}};
  field->role = Role::derived;
  field->formula = !offset ? size
                           : Expr{.kind = Expr::Kind::operation,
                                  .op = count.op == "+" ? "-" : "+",
                                  .operands = {size, count.operands[1]}};
}

/// `uint(1) flag; if (flag) { T value; }`: the flag follows from whether there is a value.
void derive_presence(const Stmt& branch, const std::vector<Stmt>& block, Record& record) {
  Symbol* flag = derivable(*branch.expr, block, record);
  if (flag == nullptr || !flag->type.is_number() || flag->type.max_width != 1 ||
      flag->type.is_signed || !branch.otherwise.empty()) {
    return;
  }
  std::vector<const Stmt*> stored;
  for_each_statement(branch.body, [&](const Stmt& stmt) {
    if (stmt.kind == Stmt::Kind::field && stmt.symbol->role == Role::stored)
      stored.push_back(&stmt);
  });
  if (stored.size() != 1 || stored[0] < branch.body.data() || stored[0] > &branch.body.back())
    return;
  Symbol& value = *stored[0]->symbol;
  int mentions = 0;
  for_each_statement(record.body, [&](const Stmt& stmt) { mentions += stmt.symbol == &value; });
  if (mentions != 1 || value.storage == Storage::list || !value.checksum.empty()) return;
  if (value.storage == Storage::plain) value.storage = Storage::optional;
  flag->role = Role::derived;
  flag->formula = Expr{.kind = Expr::Kind::present, .symbol = &value};
}

void derive_fields(Record& record, const std::vector<Stmt>& block) {
  for (const Stmt& stmt : block) {
    if (stmt.region != nullptr) continue;
    derive_fields(record, stmt.body);
    derive_fields(record, stmt.otherwise);
    if (stmt.kind == Stmt::Kind::field && stmt.count) derive_count(stmt, block, record);
    if (stmt.kind == Stmt::Kind::branch) derive_presence(stmt, block, record);
  }
}

/// A formula is evaluated where its field is written, and in other structs that name the field, so
/// it can use only what the generated type holds.
void check_formulas(const Record& record) {
  for (const Symbol& field : record.symbols) {
    if (field.role != Role::spelling && field.role != Role::fixed) continue;
    for (const Symbol& other : record.symbols) {
      const bool held =
          other.role == Role::stored && other.region == nullptr && other.storage != Storage::list;
      if (!held && uses(*field.formula, &other)) {
        throw CompileError(field.formula->at,
                           "a writer does not have " + quote(other.name) + " here");
      }
    }
    if (depends_on_stream(*field.formula)) {
      throw CompileError(field.formula->at, "a writer cannot know what depends on peek or eof");
    }
  }
  if (record.length != nullptr && !is_numeric(record.length->type)) {
    throw CompileError(record.length->at, "a writer cannot make this length from a number");
  }
}

Symbol* find_sole(Record& record) {
  Symbol* sole = nullptr;
  bool spelt = false;
  for (Symbol& symbol : record.symbols) {
    spelt = spelt || symbol.role == Role::derived || symbol.role == Role::spelling;
    if (symbol.role != Role::stored) continue;
    if (sole != nullptr || !symbol.checksum.empty()) return nullptr;
    sole = &symbol;
  }
  const bool needs_a_name = record.recursive || record.length != nullptr || !record.regions.empty();
  return spelt && !needs_a_name ? sole : nullptr;
}

std::int64_t count_min_bits(const Record& record) {
  constexpr std::int64_t ample = 1 << 20;
  std::int64_t bits = 0;
  for (const Stmt& stmt : record.body) {
    if (stmt.kind != Stmt::Kind::field || stmt.count || stmt.symbol->role == Role::peeked) continue;
    if (const Record* inner = stmt.symbol->type.record) bits += inner->min_bits;
    if (stmt.width && stmt.width->kind == Expr::Kind::constant) bits += stmt.width->value.number;
  }
  return std::min(bits, ample);
}

void name_symbols(Record& record) {
  std::set<std::string> members;
  for (Region& region : record.regions) {
    if (!region.list_name.empty()) region.list_name = claim_name(region.list_name, members);
  }
  std::set<std::string> locals = {"in",      "out",  "v",    "name",    "scope",   "start", "fence",
                                  "payload", "item", "slot", "element", "counter", "mark"};
  for (Symbol& symbol : record.symbols) {
    const bool in_item = symbol.region != nullptr && !symbol.region->list_name.empty();
    if (symbol.role == Role::stored || symbol.role == Role::length) {
      if (!in_item && !members.insert(snake_case(symbol.name)).second) {
        throw CompileError(symbol.at, quote(symbol.name) + " clashes with another field");
      }
    }
    symbol.local_name = claim_name(snake_case(symbol.name), locals);
  }
}

}  // namespace

void assign_roles(Record& record) {
  while (spread_stream_dependence(record.body, false)) {
  }
  find_regions(record, record.body);
  derive_fields(record, record.body);
  check_formulas(record);
  record.sole = find_sole(record);
  record.min_bits = count_min_bits(record);
  name_symbols(record);
}

}  // namespace sslc
