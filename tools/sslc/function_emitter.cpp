#include "function_emitter.hpp"

#include <algorithm>

namespace sslc {

bool is_tiny(const Record& record) {
  constexpr std::size_t few = 8;
  if (record.sole != nullptr) return true;
  return !record.recursive && record.length == nullptr && record.regions.empty() &&
         record.symbols.size() <= few &&
         std::all_of(record.symbols.begin(), record.symbols.end(), [](const Symbol& symbol) {
           const Record* inner = symbol.type.record;
           return inner == nullptr ||
                  (inner->sole != nullptr && inner->sole->type.record == nullptr);
         });
}

void FunctionEmitter::emit_statements(std::span<const Stmt> body) {
  for (const Stmt& stmt : body) {
    if (!emit_own(stmt)) emit_shared(stmt);
  }
}

std::span<const Stmt> FunctionEmitter::header() const {
  if (record.length == nullptr) return record.body;
  const auto length = std::find_if(record.body.begin(), record.body.end(),
                                   [this](const Stmt& s) { return s.symbol == record.length; });
  return {record.body.begin(), length + 1};
}

std::span<const Stmt> FunctionEmitter::payload() const {
  return std::span(record.body).subspan(header().size());
}

std::string FunctionEmitter::expression(const Expr& expr) const {
  return cpp_expression(expr, record);
}

std::string FunctionEmitter::name_of(const Symbol& field) const {
  return cpp_field_name(field, record);
}

std::string FunctionEmitter::transfer(const std::string& verb, const Stmt& field,
                                      const std::string& value) const {
  const Symbol& symbol = *field.symbol;
  if (symbol.type.record == nullptr) {
    return stream_ + ".integer(" + name_of(symbol) + ", " + expression(*field.width) + ", " +
           value + ");";
  }
  return verb + "_" + symbol.type.record->cpp_name + "(" + stream_ + ", " + name_of(symbol) + ", " +
         value + ");";
}

void FunctionEmitter::emit_shared(const Stmt& stmt) {
  switch (stmt.kind) {
    case Stmt::Kind::declare: {
      const Symbol& variable = *stmt.symbol;
      const std::string type = variable.type.is_array
                                   ? "ssl::Numbers<" + std::to_string(variable.array_size) + ">"
                               : variable.type.is_number() ? "Int"
                                                           : cpp_type(variable.type);
      code.line("[[maybe_unused]] " + type + " " + variable.local_name +
                (stmt.expr ? " = " + expression(*stmt.expr) : "{}") + ";");
      break;
    }
    case Stmt::Kind::expression:
      code.line(expression(*stmt.expr) + ";");
      break;
    case Stmt::Kind::branch:
      emit_branch(stmt);
      break;
    case Stmt::Kind::loop:
      emit_loop(stmt);
      break;
    case Stmt::Kind::exit:
    case Stmt::Kind::next:
      code.line(stmt.kind == Stmt::Kind::exit ? "break;" : "continue;");
      break;
    default:
      code.open("");
      emit_statements(stmt.body);
      code.close();
  }
}

void FunctionEmitter::emit_branch(const Stmt& stmt) {
  code.open("if (" + cpp_condition(*stmt.expr, record) + ")");
  const Stmt* branch = &stmt;
  emit_statements(branch->body);
  while (branch->otherwise.size() == 1 && branch->otherwise[0].kind == Stmt::Kind::branch &&
         branch->otherwise[0].region == nullptr) {
    branch = branch->otherwise.data();
    code.reopen("else if (" + cpp_condition(*branch->expr, record) + ")");
    emit_statements(branch->body);
  }
  if (!branch->otherwise.empty()) {
    code.reopen("else");
    emit_statements(branch->otherwise);
  }
  code.close();
}

void FunctionEmitter::emit_loop(const Stmt& stmt) {
  const std::string test = stream_ + ".ok() && (" + cpp_condition(*stmt.expr, record) + ")";
  if (stmt.test_last) {
    code.open("do");
  } else if (stmt.step) {
    code.open("for (; " + test + "; static_cast<void>(" + expression(*stmt.step) + "))");
  } else {
    code.open("while (" + test + ")");
  }
  emit_statements(stmt.body);
  code.close(stmt.test_last ? " while (" + test + ");" : "");
}

}  // namespace sslc
