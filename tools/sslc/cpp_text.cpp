#include "cpp_text.hpp"

#include <utility>

namespace sslc {
namespace {

std::string cpp_number(std::int64_t number) {
  if (number >= -INT32_MAX && number <= INT32_MAX) return std::to_string(number);
  return "Int(" + std::to_string(static_cast<std::uint64_t>(number)) + "U)";
}

std::string cpp_bytes(const Value& value) {
  std::string text = "ssl::bytes<\"";
  for (const Value& item : value.items) {
    const auto byte = static_cast<unsigned char>(item.number);
    if (byte >= ' ' && byte < 127 && byte != '"' && byte != '\\' && byte != '?') {
      text += static_cast<char>(byte);
    } else {
      text += '\\';
      for (const int shift : {6, 3, 0}) text += static_cast<char>('0' + (byte >> shift & 7));
    }
  }
  return text + "\">";
}

std::string cpp_record(const Value& value, const Record& record) {
  std::string members;
  for (const Symbol& field : record.symbols) {
    for (const Value& item : value.items) {
      if (item.member != &field || field.role != Role::stored) continue;
      const std::string constant = cpp_constant(item, field.type);
      if (record.sole != nullptr) return cpp_storage(field) + "(" + constant + ")";
      members += (members.empty() ? "." : ", .") + field.member_name + " = " + constant;
      break;
    }
  }
  return record.sole != nullptr ? cpp_storage(*record.sole) + "{}"
                                : record.cpp_type + "{" + members + "}";
}

/// Prints expressions over one object's fields. In the object's own functions the fields that are
/// not stored are local variables; elsewhere they are worked out from their formulas.
class ExpressionPrinter {
 public:
  ExpressionPrinter(const Record& record, std::string object, bool has_locals)
      : record_(record), object_(std::move(object)), has_locals_(has_locals) {}

  /// Numbers come out as ssl::Int, whose arithmetic is defined for all values.
  [[nodiscard]] std::string print(const Expr& expr) const {
    switch (expr.kind) {
      case Expr::Kind::constant:
        if (expr.type.is_number()) return cpp_number(expr.value.number);
        return expr.symbol != nullptr && expr.symbol->is_global
                   ? "constant::" + expr.symbol->local_name
                   : cpp_constant(expr.value, expr.type);
      case Expr::Kind::symbol:
        if (expr.symbol->role == Role::variable) return expr.symbol->local_name;
        return as_int(expr, field(expr));
      case Expr::Kind::member:
        return as_int(
            expr, ExpressionPrinter(*expr.operands[0].type.record, print(expr.operands[0]), false)
                      .field(expr));
      case Expr::Kind::index:
        return as_int(expr,
                      "ssl::at(" + print(expr.operands[0]) + ", " + print(expr.operands[1]) + ")");
      case Expr::Kind::size:
        if (const Expr& whole = expr.operands[0]; has_locals_ && whole.kind == Expr::Kind::symbol &&
                                                  whole.symbol->storage == Storage::list &&
                                                  whole.type.lists > 0) {
          return "Int(" + whole.symbol->local_name + ")";  // The items so far.
        }
        return "Int(" + print(expr.operands[0]) + ".size())";
      case Expr::Kind::present:
        return "Int(static_cast<bool>(" + cpp_member(object_, record_, *expr.symbol) + "))";
      case Expr::Kind::eof:
        return "Int(in.eof())";
      case Expr::Kind::remaining:
        return "Int(in.remaining())";
      case Expr::Kind::assign:
      case Expr::Kind::increment:
        return modification(expr);
      default:
        return operation(expr);
    }
  }

  [[nodiscard]] std::string condition(const Expr& expr) const {
    if (expr.kind == Expr::Kind::eof) return "in.eof()";
    if (expr.type.is_wide()) return as_wide(expr, expr.type) + " != " + cpp_type(expr.type) + "()";
    if (!is_logical(expr)) return print(expr) + " != 0";
    if (expr.op == "!") return "!(" + condition(expr.operands[0]) + ")";
    if (expr.op == "==" || expr.op == "!=") {
      for (const Expr& operand : expr.operands) {
        if (!operand.type.is_wide()) continue;
        return as_wide(expr.operands[0], operand.type) + " " + expr.op + " " +
               as_wide(expr.operands[1], operand.type);
      }
    }
    if (expr.op != "&&" && expr.op != "||") {
      return print(expr.operands[0]) + " " + expr.op + " " + print(expr.operands[1]);
    }
    const auto side = [&](const Expr& operand) {
      const bool mixed = operand.op != expr.op && (operand.op == "&&" || operand.op == "||");
      return mixed ? "(" + condition(operand) + ")" : condition(operand);
    };
    return side(expr.operands[0]) + " " + expr.op + " " + side(expr.operands[1]);
  }

