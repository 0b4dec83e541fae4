// Any text either compiles or gets an error with its place.
#include "compiler.hpp"
#include "harness.hpp"

namespace {

bool has_place(std::string_view message) {
  return message.starts_with("fuzz.ssl:") || message.starts_with("built-in:");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const sslc::Output output = sslc::compile({{"fuzz.ssl", {data, data + size}}}, {});
    mda::fuzz::require(output.writer.ends_with("}  // namespace\n"), "the output is whole");
    for (const std::string& warning : output.warnings) {
      mda::fuzz::require(has_place(warning), "a warning has its place");
    }
  } catch (const sslc::CompileError& error) {
    mda::fuzz::require(has_place(error.what()), "an error has its place");
  }
  return 0;
}
