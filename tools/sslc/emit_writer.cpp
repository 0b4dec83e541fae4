#include <algorithm>
#include <set>
#include <utility>

#include "emit.hpp"
#include "function_emitter.hpp"
#include "lengths.hpp"

namespace sslc {
namespace {

std::string writer_signature(Record& record) {
  return "template <class Writer>\n" +
         std::string(is_tiny(record) && !record.no_writer ? "MDA_SSL_INLINE " : "") +
         "void write_" + record.function_name +
         "(Writer& __restrict out, const char* name, [[maybe_unused]] const " +
         cpp_type({&record}) + "& v" + extra_parameters(record) + ")";
}

class WriterEmitter : FunctionEmitter {
 public:
  WriterEmitter(CodeWriter& code_writer, const Record& emitted)
      : FunctionEmitter(code_writer, emitted, "out") {}

  void emit_body() {
    if (record.aligned) code.line("out.align();");
    code.line("out.enter(name);");
    if (std::any_of(record.symbols.begin(), record.symbols.end(),
                    [](const Symbol& field) { return !field.checksum.empty(); })) {
      code.line("const std::uint64_t start = out.position();");
    }
    declare_locals();
    emit_from(record.body, 1);
  }

 private:
  /// The rest of the struct. `depth` numbers the next payload.
  void emit_from(std::span<const Stmt> rest, int depth) {
    const std::span<const Stmt> header = header_of(rest);
    if (depth > record.payloads) {
      emit_statements(rest);
      check_lists_are_spent();
    } else if (rest[header.size()].symbol != nullptr) {
      emit_measured(header, rest.subspan(header.size()), depth);
    } else {
      emit_statements(header);
      code.open("");
      code.line("const Int payload_size = " + expression(*rest[header.size()].expr) + ";");
      code.line("const auto fence = out.open_payload();");
      emit_payload(rest.subspan(header.size()), depth);
      emit_fill("payload_size");
      code.line("out.restore(fence);");
      code.close();
    }
  }

  /// `rest` starts with a payload statement.
  void emit_payload(std::span<const Stmt> rest, int depth) {
    emit_from(rest.subspan(1), depth + 1);
    code.line("out.close_payload(v." + cpp_surplus(depth) + ");");
  }

  void emit_fill(const std::string& size) {
    code.line("out.fill_payload(\"" + record.name + "\", " + size + ");");
  }

  /// What follows the length is written twice: first to a counter, to learn the length.
  void emit_measured(std::span<const Stmt> header, std::span<const Stmt> rest, int depth) {
    const Stmt& payload = rest[0];
    const Symbol& length = *payload.symbol;
    const auto read = std::find_if(header.begin(), header.end(), [&](const Stmt& stmt) {
      return stmt.kind == Stmt::Kind::field && stmt.symbol == &length;
    });
    const bool is_plain = read + 1 == header.end() && root_of(*payload.expr) != nullptr;
    emit_statements({header.begin(), read});
    code.open("auto payload = [=, &v](auto& __restrict out) mutable");
    emit_statements({read + 1, header.end()});
    if (!is_plain) code.line("static_cast<void>(out.open_payload());");
    emit_payload(rest, depth);
    code.close(";");
    code.line("ssl::BitCounter counter;");
    code.line("decltype(payload){payload}(counter);");

    Symbol measured{.role = Role::variable};
    measured.local_name = is_plain ? "counter.bytes_counted()" : "Int(counter.payload_bytes())";
    const std::string value =
        expression(*solve_size(*payload.expr, symbol_expr(measured, payload.at)));
    code.line("out.assign(" + name_of(length) + ", " + value + ", " + length.local_name + ");");
    check_uses_of_length(length, rest.subspan(1));
    if (read->aligned) code.line("out.align();");
    code.line(transfer("write", *read, length.local_name));
    code.line(is_plain ? "const auto fence = out.open_payload();"
                       : "const auto fence = out.origin();");
    code.line("payload(out);");
    if (!is_plain) emit_fill(expression(*payload.expr));
    code.line("out.restore(fence);");
  }

  void check_uses_of_length(const Symbol& length, std::span<const Stmt> payload) {
    if (length.used_outside) {
      code.line("out.require(" + name_of(length) + ", " + cpp_member("v", record, length) +
                " == " + length.local_name + ");");
    }
    for (const Stmt& stmt : payload) {
      if (!stmt.count || !uses(*stmt.count, &length)) continue;
      const bool is_the_payload =
          payload.size() == 1 && stmt.symbol->type.is_bytes() && root_of(*stmt.count) != nullptr;
      if (!is_the_payload) check_count(stmt, cpp_member("v", record, *stmt.symbol) + ".");
    }
  }

