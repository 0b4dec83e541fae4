// Decode and render: the output has the stream's length, and is finite.
#include <cmath>

#include "harness.hpp"
#include "support/rendering.hpp"
#include "support/streams.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  static std::vector<Renderer> renderers = [] {
    std::vector<Renderer> all;
    for (const char* name : {"stereo", "5.1", "3+7+0", "ambix2"})
      all.emplace_back(*built_in_layout(name), RenderSettings{.limits = fuzz::limits});
    return all;
  }();
  Renderer& renderer = renderers[size % renderers.size()];
  renderer.reset();
  renderer.select(static_cast<std::uint32_t>(size % 7));
  const bool listens = size % 3 == 0;
  renderer.set_dialog_gain({listens ? 6.0F : 0.0F});
  renderer.set_target_loudness(listens ? std::optional(-23.0F) : std::nullopt);
  renderer.use_stream_dialog_gain(size % 5 == 0);
  renderer.use_stream_target_loudness(size % 5 == 0);
  renderer.set_drc_profile(listens ? "night" : "");
  renderer.adjust(100, listens ? Adjustment{{200}, {100}, {-50}, {50}, {9}} : Adjustment{});

  const test::Stream stream = fuzz::with_good_crcs(data, size);
  Decoder decoder({fuzz::limits});
  decoder.push(stream);
  decoder.finish();
  std::size_t total = 0;
  for (Decoder::Step step{}; total < 20000 && (step = decoder.next()) != Decoder::Step::end;) {
    if (step != Decoder::Step::frame) continue;
    const std::size_t duration = decoder.frame().duration;
    test::Outputs out(renderer.channel_count(), duration + 1);
    for (std::vector<float>& channel : out.samples) std::fill(channel.begin(), channel.end(), NAN);
    renderer.render(decoder.frame(), out.pointers);
    for (const std::vector<float>& channel : out.samples) {
      fuzz::require(
          std::all_of(channel.begin(), channel.end() - 1, [](float x) { return std::isfinite(x); }),
          "every sample is written, and finite");
      fuzz::require(std::isnan(channel.back()), "nothing is written past the frame");
    }
    total += duration;
  }
  return 0;
}
