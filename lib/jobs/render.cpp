#include "jobs/render.hpp"

#include <algorithm>
#include <filesystem>

#include "formats/rooms/rooms.hpp"
#include "formats/text/words.hpp"
#include "jobs/adm_render.hpp"
#include "jobs/playback_loudness.hpp"
#include "jobs/stream_renderer.hpp"
#include "mda/formats.hpp"
#include "model/channels.hpp"

namespace mda {
namespace {

Room room_for(const RenderJob& job, const RenderSettings& settings) {
  if (job.sofa && !equal_ignoring_case(job.layout, "binaural"))
    bad_usage("--sofa needs --layout binaural");
  Layout layout = job.sofa ? binaural_layout(*job.sofa) : load_layout(job.layout);
  if (job.speakers && layout_called(job.layout) == nullptr)
    bad_usage("--speakers needs a built-in --layout of loudspeakers, such as 4+5+0");
  if (job.speakers) layout = adapted_to_room(layout, InputFile(*job.speakers));
  try {
    return {layout, settings};
  } catch (const std::invalid_argument& error) {
    refuse(job.speakers ? printable(*job.speakers) : layout.name, error.what());
  }
}

void check_suffix(const std::string& path) {
  constexpr std::string_view others[] = {".aac", ".aif", ".aiff", ".caf", ".flac",
                                         ".m4a", ".mp3", ".ogg",  ".opus"};
  const std::string suffix = lowered(std::filesystem::path(path).extension().string());
  if (std::find(std::begin(others), std::end(others), suffix) != std::end(others))
    bad_usage(printable(path) +
              ": a render is always WAV; for another format, pipe -o - to its encoder");
}

}  // namespace

std::string run(const RenderJob& job, Log& log) {
  check_suffix(job.output.path);
  const InputFile file(job.input);
  if (const auto done = render_with_ear(job, file, log)) return *done;
  const Room room = room_for(job, {});
  RenderedWav wav(job, log);
  with_input_as_stream(job, file, log, [&](const RenderJob& own, const InputFile& mda, Log& to) {
    render_stream(own, mda, room, wav, to, loudness_on_demand(own, mda, room, to));
  });
  return wav.finish(file.name());
}

}  // namespace mda