  void check_count(const Stmt& stmt, const std::string& access) {
    code.line("out.require(" + name_of(*stmt.symbol) + ", Int(" + access +
              "size()) == " + expression(*stmt.count) + ");");
  }

  /// Whether the writer's own expressions can name this field of a region.
  [[nodiscard]] bool is_kept_at_hand(const Symbol& field) const {
    bool found = false;
    for_each_statement(record.body, [&](const Stmt& stmt) {
      if (stmt.kind != Stmt::Kind::field && stmt.kind != Stmt::Kind::payload) return;
      for_each_expression(stmt, [&](const Expr& expr) { found = found || uses(expr, &field); });
    });
    return found;
  }

  void declare_locals() {
    for (const Symbol& field : record.symbols) {
      if (!is_field(field) || field.role == Role::peeked) continue;
      if (field.region != nullptr) {
        if (is_kept_at_hand(field))
          code.line("[[maybe_unused]] " + cpp_storage(field) + " " + field.local_name + "{};");
      } else if (is_counted(field)) {
        code.line("std::size_t " + field.local_name + " = 0;");
      } else if (field.role != Role::stored) {
        code.line(cpp_type(field.type) + " " + field.local_name + "{};");
      }
    }
  }

  static bool is_counted(const Symbol& field) {
    return field.storage == Storage::list || (field.storage == Storage::indexed && field.is_dense);
  }

  void check_lists_are_spent() {
    for (const Symbol& field : record.symbols) {
      if (!is_counted(field)) continue;
      code.line("out.require(" + name_of(field) + ", " + field.local_name +
                " == " + cpp_member("v", record, field) + ".size());");
    }
  }

  [[nodiscard]] bool can_evaluate(const Expr& expr) const override {
    return !depends_on_stream(expr);
  }

  static bool can_check_count(const Stmt& stmt) {
    return stmt.count && writer_knows(*stmt.count) && !any_part(*stmt.count, [](const Expr& part) {
             return part.kind == Expr::Kind::symbol && part.symbol->role == Role::length;
           });
  }

  bool emit_own(const Stmt& stmt) override {
    if (stmt.region != nullptr) {
      emit_region(stmt);
      return true;
    }
    switch (stmt.kind) {
      case Stmt::Kind::field:
        if (stmt.symbol->role != Role::peeked) emit_field(stmt);
        return true;
      case Stmt::Kind::result:
        // It matters only to a struct around this one, whose reader would see the true result.
        if (!stmt.symbol->used_outside || &stmt != &record.body.back() || !can_evaluate(*stmt.expr))
          return true;
        [[fallthrough]];
      case Stmt::Kind::set_field:
        code.line("out.require(" + name_of(*stmt.symbol) + ", " + has_value(stmt, *stmt.expr) +
                  ");");
        return true;
      case Stmt::Kind::declare:
      case Stmt::Kind::copy:
        return stmt.symbol->from_stream;
      case Stmt::Kind::check:
      case Stmt::Kind::expression:
        return !can_evaluate(*stmt.expr);
      default:
        return false;
    }
  }

  void emit_region(const Stmt& root) {
    const Region& region = *root.region;
    if (region.fields.empty()) return;
    const bool is_list = !region.list_name.empty();
    if (is_list) code.open("for (const auto& item : v." + region.list_name + ")");
    std::set<const Symbol*> done;
    std::span<const Stmt> tree(&root, 1);
    for_each_statement(tree, [&](const Stmt& stmt) {
      if (stmt.kind != Stmt::Kind::field || stmt.symbol->region != &region ||
          !done.insert(stmt.symbol).second) {
        return;
      }
      const std::string pointer = (is_list ? "item." : "v.") + stmt.symbol->member_name;
      code.open("if (" + pointer + " != nullptr)");
      if (stmt.aligned) code.line("out.align();");
      if (can_check_count(stmt)) check_count(stmt, pointer + "->");
      emit_value(stmt, "*" + pointer);
      if (is_kept_at_hand(*stmt.symbol)) code.line(stmt.symbol->local_name + " = " + pointer + ";");
      code.close();
    });
    if (is_list) code.close();
  }

