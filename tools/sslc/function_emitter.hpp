// Variables, branches and loops, which a generated reader and writer run alike.
#pragma once

#include <span>
#include <string>
#include <utility>

#include "cpp_text.hpp"
#include "ir.hpp"

namespace sslc {

/// Whether the struct's function should be inlined: it spells a value, or holds only a few such.
[[nodiscard]] bool is_tiny(const Record& record);

/// The end of a function's parameters: those for what a template is given at run time.
std::string extra_parameters(const Record& record);

class FunctionEmitter {
 public:
  /// `stream` is the name of the reader or the writer in the generated function.
  FunctionEmitter(CodeWriter& code_writer, const Record& emitted, std::string stream)
      : code(code_writer), record(emitted), stream_(std::move(stream)) {}
  virtual ~FunctionEmitter() = default;

 protected:
  /// Returns false to leave the statement to the code that both directions share.
  virtual bool emit_own(const Stmt& stmt) = 0;

  /// Whether this direction has what the expression needs.
  [[nodiscard]] virtual bool can_evaluate(const Expr& expr) const = 0;

  void emit_statements(std::span<const Stmt> body);
  /// The statements before the first payload; all of them if there is none.
  [[nodiscard]] static std::span<const Stmt> header_of(std::span<const Stmt> body);

  [[nodiscard]] std::string expression(const Expr& expr) const;
  [[nodiscard]] std::string name_of(const Symbol& field) const;
  /// The condition that the statement's field equals the value.
  [[nodiscard]] std::string has_value(const Stmt& stmt, const Expr& value) const;
  /// The call that reads or writes one element of the field: VERB_Type(stream, name, value).
  [[nodiscard]] std::string transfer(const std::string& verb, const Stmt& field,
                                     const std::string& value) const;

  CodeWriter& code;
  const Record& record;

 private:
  void emit_shared(const Stmt& stmt);
  void emit_declaration(const Stmt& stmt);
  void emit_branch(const Stmt& stmt);
  void emit_loop(const Stmt& stmt);

  std::string stream_;
};

}  // namespace sslc
