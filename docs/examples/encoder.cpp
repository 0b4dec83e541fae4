// A live encoder: two seconds of a tone that circles the listener, to standard output.
#include <array>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <mda/live.hpp>

struct ToStandardOutput : mda::FrameSink, mda::DiagnosticSink {
  void write(mda::Bytes frame) noexcept override {
    std::fwrite(frame.data(), 1, frame.size(), stdout);
  }
  void report(const mda::Diagnostic& diagnostic) noexcept override {
    std::cerr << diagnostic.rule.message << '\n';
  }
};

int main() {
  ToStandardOutput output;
  mda::LiveEncoder encoder({.program_uri = "urn:example:on-air",
                            .channels = 1,
                            .frame_rate = {30000, 1001},
                            .limits = {.frame_bytes = 1 << 20,
                                       .metadata_bytes = 1 << 20,
                                       .entities_per_slice = 64,
                                       .preallocate = true},
                            .diagnostics = &output},
                           output);

  const std::array<mda::Extension, 1> name = {mda::NameExtension{"Tone"}};
  std::array<float, 256> block{};
  for (std::uint64_t time = 0; time < 96000; time += block.size()) {
    // From here on nothing allocates, so this could be an audio callback.
    const mda::Degrees azimuth{360.0F * static_cast<float>(time) / 96000};
    const mda::Object tone{.source = {.asset = 0, .gain = mda::Decibels{-12}},
                           .position = mda::Position{azimuth}};
    for (std::size_t n = 0; n < block.size(); ++n)
      block[n] = static_cast<float>(std::sin(0.05 * static_cast<double>(time + n)));
    const std::array<const float*, 1> channels = {block.data()};
    if (!encoder.set(time, {.id = 1, .body = tone, .extensions = name})) return 1;
    if (!encoder.push(channels, block.size())) return 1;
  }
  return encoder.flush() && std::fflush(stdout) == 0 ? 0 : 1;
}