 private:
  static bool is_logical(const Expr& expr) {
    const std::string_view operators = " ! && || == != < > <= >= ";
    return expr.kind == Expr::Kind::operation && operators.contains(" " + expr.op + " ");
  }

  static std::string as_int(const Expr& expr, const std::string& text) {
    return expr.type.is_number() ? "Int(" + text + ")" : text;
  }

  /// With all of its bits, of which print() gives the last 64.
  [[nodiscard]] std::string as_wide(const Expr& expr, const Type& wide) const {
    if (expr.kind == Expr::Kind::constant) return cpp_constant(expr.value, wide);
    const bool is_variable = expr.kind == Expr::Kind::symbol && expr.symbol->role == Role::variable;
    if (!expr.type.is_wide() || is_variable)
      return "ssl::narrow<" + cpp_type(wide) + ">(" + print(expr) + ")";
    return print(expr).substr(std::string_view("Int").size());
  }

  [[nodiscard]] std::string modification(const Expr& expr) const {
    const std::string changed = target(expr.operands[0]);
    const bool is_postfix = expr.kind == Expr::Kind::increment && expr.value.number == 0;
    const std::optional<Type>& narrow = expr.symbol->wraps_as;
    if (is_postfix && !narrow) return changed + expr.op;
    std::string text = expr.op + changed;
    if (expr.op == "^=") {
      text = "ssl::raise_to(" + changed + ", " + print(expr.operands[1]) + ")";
    } else if (expr.kind == Expr::Kind::assign) {
      text = "(" + changed + " " + expr.op + " " + print(expr.operands[1]) + ")";
    }
    if (!narrow) return text;
    text = cpp_wrapping("wrap", text, *narrow);
    return is_postfix ? cpp_wrapping("wrapped", text + (expr.op == "++" ? " - 1" : " + 1"), *narrow)
                      : text;
  }

  [[nodiscard]] std::string target(const Expr& expr) const {
    if (expr.kind != Expr::Kind::index) return print(expr);
    return print(expr.operands[0]) + ".slot(" + print(expr.operands[1]) + ")";
  }

  [[nodiscard]] std::string field(const Expr& expr) const {
    const Symbol& symbol = *expr.symbol;
    if (has_locals_ && symbol.region != nullptr) return "ssl::value_of(" + symbol.local_name + ")";
    if (has_locals_ && symbol.role != Role::stored) return symbol.local_name;
    if (symbol.role != Role::stored && symbol.role != Role::length) {
      const std::string value = print(*symbol.formula);
      const bool from_number = symbol.formula->type.is_number();
      return from_number ? "ssl::narrow<" + cpp_type(symbol.type) + ">(" + value + ")" : value;
    }
    std::string member = cpp_member(object_, record_, symbol);
    if (symbol.storage == Storage::list && expr.type.lists == 0) {
      return "ssl::at(" + member + ", Int(" + symbol.local_name + ") - 1)";
    }
    const bool maybe = symbol.storage == Storage::optional || symbol.storage == Storage::pointer;
    return maybe ? "ssl::value_of(" + member + ")" : member;
  }

  [[nodiscard]] std::string operation(const Expr& expr) const {
    if (is_logical(expr)) return "Int(" + condition(expr) + ")";
    const auto operand = [&](std::size_t i) { return print(expr.operands[i]); };
    if (expr.op[0] >= 'a' && expr.op[0] <= 'z') {
      return "ssl::" + expr.op + "(" + operand(0) +
             (expr.operands.size() == 2 ? ", " + operand(1) : "") + ")";
    }
    if (expr.op == ",") return "(static_cast<void>(" + operand(0) + "), Int(" + operand(1) + "))";
    if (expr.operands.size() == 1) return "(" + expr.op + "(" + operand(0) + "))";
    if (expr.op == "^") return "ssl::power(" + operand(0) + ", " + operand(1) + ")";
    if (expr.op == "?") {
      return "(" + condition(expr.operands[0]) + " ? Int(" + operand(1) + ") : Int(" + operand(2) +
             "))";
    }
    return "(" + operand(0) + " " + expr.op + " " + operand(1) + ")";
  }

