#include "compiler.hpp"

#include "emit.hpp"
#include "lexer.hpp"
#include "macros.hpp"
#include "parser.hpp"
#include "resolver.hpp"

namespace sslc {

Output compile(const std::vector<Source>& sources, const Options& options) {
  std::vector<Token> tokens;
  Location end;
  for (const Source& source : sources) {
    const std::vector<Token> more = tokenize(source.name, source.text);
    tokens.insert(tokens.end(), more.begin(), more.end());
    end = more.back().at;
  }
  const Grammar grammar = parse(expand_macros(tokens), end);
  const Program program = resolve(grammar);
  return {emit_types(program, options), emit_reader(program, options),
          emit_writer(program, options)};
}

}  // namespace sslc
