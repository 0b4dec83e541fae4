#include <algorithm>
#include <utility>

#include "emit.hpp"
#include "function_emitter.hpp"

namespace sslc {
namespace {

std::string reader_signature(const std::string& verb, Record& record) {
  return "template <class Reader>\n" +
         std::string(verb == "peek" || is_tiny(record) ? "MDA_SSL_INLINE " : "") + "void " + verb +
         "_" + record.function_name +
         "(Reader& __restrict in, const char* name, [[maybe_unused]] " + cpp_type({&record}) +
         "& v" + extra_parameters(record) + ")";
}

class ReaderEmitter : FunctionEmitter {
 public:
  ReaderEmitter(CodeWriter& code_writer, const Record& emitted)
      : FunctionEmitter(code_writer, emitted, "in") {}

  /// Peeking at a @size struct reads its header alone: the payload need not be there yet.
  void emit_body(bool header_only) {
    if (record.aligned) code.line("in.align();");
    code.line("[[maybe_unused]] const auto scope = in.enter(name, \"" + record.name + "\");");
    if (record.payloads > 0 || has_checksum()) {
      code.line("const std::uint64_t start = in.position();");
    }
    declare_locals();
    const std::span<const Stmt> header = header_of(record.body);
    emit_statements(header);
    if (record.payloads > 0) {
      code.line("v.bit_position = start;");
      emit_payload(std::span(record.body).subspan(header.size()), 1, header_only);
    }
    if (!header_only) check_spellings();
  }

 private:
  /// `rest` starts with a payload statement.
  void emit_payload(std::span<const Stmt> rest, int depth, bool header_only) {
    if (const Symbol* length = rest[0].symbol)
      code.line(cpp_member("v", record, *length) + " = " + length->local_name + ";");
    if (header_only) return;
    const std::string fence = depth == 1 ? "fence" : "fence" + std::to_string(depth);
    code.line("const auto " + fence + " = in.open_payload(" + expression(*rest[0].expr) + ");");
    const std::span<const Stmt> inside = header_of(rest.subspan(1));
    emit_statements(inside);
    if (depth < record.payloads) emit_payload(rest.subspan(1 + inside.size()), depth + 1, false);
    code.line("in.close_payload(" + fence + ", v." + cpp_surplus(depth) + ");");
  }

  [[nodiscard]] bool can_evaluate(const Expr& /*expr*/) const override { return true; }

  [[nodiscard]] bool has_checksum() const {
    return std::any_of(record.symbols.begin(), record.symbols.end(),
                       [](const Symbol& field) { return !field.checksum.empty(); });
  }

  void declare_locals() {
    for (const Symbol& field : record.symbols) {
      std::string type = cpp_type(field.type);
      if (field.region != nullptr) {
        type += "*";
      } else if (field.storage == Storage::list) {
        type = "std::size_t";
      } else if (!is_field(field) || field.role == Role::stored) {
        continue;
      }
      code.line("[[maybe_unused]] " + type + " " + field.local_name + "{};");
      if (field.role == Role::spelling)
        code.line("bool " + field.local_name + "_was_read = false;");
    }
  }

  void check_spellings() {
    std::string keyword = "if";
    for (const Symbol& field : record.symbols) {
      if (field.role != Role::spelling) continue;
      code.line(keyword + " (" + field.local_name + "_was_read && Int(" + field.local_name +
                ") != " + expression(*field.formula) + ") in.misspelt(\"" + record.name + "\", \"" +
                field.name + "\");");
      keyword = "else if";
    }
  }

  bool emit_own(const Stmt& stmt) override {
    if (stmt.kind == Stmt::Kind::set_field || stmt.kind == Stmt::Kind::result) {
      const Symbol& field = *stmt.symbol;
      std::string value = expression(*stmt.expr);
      if (field.type.is_number())
        value = "ssl::narrow<" + cpp_type(field.type) + ">(" + value + ")";
      if (field.type.is_wide()) value = cpp_constant(stmt.expr->value, field.type);
      code.line(cpp_member("v", record, field) + " = " + value + ";");
      return true;
    }
    if (stmt.kind != Stmt::Kind::field) return false;
    if (stmt.symbol->role == Role::peeked) {
      emit_peek(stmt);
    } else {
      emit_field(stmt);
    }
    return true;
  }

