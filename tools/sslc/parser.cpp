#include "parser.hpp"

#include <utility>

#include "expression_parser.hpp"

namespace sslc {
namespace {

using StmtKind = ast::Stmt::Kind;

class Parser : ExpressionParser {
 public:
  using ExpressionParser::ExpressionParser;

  Grammar grammar() {
    Grammar result;
    while (!at_end()) {
      if (accept(";")) continue;
      if (peek().is("const")) {
        result.constants.push_back(statement());
      } else if (accept("typedef")) {
        ast::Type aliased = type();
        result.typedefs.push_back({peek().at, identifier(), std::move(aliased)});
        expect(";");
      } else {
        result.structs.push_back(structure());
      }
    }
    return result;
  }

 private:
  std::vector<ast::Annotation> annotations() {
    std::vector<ast::Annotation> list;
    while (peek().is("@")) {
      ast::Annotation annotation{.at = take().at, .name = identifier()};
      annotation.argument = parenthesised();
      list.push_back(std::move(annotation));
    }
    return list;
  }

  ast::Expr parenthesised() {
    expect("(");
    ast::Expr expr = expression();
    expect(")");
    return expr;
  }

  ast::Struct structure() {
    ast::Struct result;
    for (ast::Annotation& annotation : annotations()) {
      if (annotation.name != "size") throw CompileError(annotation.at, "a struct takes only @size");
      result.size = std::move(annotation.argument);
    }
    while (!accept("struct")) {
      if (accept("aligned")) {
        result.aligned = true;
      } else if (accept("abstract")) {
        result.abstract = true;
      } else if (accept("template")) {
        result.parameters = parameters();
      } else {
        expected("'struct', 'typedef' or 'const'");
      }
    }
    result.at = peek().at;
    result.name = identifier();
    if (accept("<")) {  // As in GroupParameterType<BED>, where the tag is part of the name.
      result.name += "<" + identifier() + ">";
      expect(">");
    }
    if (accept(":")) result.base = type();
    if (!peek().is("{")) expected("'{'");
    result.body = body();
    return result;
  }

  std::vector<ast::Parameter> parameters() {
    std::vector<ast::Parameter> list;
    expect("<");
    do {
      const bool is_type = accept("class");
      if (!is_type && !accept("int")) expected("'class' or 'int'");
      list.push_back({identifier(), is_type});
    } while (accept(","));
    expect(">");
    return list;
  }

  /// A block in braces, or a single statement.
  std::vector<ast::Stmt> body() {
    std::vector<ast::Stmt> list;
    if (!accept("{")) {
      list.push_back(statement());
      return list;
    }
    while (!accept("}")) {
      if (at_end()) expected("'}'");
      if (!accept(";")) list.push_back(statement());
    }
    return list;
  }

  ast::Stmt statement() {
    const DepthGuard guard(depth, peek().at);
    ast::Stmt stmt{.annotations = annotations()};
    stmt.at = peek().at;
    if (peek().is("{")) {
      stmt.body = body();
    } else if (accept("if")) {
      stmt.kind = StmtKind::branch;
      stmt.expr = parenthesised();
      accept("then");
      stmt.body = body();
      if (accept("else")) stmt.otherwise = body();
    } else if (accept("while")) {
      stmt.kind = StmtKind::loop;
      stmt.expr = parenthesised();
      stmt.body = body();
    } else if (accept("for")) {
      return for_loop(std::move(stmt));
    } else {
      simple_statement(stmt);
      expect(";");
    }
    return stmt;
  }

  /// A statement that ends in a semicolon.
  void simple_statement(ast::Stmt& stmt) {
    if (accept("do")) {
      stmt.kind = StmtKind::loop;
      stmt.test_last = true;
      stmt.body = body();
      expect("while");
      stmt.expr = parenthesised();
    } else if (peek().is("break") || peek().is("continue")) {
      stmt.kind = take().is("break") ? StmtKind::exit : StmtKind::next;
    } else if (peek().is("var") || peek().is("const")) {
      stmt.kind = take().is("var") ? StmtKind::variable : StmtKind::constant;
      declaration(stmt);
    } else if (peek().is("peek") || peek().is("aligned") || starts_with_type()) {
      stmt.kind = StmtKind::field;
      stmt.peek = accept("peek");
      stmt.aligned = accept("aligned");
      if (!starts_with_type()) expected("a type and a name");
      declaration(stmt);
    } else {
      stmt.kind = StmtKind::expression;
      stmt.expr = expression();
    }
  }

  [[nodiscard]] bool starts_with_type() const {
    return peek().is("int") || peek().is("uint") ||
           (peek().kind == Token::Kind::word &&
            (peek(1).kind == Token::Kind::word || peek(1).is("<")));
  }

  void declaration(ast::Stmt& stmt) {
    if (starts_with_type()) stmt.type = type();
    stmt.at = peek().at;
    stmt.name = identifier();
    while (!stmt.open_ended && accept("[")) {
      if (stmt.dimensions.empty() && peek().is("]")) {
        stmt.open_ended = true;
      } else {
        stmt.dimensions.push_back(expression());
      }
      expect("]");
    }
    if (accept("=")) stmt.expr = expression();
  }

  /// Becomes a block that holds the first statement and the loop.
  ast::Stmt for_loop(ast::Stmt loop) {
    ast::Stmt block{.at = loop.at};
    loop.kind = StmtKind::loop;
    expect("(");
    if (!accept(";")) block.body.push_back(statement());
    loop.expr = peek().is(";") ? ast::Expr{.at = peek().at, .number = 1} : expression();
    expect(";");
    if (!peek().is(")")) loop.step = expression();
    expect(")");
    loop.body = body();
    block.body.push_back(std::move(loop));
    return block;
  }
};

}  // namespace

Grammar parse(std::vector<Token> tokens, const Location& end) {
  return Parser(std::move(tokens), end).grammar();
}

}  // namespace sslc
