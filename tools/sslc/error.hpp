#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace sslc {

/// `file` views the name in the Source that the text came from.
struct Location {
  std::string_view file;
  int line = 1;
  int column = 1;
};

inline std::string message_at(const Location& at, const char* kind, const std::string& cause) {
  return std::string(at.file) + ":" + std::to_string(at.line) + ":" + std::to_string(at.column) +
         ": " + kind + ": " + cause;
}

class CompileError : public std::runtime_error {
 public:
  CompileError(const Location& at, const std::string& cause)
      : std::runtime_error(message_at(at, "error", cause)) {}
};

/// Bounds recursion, so that no grammar can overflow the compiler's stack.
class DepthGuard {
 public:
  DepthGuard(int& depth, const Location& at) : depth_(depth) {
    if (depth_ >= max_depth) throw CompileError(at, "nested too deeply");
    ++depth_;
  }
  DepthGuard(const DepthGuard&) = delete;
  DepthGuard& operator=(const DepthGuard&) = delete;
  ~DepthGuard() { --depth_; }

  static constexpr int max_depth = 128;

 private:
  int& depth_;
};

inline std::string quote(std::string_view text) {
  return "'" + std::string(text) + "'";
}

}  // namespace sslc
