// A DiagnosticSink that keeps what it is told.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "mda/diagnostics.hpp"

namespace mda::test {

struct Findings : DiagnosticSink {
  std::vector<std::string> codes;
  std::vector<std::string> lines;
  int errors = 0;

  void report(const Diagnostic& diagnostic) noexcept override {
    codes.emplace_back(diagnostic.rule.code);
    lines.push_back(to_string(diagnostic));
    errors += diagnostic.rule.severity == Severity::error ? 1 : 0;
  }

  bool has(std::string_view code) const { return std::ranges::contains(codes, code); }

  /// Every finding, a line each.
  std::string text() const {
    std::string all;
    for (const std::string& line : lines) all += line + "\n";
    return all;
  }
};

}  // namespace mda::test
