#include "expression_parser.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <utility>

namespace sslc {
namespace {

using ExprKind = ast::Expr::Kind;

constexpr int additive_precedence = 8;

/// 0 for anything but a binary operator. `^` is a power (7.6.2.2), and unary() handles it.
int precedence(std::string_view op) {
  constexpr std::array<std::pair<std::string_view, int>, 17> table = {{{"||", 1},
                                                                       {"&&", 2},
                                                                       {"|", 3},
                                                                       {"&", 4},
                                                                       {"==", 5},
                                                                       {"!=", 5},
                                                                       {"<", 6},
                                                                       {">", 6},
                                                                       {"<=", 6},
                                                                       {">=", 6},
                                                                       {"<<", 7},
                                                                       {">>", 7},
                                                                       {"+", 8},
                                                                       {"-", 8},
                                                                       {"*", 9},
                                                                       {"/", 9},
                                                                       {"%", 9}}};
  for (const auto& [text, level] : table) {
    if (text == op) return level;
  }
  return 0;
}

bool is_keyword(std::string_view word) {
  constexpr std::array<std::string_view, 18> keywords = {
      "aligned", "break",  "const",    "continue", "do",      "else", "for",      "if",  "int",
      "peek",    "struct", "template", "then",     "typedef", "uint", "unsigned", "var", "while"};
  return std::ranges::contains(keywords, word);
}

template <class... Operands>
ast::Expr node(ExprKind kind, const Location& at, std::string text, Operands... operands) {
  ast::Expr expr{.kind = kind, .at = at, .text = std::move(text)};
  (expr.operands.push_back(std::move(operands)), ...);
  return expr;
}

}  // namespace

ExpressionParser::ExpressionParser(std::vector<Token> tokens, const Location& end)
    : tokens_(std::move(tokens)) {
  tokens_.push_back({.at = end});
}

const Token& ExpressionParser::peek(std::size_t ahead) const {
  return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
}

const Token& ExpressionParser::take() {
  const Token& token = peek();
  if (!at_end()) ++next_;
  return token;
}

bool ExpressionParser::accept(std::string_view text) {
  if (!peek().is(text)) return false;
  take();
  return true;
}

void ExpressionParser::expect(std::string_view text) {
  if (!accept(text)) expected(quote(text));
}

void ExpressionParser::expected(const std::string& what) const {
  const std::string found = at_end() ? "the end of the file" : quote(peek().text);
  throw CompileError(peek().at, "expected " + what + ", found " + found);
}

std::string ExpressionParser::identifier() {
  if (peek().kind != Token::Kind::word || is_keyword(peek().text)) expected("a name");
  return take().text;
}

ast::Expr ExpressionParser::expression() {
  const DepthGuard guard(depth, peek().at);
  ast::Expr left = binary(1);
  const Token& op = peek();
  if (accept("?")) {
    ast::Expr yes = expression();
    expect(":");
    return node(ExprKind::operation, op.at, "?", std::move(left), std::move(yes), expression());
  }
  if (at_joined(">", ">=")) {
    next_ += 2;
    return node(ExprKind::assign, op.at, ">>=", std::move(left), expression());
  }
  for (const char* assign : {"=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<="}) {
    if (accept(assign))
      return node(ExprKind::assign, op.at, op.text, std::move(left), expression());
  }
  return left;
}

ast::Expr ExpressionParser::expression_list() {
  const DepthGuard guard(depth, peek().at);
  ast::Expr first = expression();
  const Location at = peek().at;
  if (!accept(",")) return first;
  return node(ExprKind::operation, at, ",", std::move(first), expression_list());
}

bool ExpressionParser::at_joined(std::string_view first, std::string_view second) const {
  return peek().is(first) && peek(1).is(second) && !peek(1).follows_blank;
}

bool ExpressionParser::at_integer_type() const {
  return peek().is("unsigned") || peek().is("uint") || peek().is("int") ||
         (peek().is("signed") && peek(1).is("int"));
}

ast::Expr ExpressionParser::binary(int loosest) {
  ast::Expr left = unary();
  std::deque<DepthGuard> chain;  // A long chain makes a deep tree for the later stages.
  while (peek().kind == Token::Kind::symbol && !at_joined(">", ">=")) {
    const bool shift_right = at_joined(">", ">");
    const std::string op = shift_right ? ">>" : peek().text;
    if (precedence(op) < loosest) break;
    const Location at = take().at;
    if (shift_right) take();
    chain.emplace_back(depth, at);
    ast::Expr right = binary(precedence(op) + 1);
    left = node(ExprKind::operation, at, op, std::move(left), std::move(right));
  }
  return left;
}

ast::Expr ExpressionParser::unary() {
  const Token& op = peek();
  const DepthGuard guard(depth, op.at);
  if (accept("+")) return unary();
  if (accept("-") || accept("!") || accept("~")) {
    return node(ExprKind::operation, op.at, op.text, unary());
  }
  if (accept("++") || accept("--")) {
    ast::Expr increment = node(ExprKind::increment, op.at, op.text, unary());
    increment.number = 1;
    return increment;
  }
  ast::Expr base = postfix();
  const Location at = peek().at;
  return accept("^") ? node(ExprKind::operation, at, "^", std::move(base), unary()) : base;
}

ast::Expr ExpressionParser::postfix() {
  ast::Expr expr = primary();
  for (std::deque<DepthGuard> chain;; chain.emplace_back(depth, expr.at)) {
    const Token& op = peek();
    if (accept(".")) {
      const Location at = peek().at;
      expr = node(ExprKind::member, at, identifier(), std::move(expr));
    } else if (accept("[")) {
      ast::Expr index = expression();
      expect("]");
      expr = node(ExprKind::index, op.at, "", std::move(expr), std::move(index));
    } else if (accept("++") || accept("--")) {
      expr = node(ExprKind::increment, op.at, op.text, std::move(expr));
    } else {
      return expr;
    }
  }
}

ast::Expr ExpressionParser::primary() {
  ast::Expr expr{.at = peek().at};
  if (peek().kind == Token::Kind::number) {
    expr.text = peek().high_bytes;
    expr.number = take().number;
  } else if (peek().kind == Token::Kind::string) {
    expr.kind = ExprKind::string;
    while (peek().kind == Token::Kind::string) expr.text += take().text;
  } else if (peek().is("<") && (peek(1).kind == Token::Kind::string || peek(2).is(">"))) {
    expr.kind = ExprKind::string;
    expr.text = uri();
  } else if (accept("(")) {
    expr = expression_list();
    expect(")");
  } else if (accept("{")) {
    expr.kind = ExprKind::list;
    expr.operands = expressions_until("}");
  } else if (peek().kind == Token::Kind::word) {
    expr.text = identifier();
    expr.kind = accept("(") ? ExprKind::call : ExprKind::name;
    if (expr.kind == ExprKind::call) expr.operands = expressions_until(")");
  } else {
    expected("an expression");
  }
  return expr;
}

/// `<prefix>/rest`, as in 7.6.3. The prefix is a macro for a string, or one from Table 7.1.
std::string ExpressionParser::uri() {
  expect("<");
  const Token& prefix = take();
  std::string text = prefix.is("bpx")      ? "http://mdaif.org/bpx/1.0"
                     : prefix.is("bpxext") ? "http://mdaif.org/bpx/1.0/extension"
                                           : prefix.text;
  if (prefix.kind != Token::Kind::string && text == prefix.text) {
    throw CompileError(prefix.at, quote(prefix.text) + " is not a macro for a string");
  }
  while (peek().kind == Token::Kind::string) text += take().text;
  expect(">");
  while (!at_end() && !peek().follows_blank && !peek().is(";") && !peek().is(",") &&
         !peek().is(")") && !peek().is("}")) {
    text += take().text;
  }
  return text;
}

std::vector<ast::Expr> ExpressionParser::dimensions() {
  std::vector<ast::Expr> list;
  for (std::deque<DepthGuard> chain; accept("["); chain.emplace_back(depth, peek().at)) {
    list.push_back(expression());
    expect("]");
  }
  return list;
}

std::vector<ast::Expr> ExpressionParser::expressions_until(std::string_view close) {
  std::vector<ast::Expr> list;
  while (!accept(close)) {
    list.push_back(expression());
    if (!peek().is(close)) expect(",");
  }
  return list;
}

ast::Type ExpressionParser::type() {
  using Kind = ast::Type::Kind;
  const DepthGuard guard(depth, peek().at);
  ast::Type result{.at = peek().at};
  if (at_integer_type()) {
    accept("signed");
    result.kind = peek().is("int") ? Kind::signed_integer : Kind::unsigned_integer;
    if (take().is("unsigned")) accept("int");
    if (accept("(")) {
      result.expr = expression();
      expect(")");
    }
    return result;
  }
  result.name = identifier();
  if (!accept("<")) return result;
  do {
    const Token& next = peek(1);
    const bool is_name = peek().kind == Token::Kind::word &&
                         (next.is(",") || next.is(">") || next.is("<") || next.is("["));
    if (at_integer_type() || is_name) {
      result.arguments.push_back(type());
      result.arguments.back().dimensions = dimensions();
    } else {
      result.arguments.push_back(
          {.kind = Kind::value, .at = peek().at, .expr = binary(additive_precedence)});
    }
  } while (accept(","));
  expect(">");
  return result;
}

}  // namespace sslc