  void emit_peek(const Stmt& stmt) {
    const Symbol& field = *stmt.symbol;
    const bool sized = field.type.record != nullptr && field.type.record->payloads > 0;
    code.open("");
    code.line("const auto mark = in.begin_peek();");
    if (stmt.aligned) code.line("in.align();");
    code.line(field.local_name + " = {};");
    emit_value(stmt, field.local_name, sized && !stmt.count ? "peek" : "read");
    code.line("in.end_peek(mark);");
    code.close();
  }

  void emit_field(const Stmt& stmt) {
    const Symbol& field = *stmt.symbol;
    const std::string member = cpp_member("v", record, field);
    if (stmt.aligned) code.line("in.align();");
    if (stmt.appends) code.line(expression(*stmt.step) + ";");
    if (!field.checksum.empty()) code.line(member + "_coverage = in.coverage(start);");

    if (field.role != Role::stored) {
      emit_value(stmt, field.local_name);
      if (field.role == Role::spelling) code.line(field.local_name + "_was_read = true;");
      if (field.role == Role::fixed && field.formula->kind == Expr::Kind::constant) {
        code.line("in.require(" + name_of(field) + ", " + has_value(stmt, *field.formula) + ");");
      }
    } else if (field.region != nullptr && !field.region->list_name.empty()) {
      code.open("if (auto* item = in.append(v." + field.region->list_name + "))");
      emit_slot(stmt, "in.make(item->" + field.member_name + ")");
      code.close();
    } else if (field.storage == Storage::pointer) {
      emit_slot(stmt, "in.make(" + member + ")");
    } else if (field.storage == Storage::indexed) {
      std::string item = "&" + member;
      for (const Expr& index : stmt.indices) {
        item.insert(0, "in.item_at(" + name_of(field) + ", ")
            .append(", " + expression(index) + ")");
      }
      emit_slot(stmt, item);
    } else if (field.storage == Storage::list) {
      emit_slot(stmt, "in.append(" + member + ")");
      code.line("++" + field.local_name + ";");
    } else {
      emit_value(stmt, field.storage == Storage::optional ? member + ".emplace()" : member);
    }
  }

  void emit_slot(const Stmt& stmt, const std::string& allocation) {
    code.open("if (auto* slot = " + allocation + ")");
    if (stmt.symbol->region != nullptr) code.line(stmt.symbol->local_name + " = slot;");
    emit_value(stmt, "*slot");
    code.close();
  }

  void emit_value(const Stmt& stmt, const std::string& target, const std::string& verb = "read") {
    const Symbol& field = *stmt.symbol;
    if (field.recursive) code.open("if (in.descend())");
    if (field.type.is_bytes()) {
      code.line(std::string(stmt.count ? "in.bytes(" : "in.short_byte(") + name_of(field) + ", " +
                expression(stmt.count ? *stmt.count : *stmt.width) + ", " + target + ");");
    } else if (stmt.count) {
      const std::string min_bits =
          stmt.width ? expression(*stmt.width) : std::to_string(field.type.record->min_bits);
      code.open("for (auto& element : in.allocate(" + name_of(field) + ", " +
                expression(*stmt.count) + ", " + min_bits + ", " + target + "))");
      code.line("if (!in.ok()) break;");
      code.line(transfer(verb, stmt, "element"));
      code.close();
    } else {
      code.line(transfer(verb, stmt, target));
    }
    if (field.recursive) {
      code.line("in.ascend();");
      code.close();
    }
  }
};

}  // namespace

std::string emit_reader(const Program& program, const Options& options) {
  CodeWriter code(options, {options.name + "_types.hpp", "mda/ssl/reader.hpp"});
  for (const auto& record : program.records) {
    if (!record->recursive) continue;
    code.line();
    code.line(reader_signature("read", *record) + ";");
  }
  for (const auto& record : program.records) {
    code.cite(*record);
    code.open(reader_signature("read", *record));
    ReaderEmitter(code, *record).emit_body(false);
    code.close();
    if (!record->peeked || record->payloads == 0) continue;
    code.open(reader_signature("peek", *record));
    ReaderEmitter(code, *record).emit_body(true);
    code.close();
  }
  return std::move(code).finish();
}

}  // namespace sslc
