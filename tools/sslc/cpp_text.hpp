// What the three emitters share: indented lines, and C++ for types, constants and expressions.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "compiler.hpp"
#include "ir.hpp"

namespace sslc {

class CodeWriter {
 public:
  /// Starts a generated header.
  CodeWriter(const Options& options, const std::vector<std::string>& includes);

  void line(const std::string& text = "");
  /// Writes `text {` and indents.
  void open(const std::string& text);
  void close(const std::string& after_brace = "");
  /// Writes `} text {`.
  void reopen(const std::string& text);
  /// A comment that says where in the grammar the struct is.
  void cite(const Record& record);
  std::string finish() &&;

 private:
  std::string text_;
  std::size_t depth_ = 0;
};

std::string cpp_type(const Type& type);
/// The type of the member that holds a stored field.
std::string cpp_storage(const Symbol& field);
std::string cpp_item_type(const Record& record, const Region& region);
std::string cpp_constant(const Value& value, const Type& type);
/// A call of ssl::wrap or ssl::wrapped for a variable of that type.
std::string cpp_wrapping(const std::string& function, const std::string& value, const Type& type);
/// The member for the unread bytes of a struct's first payload, its second, and so on.
std::string cpp_surplus(int payload);

/// The member of `object` that holds a stored field.
std::string cpp_member(const std::string& object, const Record& record, const Symbol& field);
/// An expression inside a function of `record`, whose value is called `v`.
std::string cpp_expression(const Expr& expr, const Record& record);
std::string cpp_condition(const Expr& expr, const Record& record);
/// The field's name as a literal. A dot first marks it as only a part of the field around it.
std::string cpp_field_name(const Symbol& field, const Record& record);

}  // namespace sslc