  void emit_field(const Stmt& stmt) {
    const Symbol& field = *stmt.symbol;
    const std::string member = cpp_member("v", record, field);
    if (stmt.aligned) code.line("out.align();");
    if (stmt.appends && can_evaluate(*stmt.step)) code.line(expression(*stmt.step) + ";");

    if (field.role != Role::stored) {
      const bool is_wide_constant =
          field.type.is_wide() && field.formula->kind == Expr::Kind::constant;
      const std::string value = is_wide_constant ? cpp_constant(field.formula->value, field.type)
                                                 : expression(*field.formula);
      code.line(field.formula->type.is_number() && !is_wide_constant
                    ? "out.assign(" + name_of(field) + ", " + value + ", " + field.local_name + ");"
                    : field.local_name + " = " + value + ";");
      if (can_check_count(stmt)) check_count(stmt, field.local_name + ".");
      emit_value(stmt, field.local_name);
    } else if (!field.checksum.empty()) {
      emit_value(stmt, "out.checksum(start, " + field.checksum + ", " + member + ")");
    } else if (field.storage == Storage::list) {
      code.open("if (out.require(" + name_of(field) + ", " + field.local_name + " < " + member +
                ".size()))");
      const std::string item = member + "[" + field.local_name + "]";
      if (can_check_count(stmt)) check_count(stmt, item + ".");
      emit_value(stmt, item);
      code.line("++" + field.local_name + ";");
      code.close();
    } else if (field.storage == Storage::indexed) {
      emit_indexed(stmt);
    } else if (field.storage == Storage::pointer) {
      code.open("if (out.require(" + name_of(field) + ", " + member + " != nullptr))");
      emit_value(stmt, "*" + member);
      code.close();
    } else {
      const bool is_optional = field.storage == Storage::optional;
      if (can_check_count(stmt)) check_count(stmt, member + (is_optional ? "->" : "."));
      emit_value(stmt, is_optional ? "*" + member : member);
    }
  }

  void emit_indexed(const Stmt& stmt) {
    const Symbol& field = *stmt.symbol;
    std::string item = "&" + cpp_member("v", record, field);
    for (const Expr& index : stmt.indices)
      item.insert(0, "ssl::item_at(").append(", " + expression(index) + ")");
    code.open("if (const auto* slot = " + item + "; out.require(" + name_of(field) +
              ", slot != nullptr))");
    if (can_check_count(stmt)) check_count(stmt, "slot->");
    emit_value(stmt, "*slot");
    if (field.is_dense) {
      code.line(field.local_name + " = std::max(" + field.local_name +
                ", ssl::narrow<std::size_t>(" + expression(stmt.indices[0]) + ") + 1);");
    }
    code.close();
  }

  void emit_value(const Stmt& stmt, const std::string& value) {
    const Symbol& field = *stmt.symbol;
    if (field.type.is_bytes()) {
      code.line(stmt.count ? "out.bytes(" + value + ");"
                           : "out.short_byte(" + name_of(field) + ", " + expression(*stmt.width) +
                                 ", " + value + ");");
    } else if (stmt.count) {
      code.line("for (const auto& element : " + value + ") " + transfer("write", stmt, "element"));
    } else {
      code.line(transfer("write", stmt, value));
    }
  }
};

}  // namespace

std::string emit_writer(const Program& program, const Options& options) {
  std::vector<std::string> includes = {options.name + "_types.hpp", "mda/ssl/writer.hpp"};
  includes.insert(includes.end(), options.includes.begin(), options.includes.end());
  CodeWriter code(options, includes);
  code.line();
  const auto names_crc16 = [](const auto& record) {
    return std::any_of(record->symbols.begin(), record->symbols.end(),
                       [](const Symbol& field) { return field.checksum == "crc16"; });
  };
  if (options.includes.empty() &&
      std::any_of(program.records.begin(), program.records.end(), names_crc16)) {
    code.line("using ssl::crc16;");
    code.line();
  }
  code.line("// A payload calls its writer `out`, like the function around it.");
  code.line("#pragma GCC diagnostic push");
  code.line("#pragma GCC diagnostic ignored \"-Wshadow\"");
  for (const auto& record : program.records) {
    if (!record->recursive || record->no_writer) continue;
    code.line();
    code.line(writer_signature(*record) + ";");
  }
  for (const auto& record : program.records) {
    code.cite(*record);
    if (record->no_writer) {
      code.line("// It has no writer: " + record->no_writer->cause + ".");
      code.line(writer_signature(*record) + " = delete;");
      continue;
    }
    code.open(writer_signature(*record));
    WriterEmitter(code, *record).emit_body();
    code.close();
  }
  code.line();
  code.line("#pragma GCC diagnostic pop");
  return std::move(code).finish();
}

}  // namespace sslc
