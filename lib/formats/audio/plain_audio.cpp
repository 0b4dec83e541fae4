#include "formats/audio/plain_audio.hpp"

#include "flow/timeline/beds.hpp"

namespace mda {
namespace {

Part audio_part(const InputFile& file, const AudioFormat& format, const ReadSettings& how,
                bool is_alone, Timeline& timeline) {
  if (format.length == 0U) refuse(file.name(), "the file holds no audio");
  const std::size_t take = add_take(timeline, file, format, 0);
  if (how.hoa_normalization || (format.is_b_format && !how.layout)) {
    const std::string_view normalization =
        how.hoa_normalization ? timeline.arena->copy_text(*how.hoa_normalization) : uri::fuma;
    const std::vector<std::int16_t> numbers = usual_hoa_channels(format.channels, normalization);
    if (numbers.empty()) {
      refuse(
          file.name(),
          fmt::format("{} are no full set of Ambisonics (4, 9, 16 and so on; for FuMa, at most 16)",
                      counted(format.channels, "channel")));
    }
    return hoa_part(numbers, normalization, take, timeline);
  }
  const std::optional<BedLayout> named =
      how.layout ? std::optional(bed_called(*how.layout, "--layout", Failure::bad_usage))
                 : std::nullopt;
  if (named && named->channels.size() == format.channels) return bed_part(*named, take, timeline);
  if (format.channels == 1 && (!named || !is_alone))
    return {.entity = {0, Object{}}, .track = Track{take, 0}};
  if (named) {
    refuse(file.name(),
           fmt::format("the file has {}, but layout {} has {}", counted(format.channels, "channel"),
                       shown(*how.layout), named->channels.size()));
  }
  return bed_part(bed_for(format, file.name(), "--layout NAME, or --hoa for Ambisonics, to mdaenc"),
                  take, timeline);
}

}  // namespace

bool is_audio(const InputFile& file) {
  if (looks_like_audio(file)) return true;
  try {
    return AudioFile(file).format().channels != 0;
  } catch (const FileError& error) {
    if (error.kind() != Failure::bad_input) throw;
    return false;
  }
}

Timeline import_audio(const std::vector<InputFile>& files, const ReadSettings& how,
                      const ImportChoices& choices) {
  std::vector<AudioFormat> formats;
  formats.reserve(files.size());
  for (const InputFile& file : files) formats.push_back(AudioFile(file).format());
  Timeline timeline{.name = files[0].name(), .pcm = pcm_for(formats, choices)};
  for (std::size_t i = 0; i < files.size(); ++i)
    timeline.parts.push_back(audio_part(files[i], formats[i], how, files.size() == 1, timeline));
  finish_timeline(timeline);
  return timeline;
}

}  // namespace mda
