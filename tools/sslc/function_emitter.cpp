#include "function_emitter.hpp"

#include <algorithm>

namespace sslc {

bool is_tiny(const Record& record) {
  constexpr std::size_t few = 8;
  if (record.sole != nullptr) return true;
  return !record.recursive && record.payloads == 0 && record.regions.empty() &&
         record.symbols.size() <= few &&
         std::all_of(record.symbols.begin(), record.symbols.end(), [](const Symbol& symbol) {
           const Record* inner = symbol.type.record;
           return inner == nullptr ||
                  (inner->sole != nullptr && inner->sole->type.record == nullptr);
         });
}

std::string extra_parameters(const Record& record) {
  std::string text;
  for (const Symbol* parameter : record.parameters)
    text += ", [[maybe_unused]] Int " + parameter->local_name;
  return text;
}

void FunctionEmitter::emit_statements(std::span<const Stmt> body) {
  for (const Stmt& stmt : body) {
    if (!emit_own(stmt)) emit_shared(stmt);
  }
}

std::span<const Stmt> FunctionEmitter::header_of(std::span<const Stmt> body) {
  return {body.begin(), std::find_if(body.begin(), body.end(), [](const Stmt& stmt) {
            return stmt.kind == Stmt::Kind::payload;
          })};
}

std::string FunctionEmitter::expression(const Expr& expr) const {
  return cpp_expression(expr, record);
}

std::string FunctionEmitter::name_of(const Symbol& field) const {
  return cpp_field_name(field, record);
}

std::string FunctionEmitter::has_value(const Stmt& stmt, const Expr& value) const {
  return cpp_condition({.kind = Expr::Kind::operation,
                        .op = "==",
                        .operands = {symbol_expr(*stmt.symbol, stmt.at), value}},
                       record);
}

std::string FunctionEmitter::transfer(const std::string& verb, const Stmt& field,
                                      const std::string& value) const {
  const Symbol& symbol = *field.symbol;
  if (symbol.type.record == nullptr) {
    return stream_ + ".integer(" + name_of(symbol) + ", " + expression(*field.width) + ", " +
           value + ");";
  }
  std::string arguments;
  for (const Expr& argument : field.arguments) arguments += ", " + expression(argument);
  return verb + "_" + symbol.type.record->function_name + "(" + stream_ + ", " + name_of(symbol) +
         ", " + value + arguments + ");";
}

void FunctionEmitter::emit_declaration(const Stmt& stmt) {
  const Symbol& variable = *stmt.symbol;
  std::string type = variable.type.is_number() ? "Int" : cpp_type(variable.type);
  if (variable.type.is_array) {
    type = variable.array_size == 0 ? "ssl::NumberList"
                                    : "ssl::Numbers<" + std::to_string(variable.array_size) + ">";
  }
  std::string value = stmt.expr ? expression(*stmt.expr) : "";
  if (stmt.expr && variable.wraps_as) value = cpp_wrapping("wrapped", value, *variable.wraps_as);
  code.line("[[maybe_unused]] " + type + " " + variable.local_name +
            (stmt.expr ? " = " + value : "{}") + ";");
  if (stmt.count) {
    code.line(stream_ + ".require(" + name_of(variable) + ", " + variable.local_name + ".reset(" +
              expression(*stmt.count) + "));");
  }
}

void FunctionEmitter::emit_shared(const Stmt& stmt) {
  switch (stmt.kind) {
    case Stmt::Kind::declare:
      emit_declaration(stmt);
      break;
    case Stmt::Kind::check:
      code.line(stream_ + ".require(" + name_of(*stmt.symbol) + ", " +
                cpp_condition(*stmt.expr, record) + ");");
      break;
    case Stmt::Kind::copy:
      code.line(stmt.symbol->local_name + ".copy(" + expression(*stmt.expr) +
                (stmt.count ? ", " + expression(*stmt.count) : "") + ");");
      break;
    case Stmt::Kind::expression: {
      const bool is_plain = is_modification(*stmt.expr);
      code.line((is_plain ? expression(*stmt.expr)
                          : "static_cast<void>(" + expression(*stmt.expr) + ")") +
                ";");
      break;
    }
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
  } else if (stmt.step && can_evaluate(*stmt.step)) {
    code.open("for (; " + test + "; static_cast<void>(" + expression(*stmt.step) + "))");
  } else {
    code.open("while (" + test + ")");
  }
  emit_statements(stmt.body);
  code.close(stmt.test_last ? " while (" + test + ");" : "");
}

}  // namespace sslc
