#include "processing/ear/master_playback.hpp"

#include "formats/adm/document/omissions.hpp"
#include "formats/adm/document/start_time.hpp"
#include "processing/ear/ear_renderer.hpp"
#include "processing/ear/track_reader.hpp"

namespace mda::adm {

void play_master(const InputFile& file, const ReadSettings& settings,
                 const std::vector<std::string>& selections, EarRoom& room, RenderOutput& output,
                 unsigned threads, Log& log) {
  const Master master = read_master(file);
  const AudioFormat& format = master.required_audio();
  Losses losses;
  const Choices choices{settings.programme, settings.skips_unsupported, selections};
  Contents contents = select_contents(*master.document, choices, losses);
  expect_something(*master.document, contents);
  name_omissions(master, choices, contents, losses);
  for (const std::string& note : contents.notes) log.note(file.name() + ": " + note);
  EarRenderer renderer(*master.document, contents, format.sample_rate, room.layout,
                       {.screen = room.screen, .threads = threads}, losses);

  Clock clock;
  clock.set_rate(format.sample_rate);
  const std::uint64_t length = format.length.value_or(0);
  const Interval wanted = overlap(clock.samples_of(settings.range), {0, length});
  if (wanted.is_empty()) refuse_empty_range(file.name());
  output.expect(clock, start_of(master, contents, format.sample_rate, losses) + wanted.begin);
  losses.write_to(log, file.name());

  TrackReader tracks(file, log);
  const auto read = [&tracks](std::uint64_t time, const Lanes<float>& lanes) {
    tracks.read(time, lanes);
  };
  const auto write = [&](std::uint64_t time, Mix& mix) {
    const Interval kept = overlap({time, time + mix.direct.samples()}, wanted);
    if (kept.is_empty()) return;
    output.write(room.route(mix.direct), nullptr, {kept.begin - time, kept.end - time});
    log.progress(kept.end - wanted.begin, wanted.length());
  };
  // The block that holds the end is mixed whole, and so is rounded as in a whole render.
  renderer.render({wanted.begin, std::min(wanted.end + DiffuseFilter::max_block, length)}, read,
                  write);
}

}  // namespace mda::adm
