#include "regions.hpp"

#include <algorithm>
#include <map>
#include <span>

#include "names.hpp"

namespace sslc {
namespace {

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
    if (stmt.kind == Stmt::Kind::declare && inside) mark(*stmt.symbol);
    for_each_expression(stmt, [&](const Expr& expr) {
      const bool unknown = inside || depends_on_stream(expr);
      any_part(expr, [&](const Expr& part) {
        if (is_modification(part) && unknown) mark(*part.symbol);
        return false;
      });
      const bool sets = stmt.kind == Stmt::Kind::declare || stmt.kind == Stmt::Kind::copy;
      if (sets && unknown) mark(*stmt.symbol);
    });
    if (stmt.kind == Stmt::Kind::field && inside) mark(*stmt.symbol);
    changed = spread_stream_dependence(stmt.body, inside) || changed;
    changed = spread_stream_dependence(stmt.otherwise, inside) || changed;
  }
  return changed;
}

bool is_written(const Stmt& stmt) {
  return stmt.kind == Stmt::Kind::field && stmt.symbol->role != Role::peeked;
}

void collect_roots(std::vector<Stmt>& body, std::vector<Stmt*>& roots) {
  for (Stmt& stmt : body) {
    if (starts_region(stmt)) {
      roots.push_back(&stmt);
    } else {
      collect_roots(stmt.body, roots);
      collect_roots(stmt.otherwise, roots);
    }
  }
}

std::vector<Stmt*> fields_under(Stmt& root) {
  std::vector<Stmt*> fields;
  std::span<Stmt> tree(&root, 1);
  for_each_statement(tree, [&](Stmt& stmt) {
    if (is_written(stmt)) fields.push_back(&stmt);
  });
  return fields;
}

template <class Predicate>
bool any_expression_part(const Record& record, const Predicate& predicate) {
  bool found = false;
  for_each_statement(record.body, [&](const Stmt& stmt) {
    for_each_expression(stmt,
                        [&](const Expr& expr) { found = found || any_part(expr, predicate); });
  });
  return found;
}

bool is_used(const Record& record, const Symbol& field) {
  return any_expression_part(record, [&](const Expr& part) { return root_of(part) == &field; });
}

bool same_layout(const Stmt& a, const Stmt& b) {
  const auto same = [](const std::optional<Expr>& x, const std::optional<Expr>& y) {
    if (!x || !y) return !x && !y;
    return x->kind == Expr::Kind::constant && y->kind == x->kind &&
           x->value.number == y->value.number;
  };
  return a.aligned == b.aligned && same(a.width, b.width) && same(a.count, b.count) &&
         a.arguments.empty();
}

/// The rank of the last field on any path, or nothing if some path meets them out of order.
std::optional<int> last_rank(const std::vector<Stmt>& body,
                             const std::map<const Symbol*, int>& ranks, int last) {
  for (const Stmt& stmt : body) {
    if (is_written(stmt)) {
      if (ranks.at(stmt.symbol) <= last) return {};
      last = ranks.at(stmt.symbol);
    }
    const auto first = last_rank(stmt.body, ranks, last);
    const auto second = last_rank(stmt.otherwise, ranks, last);
    if (!first || !second) return {};
    last = std::max(*first, *second);
  }
  return last;
}

/// A writer has one way to write each field of a region, and one order for those of a choice.
/// These are the statements that declare a field again and do not agree with that.
std::vector<Stmt*> unruly_repeats(Stmt& root) {
  const std::vector<Stmt*> fields = fields_under(root);
  std::map<const Symbol*, int> ranks;
  for (int i = 0; i < std::ssize(fields); ++i) ranks.emplace(fields[i]->symbol, i);
  bool has_loop = false;
  std::span<Stmt> tree(&root, 1);
  for_each_statement(
      tree, [&](const Stmt& stmt) { has_loop = has_loop || stmt.kind == Stmt::Kind::loop; });
  const bool is_in_order =
      has_loop || (last_rank(root.body, ranks, -1) && last_rank(root.otherwise, ranks, -1));

  std::vector<Stmt*> repeats;
  for (Stmt* stmt : fields) {
    const Stmt* first = fields[ranks[stmt->symbol]];
    if (stmt != first && (!is_in_order || !same_layout(*first, *stmt))) repeats.push_back(stmt);
  }
  return repeats;
}

