#include <algorithm>
#include <utility>

#include "emit.hpp"
#include "function_emitter.hpp"
#include "names.hpp"

namespace sslc {
namespace {

std::string reader_signature(const std::string& verb, Record& record) {
  return "template <class Reader>\n" +
         std::string(verb == "peek" || is_tiny(record) ? "MDA_SSL_INLINE " : "") + "void " + verb +
         "_" + record.cpp_name + "(Reader& __restrict in, const char* name, [[maybe_unused]] " +
         cpp_type({&record}) + "& v)";
}

class ReaderEmitter : FunctionEmitter {
 public:
  ReaderEmitter(CodeWriter& code_writer, const Record& emitted)
      : FunctionEmitter(code_writer, emitted, "in") {}

  /// Peeking at a @size struct reads its header alone: the payload need not be there yet.
  void emit_body(bool header_only) {
    if (record.aligned) code.line("in.align();");
    code.line("[[maybe_unused]] const auto scope = in.enter(name, \"" + record.name + "\");");
    if (record.length != nullptr || has_checksum()) {
      code.line("const std::uint64_t start = in.position();");
    }
    declare_locals();
    emit_statements(header());
    if (record.length != nullptr) {
      code.line("v.bit_position = start;");
      code.line(cpp_member("v", record, *record.length) + " = " + record.length->local_name + ";");
      if (header_only) return;
      code.line("const auto fence = in.open_payload(" + expression(*record.length->formula) + ");");
      emit_statements(payload());
      code.line("in.close_payload(fence, v.surplus);");
    }
    check_spellings();
  }

 private:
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
    if (stmt.kind == Stmt::Kind::set_field) {
      const Symbol& field = *stmt.symbol;
      const std::string value = expression(*stmt.expr);
      code.line(field.role == Role::stored ? cpp_member("v", record, field) + " = ssl::narrow<" +
                                                 cpp_type(field.type) + ">(" + value + ");"
                                           : "in.require(" + name_of(field) + ", Int(" +
                                                 field.local_name + ") == " + value + ");");
    } else if (stmt.kind == Stmt::Kind::field) {
      if (stmt.symbol->role == Role::peeked) {
        emit_peek(stmt);
      } else {
        emit_field(stmt);
      }
    }
    return stmt.kind == Stmt::Kind::set_field || stmt.kind == Stmt::Kind::field;
  }

  void emit_peek(const Stmt& stmt) {
    const Symbol& field = *stmt.symbol;
    const bool sized = field.type.record != nullptr && field.type.record->length != nullptr;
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
        const std::string local =
            field.type.is_number() ? "Int(" + field.local_name + ")" : field.local_name;
        code.line("in.require(" + name_of(field) + ", " + local +
                  " == " + expression(*field.formula) + ");");
      }
    } else if (field.region != nullptr && !field.region->list_name.empty()) {
      code.open("if (auto* item = in.append(v." + field.region->list_name + "))");
      emit_slot(stmt, "in.make(item->" + snake_case(field.name) + ")");
      code.close();
    } else if (field.storage == Storage::pointer) {
      emit_slot(stmt, "in.make(" + member + ")");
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
  CodeWriter code(options, {options.name + "_types.hpp", "bits/bit_reader.hpp"});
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
    if (!record->peeked || record->length == nullptr) continue;
    code.open(reader_signature("peek", *record));
    ReaderEmitter(code, *record).emit_body(true);
    code.close();
  }
  return std::move(code).finish();
}

}  // namespace sslc
