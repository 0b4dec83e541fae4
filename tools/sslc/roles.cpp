#include "roles.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "lengths.hpp"
#include "names.hpp"
#include "regions.hpp"
#include "working_copies.hpp"

namespace sslc {
namespace {

/// The field that the expression merely reads, if it is declared in `block` and is free to derive.
Symbol* derivable(const Expr& expr, const std::vector<Stmt>& block, Record& record) {
  Symbol* field = root_of(expr);
  if (field == nullptr || field->role != Role::stored || field->storage != Storage::plain ||
      !field->checksum.empty() || !is_numeric(field->type) || field->working_copy != nullptr) {
    return nullptr;
  }
  const bool in_block = std::any_of(block.begin(), block.end(), [field](const Stmt& stmt) {
    return stmt.kind == Stmt::Kind::field && stmt.symbol == field;
  });
  return in_block && count_mentions(record, field) == 1 ? field : nullptr;
}

/// `T items[n]`, `[n + k]` or `[n - k]`: n follows from the number of items.
void derive_count(const Stmt& array, const std::vector<Stmt>& block, Record& record) {
  const Expr& count = *array.count;
  const bool offset = count.kind == Expr::Kind::operation && count.operands.size() == 2 &&
                      (count.op == "+" || count.op == "-") &&
                      count.operands[1].kind == Expr::Kind::constant;
  Symbol* field = derivable(offset ? count.operands[0] : count, block, record);
  const bool is_single = array.symbol->storage == Storage::plain;
  if (field == nullptr || array.symbol->role != Role::stored || !is_single) return;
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
  const bool is_single = value.storage == Storage::plain || value.storage == Storage::pointer;
  if (count_mentions(record, &value) != 1 || !is_single || !value.checksum.empty()) return;
  if (value.region != nullptr) return;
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
void check_formulas(Record& record) {
  for (Symbol& field : record.symbols) {
    if (field.role != Role::spelling && field.role != Role::fixed) continue;
    const Symbol* missing = nullptr;
    any_part(*field.formula, [&](const Expr& part) {
      const Symbol* used = part.kind == Expr::Kind::symbol ? part.symbol : nullptr;
      if (used == nullptr) return false;
      const bool is_single = used->storage != Storage::list && used->region == nullptr;
      if (used->role != Role::stored || !is_single || used->working_copy != nullptr) missing = used;
      return false;
    });
    if (missing == nullptr && !depends_on_stream(*field.formula)) continue;
    if (field.role == Role::spelling) {
      const std::string what = missing != nullptr ? quote(missing->name) : "eof or remaining";
      throw CompileError(field.formula->at, "a writer does not have " + what + " here");
    }
    field.role = Role::stored;  // Its check remains.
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
  const bool needs_a_name = record.recursive || record.payloads > 0 || !record.regions.empty();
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
  std::set<std::string> locals = {"in",      "out",     "v",       "name",        "scope",
                                  "start",   "fence",   "payload", "item",        "slot",
                                  "element", "counter", "mark",    "payload_size"};
  for (const Symbol* parameter : record.parameters) locals.insert(parameter->local_name);
  for (int i = 2; i <= record.payloads; ++i) {
    members.insert("surplus" + std::to_string(i));
    locals.insert("fence" + std::to_string(i));
  }
  std::map<const Region*, std::set<std::string>> item_members;
  for (Symbol& symbol : record.symbols) {
    const std::string name = snake_case(symbol.name);
    const bool in_item = symbol.region != nullptr && !symbol.region->list_name.empty();
    if (symbol.role == Role::stored || symbol.role == Role::length) {
      symbol.member_name = claim_name(name, in_item ? item_members[symbol.region] : members);
    }
    const bool hides_function =
        name.starts_with("read_") || name.starts_with("write_") || name.starts_with("peek_");
    symbol.local_name = claim_name(hides_function ? "the_" + name : name, locals);
  }
}

}  // namespace

void assign_roles(Record& record) {
  copy_assigned_fields(record);
  find_regions(record);
  if (!record.no_writer) {
    find_lengths(record);
    derive_fields(record, record.body);
    copy_conditional_fields(record);
  }
  check_formulas(record);
  record.sole = find_sole(record);
  record.min_bits = count_min_bits(record);
  name_symbols(record);
}

}  // namespace sslc
