// A broadcast chain in one process: a 5.1 bed and commentary in two languages go through a network
// that loses a packet, to a listener who chooses the second language. The output is stereo floats.
//
//     ./broadcast | ffplay -f f32le -ar 48000 -ac 2 -
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <mda/live.hpp>
#include <mda/render.hpp>

namespace {

constexpr std::size_t block = 480;
constexpr std::uint64_t second = 48000;
constexpr mda::Limits limits{.frame_bytes = 1 << 20,
                             .metadata_bytes = 1 << 20,
                             .entities_per_slice = 64,
                             .preallocate = true};

struct Log : mda::DiagnosticSink {
  void report(const mda::Diagnostic& diagnostic) noexcept override {
    std::cerr << diagnostic.rule.message << '\n';
  }
};

struct Network : mda::FrameSink {
  explicit Network(mda::LivePlayer& to) : receiver(to) {}
  void write(mda::Bytes frame) noexcept override {
    while (!frame.empty()) {
      const mda::Bytes packet = frame.first(std::min<std::size_t>(frame.size(), 1316));
      if (++packets != 100) receiver.push(packet);
      frame = frame.subspan(packet.size());
    }
  }
  mda::LivePlayer& receiver;
  int packets = 0;
};

}  // namespace

int main() {
  Log log;
  mda::LivePlayer receiver(*mda::built_in_layout("stereo"),
                           {.render = {.limits = limits, .diagnostics = &log}, .latency_ms = 120});
  Network network(receiver);
  mda::LiveEncoder encoder(
      {.program_uri = "urn:example:match", .channels = 8, .limits = limits, .diagnostics = &log},
      network);

  // The bed takes channels 0 to 5, and the ids 10 to 16.
  encoder.set_bed(0, {.id = 10, .layout = "5.1", .name = "Crowd"});
  const mda::Label dialog{mda::uri::dialog};  // A listener's dialogue gain acts only on these.
  const std::array<mda::Entity, 2> languages = {
      mda::Entity{.id = 2, .body = mda::Object{.source = {.asset = 6}, .content_kind = dialog}},
      mda::Entity{.id = 3, .body = mda::Object{.source = {.asset = 7}, .content_kind = dialog}}};
  encoder.ramp_to(second / 2, {.id = 1, .body = mda::Switch{languages}}, second / 10);
  encoder.set_gain(second / 2, 10, mda::Decibels{-6}, second / 2);
  encoder.fade_out(3 * second, 1, second / 2);

  std::array<std::array<float, block>, 8> in{};
  std::array<const float*, 8> inputs{};
  std::array<float, block> left{};
  std::array<float, block> right{};
  for (std::uint64_t time = 0; time < 4 * second; time += block) {
    for (std::size_t channel = 0; channel < in.size(); ++channel) {
      for (std::size_t n = 0; n < block; ++n) {
        const double phase = 0.01 * static_cast<double>((channel + 2) * (time + n));
        in[channel][n] = static_cast<float>(0.1 * std::sin(phase));
      }
      inputs[channel] = in[channel].data();
    }
    if (!encoder.push(inputs, block)) return 1;

    if (time == 2 * second) receiver.renderer().select(3);
    receiver.read(std::array{left.data(), right.data()}, block);
    for (std::size_t n = 0; n < block; ++n) {
      const std::array<float, 2> pair = {left[n], right[n]};
      std::fwrite(pair.data(), sizeof(float), pair.size(), stdout);
    }
  }
  return std::fflush(stdout) == 0 ? 0 : 1;
}
