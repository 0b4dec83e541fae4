// A player: MDA on standard input, and interleaved stereo floats on standard output.
//
//     ./encoder | ./player | ffplay -f f32le -ar 48000 -ac 2 -
#include <array>
#include <cstdio>
#include <mda/render.hpp>

struct Complaints : mda::DiagnosticSink {
  void report(const mda::Diagnostic& diagnostic) noexcept override {
    std::fprintf(stderr, "%s\n", mda::to_string(diagnostic).c_str());
    has_errors = has_errors || diagnostic.rule.severity == mda::Severity::error;
  }
  bool has_errors = false;
};

int main() {
  constexpr std::size_t block = 128;
  Complaints complaints;
  mda::Player player(*mda::built_in_layout("stereo"), {.diagnostics = &complaints});
  std::array<std::byte, 1500> bytes{};
  std::array<float, block> left{};
  std::array<float, block> right{};
  const std::array<float*, 2> outputs = {left.data(), right.data()};

  for (std::size_t size = 1; size != 0;) {
    size = std::fread(bytes.data(), 1, bytes.size(), stdin);
    size != 0 ? player.push({bytes.data(), size}) : player.finish();
    // A short read means that the player has used up the bytes.
    for (std::size_t count = block; count == block;) {
      count = player.read(outputs, block);
      for (std::size_t n = 0; n < count; ++n) {
        const std::array<float, 2> pair = {left[n], right[n]};
        std::fwrite(pair.data(), sizeof(float), pair.size(), stdout);
      }
    }
  }
  return complaints.has_errors ? 1 : 0;
}
