// The parser's lower half: tokens, expressions and types.
#pragma once

#include <string_view>
#include <vector>

#include "ast.hpp"
#include "lexer.hpp"

namespace sslc {

class ExpressionParser {
 public:
  ExpressionParser(std::vector<Token> tokens, const Location& end);

 protected:
  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
  [[nodiscard]] bool at_end() const { return next_ + 1 >= tokens_.size(); }
  const Token& take();
  bool accept(std::string_view text);
  void expect(std::string_view text);
  [[noreturn]] void expected(const std::string& what) const;
  std::string identifier();

  ast::Expr expression();
  /// With the comma operator.
  ast::Expr expression_list();
  std::vector<ast::Expr> dimensions();
  [[nodiscard]] bool at_integer_type() const;
  ast::Type type();

  int depth = 0;

 private:
  ast::Expr binary(int loosest);
  ast::Expr unary();
  ast::Expr postfix();
  ast::Expr primary();
  std::string uri();
  [[nodiscard]] bool at_joined(std::string_view first, std::string_view second) const;
  std::vector<ast::Expr> expressions_until(std::string_view close);

  std::vector<Token> tokens_;
  std::size_t next_ = 0;
};

}  // namespace sslc
