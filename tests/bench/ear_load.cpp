#include "bench/ear_load.hpp"

#include "bench/cinema_load.hpp"
#include "flow/timeline/path.hpp"
#include "processing/ear/ear_renderer.hpp"

namespace mda::bench {

void render_with_ear(benchmark::State& state, std::span<const float> (*audio)()) {
  const std::span<const float> samples = audio();
  const std::size_t length = samples.size() / cinema_objects;
  adm::Document document;
  document.track_count = cinema_objects;
  std::vector<adm::ChannelFormat> channels(cinema_objects);
  const adm::PackFormat pack;
  adm::AllocatedPack allocated{&pack};
  for (std::size_t track = 0; track < cinema_objects; ++track) {
    adm::ChannelFormat& channel = channels[track];
    channel.type = adm::Type::objects;
    channel.details.emplace_back();
    for (std::size_t slice = 0; slice < length / slice_size; ++slice) {
      const Motion at = motion_of({0, cinema_object(track, slice)});
      const double start = static_cast<double>(slice * slice_size) / 48000;
      const double end = static_cast<double>((slice + 1) * slice_size) / 48000;
      channel.blocks.push_back(
          {start,
           slice != 0 ? end : start,
           end,
           {{-at.azimuth, at.elevation, 1}, 2 * at.aperture, 2 * at.aperture}});
    }
    allocated.items.push_back({&channel, &pack, track});
  }
  const adm::Contents contents{nullptr, {{.packs = {allocated}}}};
  const auto read = [samples](std::uint64_t time, const Lanes<float>& tracks) {
    for (std::size_t track = 0; track < cinema_objects; ++track) {
      std::copy_n(&samples[time * cinema_objects + track * frame_size], tracks.count,
                  tracks.channels[track]);
      tracks.sounds[track] = 1;
    }
  };
  for ([[maybe_unused]] auto pass : state) {
    Losses report;
    adm::EarRenderer(document, contents, 48000, *built_in_layout("4+7+0"), {}, report)
        .render({0, length}, read, [](std::uint64_t, Mix& mix) { benchmark::DoNotOptimize(&mix); });
  }
}

}  // namespace mda::bench
