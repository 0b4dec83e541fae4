#include "macros.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <span>

namespace sslc {
namespace {

using Tokens = std::span<const Token>;

struct Macro {
  std::optional<std::vector<std::string>> parameters;
  std::vector<Token> body;
};

bool is_line_end(const Token& token) {
  return token.kind == Token::Kind::line_end;
}

class MacroExpander {
 public:
  /// Records the definitions, and returns all other tokens.
  std::vector<Token> collect(Tokens tokens) {
    std::vector<Token> rest;
    for (auto line = tokens.begin(); line != tokens.end();) {
      auto end = std::find_if(line, tokens.end(), is_line_end);
      if (line->is("#")) {
        Macro& macro = define({line, end + 1});
        // Fragment 6.4 starts a body on the next line, with no backslash before it.
        if (macro.parameters && macro.body.empty() && end + 1 != tokens.end() && end[1].is("(")) {
          line = end + 1;
          end = std::find_if(line, tokens.end(), is_line_end);
          macro.body.assign(line, end);
        }
      } else {
        rest.insert(rest.end(), line, end);
      }
      line = end + 1;
    }
    return rest;
  }

  void expand(Tokens tokens, std::vector<Token>& out) {
    while (!tokens.empty()) {
      const Token& token = tokens.front();
      tokens = tokens.subspan(1);
      const auto found = token.kind == Token::Kind::word ? macros_.find(token.text) : macros_.end();
      const bool has_arguments = !tokens.empty() && tokens[0].is("(");
      if (found == macros_.end() || (found->second.parameters && !has_arguments)) {
        out.push_back(token);
        continue;
      }
      if (depth_ == max_depth) {
        throw CompileError(token.at, "macro " + quote(token.text) + " expands without end");
      }
      ++depth_;
      expand(substitute(found->second, token, tokens), out);
      --depth_;
    }
  }

 private:
  static constexpr int max_depth = 64;
  static constexpr std::size_t max_produced = 200'000;

  /// `line` includes its line end, which stops every scan below.
  Macro& define(Tokens line) {
    if (!line[1].is("define")) throw CompileError(line[1].at, "expected 'define' after '#'");
    const Token& name = line[2];
    if (name.kind != Token::Kind::word) throw CompileError(name.at, "expected the macro's name");
    Macro macro;
    std::size_t next = 3;
    if (line[next].is("(") && !line[next].follows_blank) {
      macro.parameters.emplace();
      for (++next; !line[next].is(")"); next += line[next + 1].is(",") ? 2 : 1) {
        if (line[next].kind != Token::Kind::word) {
          throw CompileError(line[next].at, "expected a parameter's name or ')'");
        }
        macro.parameters->push_back(line[next].text);
      }
      ++next;
    }
    macro.body.assign(line.begin() + static_cast<std::ptrdiff_t>(next), line.end() - 1);
    const auto [entry, is_new] = macros_.emplace(name.text, std::move(macro));
    if (!is_new) throw CompileError(name.at, "macro " + quote(name.text) + " is defined twice");
    return entry->second;
  }

  static std::vector<std::vector<Token>> take_arguments(const Token& use, Tokens& tokens) {
    std::vector<std::vector<Token>> arguments(1);
    int depth = 0;
    for (std::size_t i = 1; i < tokens.size(); ++i) {
      const Token& token = tokens[i];
      if (depth == 0 && token.is(")")) {
        if (i == 1) arguments.clear();
        tokens = tokens.subspan(i + 1);
        return arguments;
      }
      depth += token.is("(") || token.is("{") ? 1 : token.is(")") || token.is("}") ? -1 : 0;
      if (depth == 0 && token.is(",")) {
        arguments.emplace_back();
      } else {
        arguments.back().push_back(token);
      }
    }
    throw CompileError(use.at, "the arguments of " + quote(use.text) + " never end");
  }

  std::vector<Token> substitute(const Macro& macro, const Token& use, Tokens& following) {
    const std::vector<std::string> names = macro.parameters.value_or(std::vector<std::string>{});
    std::vector<std::vector<Token>> arguments;
    if (macro.parameters) arguments = take_arguments(use, following);
    if (arguments.size() != names.size()) {
      throw CompileError(use.at, "macro " + quote(use.text) + " takes " +
                                     std::to_string(names.size()) + " argument(s)");
    }
    std::vector<Token> result;
    for (const Token& token : macro.body) {
      const auto name = std::find(names.begin(), names.end(), token.text);
      const Tokens replacement = token.kind == Token::Kind::word && name != names.end()
                                     ? Tokens(arguments[name - names.begin()])
                                     : Tokens(&token, 1);
      produced_ += replacement.size() + 1;
      if (produced_ > max_produced) throw CompileError(use.at, "macros expand to too much text");
      result.insert(result.end(), replacement.begin(), replacement.end());
    }
    return result;
  }

  std::map<std::string, Macro> macros_;
  int depth_ = 0;
  std::size_t produced_ = 0;
};

}  // namespace

std::vector<Token> expand_macros(const std::vector<Token>& tokens) {
  MacroExpander expander;
  const std::vector<Token> rest = expander.collect(tokens);
  std::vector<Token> expanded;
  expander.expand(rest, expanded);
  return expanded;
}

}  // namespace sslc
