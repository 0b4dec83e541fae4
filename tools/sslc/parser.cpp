#include "parser.hpp"

#include <utility>

#include "expression_parser.hpp"

namespace sslc {
namespace {

using StmtKind = ast::Stmt::Kind;

class Parser : ExpressionParser {
 public:
  using ExpressionParser::ExpressionParser;

  Grammar grammar() && {
    while (!at_end()) {
      if (accept(";")) continue;
      if (peek().is("const") || peek().is("var")) {
        for (ast::Stmt& stmt : statement().body) grammar_.constants.push_back(std::move(stmt));
      } else if (peek().is("typedef")) {
        ast::Stmt alias = statement();
        grammar_.typedefs.push_back({alias.at, alias.name, std::move(*alias.type)});
      } else {
        structure();
      }
    }
    return std::move(grammar_);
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
    ast::Expr expr = expression_list();
    expect(")");
    return expr;
  }

  /// Adds it to the grammar, even if it stands inside another.
  void structure() {
    ast::Struct result;
    while (!accept("struct")) {
      if (peek().is("@")) {
        for (ast::Annotation& annotation : annotations()) {
          if (annotation.name != "size" || result.size) {
            throw CompileError(annotation.at, "a struct takes only one @size");
          }
          result.size = std::move(annotation.argument);
        }
      } else if (accept("aligned")) {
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
    if (accept(";")) return;  // C needs a name declared before its use. This language does not.
    if (accept(":")) result.base = type();
    if (!peek().is("{")) expected("'{'");
    result.body = body();
    grammar_.structs.push_back(std::move(result));
  }

  [[nodiscard]] bool at_structure() const {
    const std::size_t first = peek().is("aligned") ? 1 : 0;
    return peek(first).is("struct") || peek(first).is("template") ||
           (peek().is("@") && peek(1).is("size"));
  }

  std::vector<ast::Parameter> parameters() {
    std::vector<ast::Parameter> list;
    expect("<");
    do {
      using Kind = ast::Parameter::Kind;
      Kind kind = Kind::either;
      if (accept("class") || accept("typename")) {
        kind = Kind::type;
      } else if (starts_with_type()) {
        kind = Kind::number;
        type();
      }
      list.push_back({identifier(), kind});
    } while (accept(","));
    expect(">");
    return list;
  }

  /// A block in braces, or a single statement.
  std::vector<ast::Stmt> body() {
    std::vector<ast::Stmt> list;
    if (!accept("{")) {
      if (!accept(";")) list.push_back(statement());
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
    if (at_structure()) {
      structure();
      return {.kind = StmtKind::sequence};
    }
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
      declarations(stmt);
    } else if (accept("typedef")) {
      stmt.kind = StmtKind::alias;
      stmt.type = type();
      stmt.at = peek().at;
      stmt.name = identifier();
      stmt.type->dimensions = dimensions();
    } else if (peek().is("peek") || peek().is("aligned") || starts_with_type()) {
      stmt.kind = StmtKind::field;
      stmt.peek = accept("peek");
      stmt.aligned = accept("aligned");
      stmt.peek = stmt.peek || accept("peek");
      if (!starts_with_type()) expected("a type and a name");
      declarations(stmt);
    } else {
      stmt.kind = StmtKind::expression;
      stmt.expr = expression_list();
    }
  }

  [[nodiscard]] bool starts_with_type() const {
    return at_integer_type() || (peek().kind == Token::Kind::word &&
                                 (peek(1).kind == Token::Kind::word || peek(1).is("<")));
  }

  /// Turns the statement into a sequence, with a copy of it for each name that is declared.
  void declarations(ast::Stmt& stmt) {
    if (starts_with_type()) stmt.type = type();
    ast::Stmt sequence{.kind = StmtKind::sequence, .at = stmt.at};
    do {
      ast::Stmt& one = sequence.body.emplace_back(stmt);
      one.at = peek().at;
      one.name = identifier();
      one.open_ended = peek(1).is("]") && accept("[") && accept("]");
      one.dimensions = dimensions();
      if (accept("=")) one.expr = expression();
      // 7.6.3.1 leaves the end of a URI to the structs that derive from it.
      const bool is_string = one.expr && one.expr->kind == ast::Expr::Kind::string;
      if (one.kind == StmtKind::field && is_string && one.expr->text.ends_with("/...")) {
        one.expr.reset();
      }
    } while (accept(","));
    stmt = std::move(sequence);
  }

  /// Becomes a block that holds the first statement and the loop.
  ast::Stmt for_loop(ast::Stmt loop) {
    ast::Stmt block{.at = loop.at};
    loop.kind = StmtKind::loop;
    expect("(");
    if (!accept(";")) {
      // `for (int i = 0;` has no width, and so cannot be a field.
      for (ast::Stmt& first : block.body.emplace_back(statement()).body) {
        const bool is_integer = first.type && first.type->kind != ast::Type::Kind::named;
        if (first.kind == StmtKind::field && is_integer && !first.type->expr) {
          first.kind = StmtKind::variable;
        }
      }
    }
    loop.expr = peek().is(";") ? ast::Expr{.at = peek().at, .number = 1} : expression();
    expect(";");
    if (!peek().is(")")) loop.step = expression_list();
    expect(")");
    loop.body = body();
    block.body.push_back(std::move(loop));
    return block;
  }

  Grammar grammar_;
};

}  // namespace

Grammar parse(std::vector<Token> tokens, const Location& end) {
  return Parser(std::move(tokens), end).grammar();
}

}  // namespace sslc
