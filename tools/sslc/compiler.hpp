// sslc: from the Structured Specification Language (ETSI TS 103 223, Annex A) to C++.
//
// The stages are lexer, macros, parser, resolver, then the emitters. For each struct the resolver
// runs the record builder, working_copies, regions and roles.
// docs/ssl.md describes the language and what is generated.
#pragma once

#include <string>
#include <vector>

#include "error.hpp"

namespace sslc {

struct Source {
  std::string name;
  std::string text;
};

struct Options {
  std::string name = "syntax";  ///< The output files are NAME_types.hpp and so on.
  std::string cpp_namespace = "syntax";
  std::vector<std::string> includes;  ///< Headers that declare the @checksum functions.
};

struct Output {
  std::string types;
  std::string reader;
  std::string writer;
  std::vector<std::string> warnings;  ///< Each with its file, line and column.
};

/// Compiles the sources as one grammar. Throws CompileError.
Output compile(const std::vector<Source>& sources, const Options& options);

}  // namespace sslc
