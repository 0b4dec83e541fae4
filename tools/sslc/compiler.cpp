#include "compiler.hpp"

#include <algorithm>

#include "emit.hpp"
#include "lexer.hpp"
#include "macros.hpp"
#include "parser.hpp"
#include "resolver.hpp"

namespace sslc {
namespace {

/// 7.6.4.5 uses Pair, and the standard never defines it.
void supply_pair(Grammar& grammar) {
  const auto has_pair = [](const auto& declarations) {
    return std::any_of(declarations.begin(), declarations.end(),
                       [](const auto& declaration) { return declaration.name == "Pair"; });
  };
  if (has_pair(grammar.structs) || has_pair(grammar.typedefs) || has_pair(grammar.constants))
    return;
  const char* text = "template<class A, class B> struct Pair { A first; B second; }";
  grammar.structs.push_back(parse(expand_macros(tokenize("built-in", text)), {}).structs[0]);
}

}  // namespace

Output compile(const std::vector<Source>& sources, const Options& options) {
  std::vector<Token> tokens;
  Location end;
  for (const Source& source : sources) {
    const std::vector<Token> more = tokenize(source.name, source.text);
    tokens.insert(tokens.end(), more.begin(), more.end());
    end = more.back().at;
  }
  Grammar grammar = parse(expand_macros(tokens), end);
  supply_pair(grammar);
  const Program program = resolve(grammar, options.cpp_namespace);
  return {emit_types(program, options), emit_reader(program, options),
          emit_writer(program, options), program.warnings};
}

}  // namespace sslc