  const Record& record_;
  std::string object_;
  bool has_locals_;
};

}  // namespace

CodeWriter::CodeWriter(const Options& options, const std::vector<std::string>& includes) {
  line("// Generated by sslc. Change the grammar, not this file.");
  line("#pragma once");
  line();
  for (const std::string& include : includes) line("#include \"" + include + "\"");
  line();
  line("namespace " + options.cpp_namespace + " {");
}

void CodeWriter::line(const std::string& text) {
  if (!text.empty()) text_.append(2 * depth_, ' ').append(text);
  text_ += '\n';
}

void CodeWriter::open(const std::string& text) {
  line(text.empty() ? "{" : text + " {");
  ++depth_;
}

void CodeWriter::close(const std::string& after_brace) {
  --depth_;
  line("}" + after_brace);
}

void CodeWriter::reopen(const std::string& text) {
  --depth_;
  open("} " + text);
}

void CodeWriter::cite(const Record& record) {
  const std::string_view file = record.at.file.substr(record.at.file.rfind('/') + 1);
  line();
  line("// " + record.name + ", " + std::string(file) + ":" + std::to_string(record.at.line));
}

std::string CodeWriter::finish() && {
  line();
  line("}  // namespace");
  return std::move(text_);
}

std::string cpp_type(const Type& type) {
  if (type.is_bytes()) return "ssl::ByteView";
  if (type.is_array) return "ssl::Array<" + cpp_type(type.element()) + ">";
  if (type.record != nullptr) {
    return type.record->sole != nullptr ? cpp_storage(*type.record->sole) : type.record->cpp_type;
  }
  if (type.is_wide()) return "ssl::Wide<" + cpp_type({.is_signed = type.is_signed}) + ">";
  int bits = 8;
  while (bits < type.max_width) bits *= 2;
  return (type.is_signed ? "std::int" : "std::uint") + std::to_string(bits) + "_t";
}

std::string cpp_storage(const Symbol& field) {
  std::string type = cpp_type(field.type);
  switch (field.storage) {
    case Storage::optional:
      return "std::optional<" + type + ">";
    case Storage::pointer:
      return "ssl::Pointer<" + type + ">";
    case Storage::list:
      return "ssl::Array<" + type + ">";
    case Storage::indexed:
      for (int i = 0; i < field.index_count; ++i) type.insert(0, "ssl::Array<").append(">");
      return type;
    default:
      return type;
  }
}

std::string cpp_item_type(const Record& record, const Region& region) {
  return record.cpp_name + "_" + region.list_name;
}

std::string cpp_constant(const Value& value, const Type& type) {
  if (type.is_bytes()) return cpp_bytes(value);
  if (type.is_array) {
    const Type element = type.element();
    const bool of_numbers = element.is_number() && !element.is_wide();
    std::string items;
    for (const Value& item : value.items) {
      items += items.empty() ? "" : ", ";
      items += of_numbers ? cpp_number(item.number) : cpp_constant(item, element);
    }
    return (of_numbers ? "ssl::Numbers<" : "std::array<" + cpp_type(element) + ", ") +
           std::to_string(value.items.size()) + ">{{" + items + "}}";
  }
  if (type.is_wide()) {
    return cpp_type(type) + "(" + cpp_constant({value.number}, {.is_signed = type.is_signed}) +
           ", " + cpp_bytes(value) + ")";
  }
  if (type.record != nullptr) return cpp_record(value, *type.record);
  std::string number = cpp_number(value.number);
  return number[0] == 'I' || (number[0] == '-' && !type.is_signed)
             ? "ssl::narrow<" + cpp_type(type) + ">(" + number + ")"
             : number;
}

std::string cpp_wrapping(const std::string& function, const std::string& value, const Type& type) {
  return "ssl::" + function + "(" + value + ", " + std::to_string(type.max_width) +
         (type.is_signed ? ", true)" : ", false)");
}

std::string cpp_surplus(int payload) {
  return payload == 1 ? "surplus" : "surplus" + std::to_string(payload);
}

std::string cpp_member(const std::string& object, const Record& record, const Symbol& field) {
  return record.sole != nullptr ? object : object + "." + field.member_name;
}

std::string cpp_expression(const Expr& expr, const Record& record) {
  return ExpressionPrinter(record, "v", true).print(expr);
}

std::string cpp_condition(const Expr& expr, const Record& record) {
  return ExpressionPrinter(record, "v", true).condition(expr);
}

std::string cpp_field_name(const Symbol& field, const Record& record) {
  return (record.sole != nullptr ? "\"." : "\"") + field.name + "\"";
}

}  // namespace sslc
