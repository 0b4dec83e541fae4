// Any text either compiles or gets an error with its place.
#include "compiler.hpp"
#include "harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const sslc::Output output = sslc::compile({{"fuzz.ssl", {data, data + size}}}, {});
    mda::fuzz::require(output.writer.ends_with("}  // namespace\n"), "the output is whole");
  } catch (const sslc::CompileError& error) {
    mda::fuzz::require(std::string_view(error.what()).starts_with("fuzz.ssl:"),
                       "an error has its place");
  }
  return 0;
}