std::optional<Obstacle> obstacle_in_region(const Record& record, Stmt& root) {
  const std::string where = "where peek or eof decides the course, ";
  const std::vector<Stmt*> fields = fields_under(root);
  for (const Stmt* stmt : fields) {
    const Symbol& field = *stmt->symbol;
    const std::string named = where + quote(field.name);
    if (field.role != Role::stored || !field.checksum.empty()) {
      return Obstacle{stmt->at, named + " cannot be worked out"};
    }
    const auto is_same = [&](const Stmt* other) { return other->symbol == &field; };
    if (std::count_if(fields.begin(), fields.end(), is_same) != count_mentions(record, &field)) {
      return Obstacle{stmt->at, named + " cannot also be set, or be read elsewhere"};
    }
    const auto is_whole = [&](const Expr& part) {
      return part.symbol == &field && part.type.lists > 0;
    };
    if (any_expression_part(record, is_whole))
      return Obstacle{stmt->at, named + " cannot be looked up by index"};
  }
  for (const Stmt* stmt : unruly_repeats(root)) {
    if (is_used(record, *stmt->symbol)) {
      return Obstacle{stmt->at,
                      where + quote(stmt->symbol->name) + " needs a name for each branch"};
    }
  }
  std::optional<Obstacle> found;
  std::span<Stmt> tree(&root, 1);
  for_each_statement(tree, [&](const Stmt& stmt) {
    if (stmt.kind == Stmt::Kind::set_field) found = {stmt.at, where + "a field cannot be set"};
  });
  return found;
}

/// A count needs no check here: a writer has the items.
std::optional<Obstacle> obstacle_in_layout(const Record& record) {
  std::optional<Obstacle> found;
  for_each_statement(record.body, [&](const Stmt& stmt) {
    const auto need = [&](const Expr& expr, const std::string& what) {
      if (!found && !writer_knows(expr)) found = {stmt.at, what + " depends on peek or eof"};
    };
    if (stmt.kind == Stmt::Kind::payload) need(*stmt.expr, "the size");
    if (!is_written(stmt)) return;
    const std::string of_field = " of " + quote(stmt.symbol->name);
    if (stmt.width) need(*stmt.width, "the width" + of_field);
    for (const Expr& argument : stmt.arguments) need(argument, "an argument" + of_field);
    if (stmt.symbol->from_stream) return;
    for (const Expr& index : stmt.indices) need(index, "an index" + of_field);
  });
  return found;
}

void make_region(Record& record, Stmt& root) {
  for (Stmt* stmt : unruly_repeats(root))
    stmt->symbol = &record.symbols.emplace_back(*stmt->symbol);
  Region& region = record.regions.emplace_back();
  root.region = &region;
  std::span<Stmt> tree(&root, 1);
  for_each_statement(tree, [&](Stmt& stmt) {
    if (stmt.kind == Stmt::Kind::loop && region.list_name.empty()) {
      region.list_name = stmt.list_name.empty() ? "items" : snake_case(stmt.list_name);
    }
    if (!is_written(stmt)) return;
    Symbol& field = *stmt.symbol;
    if (field.region == nullptr) region.fields.push_back(&field);
    field.region = &region;
    field.storage = Storage::pointer;
    field.index_count = 0;
    stmt.indices.clear();
  });
}

}  // namespace

void find_regions(Record& record) {
  while (spread_stream_dependence(record.body, false)) {
  }
  std::vector<Stmt*> roots;
  collect_roots(record.body, roots);
  record.no_writer = obstacle_in_layout(record);
  for (Stmt* root : roots) {
    if (!record.no_writer) record.no_writer = obstacle_in_region(record, *root);
  }
  if (record.no_writer) return;
  for (Stmt* root : roots) make_region(record, *root);
}

}  // namespace sslc
