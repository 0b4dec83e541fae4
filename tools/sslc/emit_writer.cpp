#include <algorithm>
#include <set>
#include <utility>

#include "emit.hpp"
#include "function_emitter.hpp"
#include "names.hpp"

namespace sslc {
namespace {

std::string writer_signature(Record& record) {
  return "template <class Writer>\n" + std::string(is_tiny(record) ? "MDA_SSL_INLINE " : "") +
         "void write_" + record.cpp_name +
         "(Writer& __restrict out, const char* name, [[maybe_unused]] const " +
         cpp_type({&record}) + "& v)";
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
    if (record.length == nullptr) {
      emit_statements(record.body);
      check_lists_are_spent();
    } else {
      emit_sized();
    }
  }

 private:
  /// The payload is written twice: first to a counter, to learn its length.
  void emit_sized() {
    const Symbol& length = *record.length;
    emit_statements(header().first(header().size() - 1));
    code.open("auto payload = [=, &v](auto& __restrict out) mutable");
    emit_statements(payload());
    check_lists_are_spent();
    code.line("out.close_payload(v.surplus);");
    code.close(";");
    code.line("ssl::BitCounter counter;");
    code.line("decltype(payload){payload}(counter);");
    code.line("out.assign(" + name_of(length) + ", counter.bytes_counted(), " + length.local_name +
              ");");
    if (header().back().aligned) code.line("out.align();");
    code.line(transfer("write", header().back(), length.local_name));
    code.line("const auto fence = out.open_payload();");
    code.line("payload(out);");
    code.line("out.restore(fence);");
  }

  void declare_locals() {
    for (const Symbol& field : record.symbols) {
      if (!is_field(field) || field.role == Role::peeked) continue;
      if (field.storage == Storage::list) {
        code.line("std::size_t " + field.local_name + " = 0;");
      } else if (field.role != Role::stored) {
        code.line(cpp_type(field.type) + " " + field.local_name + "{};");
      }
    }
  }

  void check_lists_are_spent() {
    for (const Symbol& field : record.symbols) {
      if (field.storage != Storage::list) continue;
      code.line("out.require(" + name_of(field) + ", " + field.local_name +
                " == " + cpp_member("v", record, field) + ".size());");
    }
  }

  [[nodiscard]] bool uses_length(const Expr& expr) const {
    return any_part(expr, [this](const Expr& part) {
      return part.kind == Expr::Kind::symbol && part.symbol == record.length;
    });
  }

  bool emit_own(const Stmt& stmt) override {
    if (stmt.region != nullptr) {
      emit_region(stmt);
      return true;
    }
    for (const std::optional<Expr>* expr : {&stmt.expr, &stmt.width}) {
      if (*expr && uses_length(**expr)) {
        throw CompileError(stmt.at,
                           "a writer learns the @size field last, so only a count can use it");
      }
    }
    if (stmt.kind == Stmt::Kind::field) {
      if (stmt.symbol->role != Role::peeked) emit_field(stmt);
      return true;
    }
    if (stmt.kind == Stmt::Kind::set_field) {
      if (stmt.symbol->role == Role::stored && !depends_on_stream(*stmt.expr)) {
        code.line("out.require(" + name_of(*stmt.symbol) + ", Int(" +
                  cpp_member("v", record, *stmt.symbol) + ") == " + expression(*stmt.expr) + ");");
      }
      return true;
    }
    return (stmt.kind == Stmt::Kind::declare && stmt.symbol->from_stream) ||
           (stmt.kind == Stmt::Kind::expression && depends_on_stream(*stmt.expr));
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
      const std::string pointer = (is_list ? "item." : "v.") + snake_case(stmt.symbol->name);
      code.open("if (" + pointer + " != nullptr)");
      if (stmt.aligned) code.line("out.align();");
      emit_value(stmt, "*" + pointer);
      code.close();
    });
    if (is_list) code.close();
  }

  void emit_field(const Stmt& stmt) {
    const Symbol& field = *stmt.symbol;
    const std::string member = cpp_member("v", record, field);
    if (stmt.aligned) code.line("out.align();");
    if (stmt.appends && !depends_on_stream(*stmt.step)) code.line(expression(*stmt.step) + ";");
    if (stmt.count && !depends_on_stream(*stmt.count) && !uses_length(*stmt.count) &&
        field.role == Role::stored) {
      code.line("out.require(" + name_of(field) + ", Int(" +
                (field.storage == Storage::optional ? member + "->" : member + ".") +
                "size()) == " + expression(*stmt.count) + ");");
    }

    if (field.role != Role::stored) {
      const std::string value = expression(*field.formula);
      code.line(field.formula->type.is_number()
                    ? "out.assign(" + name_of(field) + ", " + value + ", " + field.local_name + ");"
                    : field.local_name + " = " + value + ";");
      emit_value(stmt, field.local_name);
    } else if (!field.checksum.empty()) {
      emit_value(stmt, "out.checksum(start, " + field.checksum + ", " + member + ")");
    } else if (field.storage == Storage::list) {
      code.open("if (out.require(" + name_of(field) + ", " + field.local_name + " < " + member +
                ".size()))");
      emit_value(stmt, member + "[" + field.local_name + "++]");
      code.close();
    } else if (field.storage == Storage::pointer) {
      code.open("if (out.require(" + name_of(field) + ", " + member + " != nullptr))");
      emit_value(stmt, "*" + member);
      code.close();
    } else {
      emit_value(stmt, field.storage == Storage::optional ? "*" + member : member);
    }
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
  std::vector<std::string> includes = {options.name + "_types.hpp", "bits/bit_writer.hpp"};
  includes.insert(includes.end(), options.includes.begin(), options.includes.end());
  CodeWriter code(options, includes);
  code.line();
  code.line("// A payload calls its writer `out`, like the function around it.");
  code.line("#pragma GCC diagnostic push");
  code.line("#pragma GCC diagnostic ignored \"-Wshadow\"");
  for (const auto& record : program.records) {
    if (!record->recursive) continue;
    code.line();
    code.line(writer_signature(*record) + ";");
  }
  for (const auto& record : program.records) {
    code.cite(*record);
    code.open(writer_signature(*record));
    WriterEmitter(code, *record).emit_body();
    code.close();
  }
  code.line();
  code.line("#pragma GCC diagnostic pop");
  return std::move(code).finish();
}

}  // namespace sslc
