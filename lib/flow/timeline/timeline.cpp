#include "flow/timeline/timeline.hpp"

#include <algorithm>
#include <set>

#include "audio/audio_metadata.hpp"
#include "model/edit.hpp"

namespace mda {
namespace {

void give_ids(std::vector<Part>& parts) {
  std::set<std::uint32_t> taken;
  for_each_part(parts, [&taken](const Part& part) {
    if (part.has_id) taken.insert(part.entity.id);
  });
  std::uint32_t next = 1;
  for_each_part(parts, [&](Part& part) {
    if (part.has_id) return;
    while (taken.contains(next)) ++next;
    part.entity.id = next++;
  });
}

void pad_members(Part& choice) {
  Interval span{for_ever, 0};
  for_each_part(choice.members, [&span](const Part& part) {
    if (part.end) span = {std::min(span.begin, part.start), std::max(span.end, *part.end)};
  });
  for_each_part(choice.members, [&span](Part& part) {
    if (!part.end) return;
    part.heard = part.heard.value_or(Interval{part.start, *part.end});
    part.start = span.begin;
    part.end = span.end;
  });
}

}  // namespace

PcmFormat pcm_for(const std::vector<AudioFormat>& formats, const ImportChoices& choices) {
  PcmFormat pcm;
  for (const AudioFormat& format : formats) {
    if (format.sample_rate > 72000) pcm.sample_rate = 96000;
    if (format.integer_bits > 24) pcm.encoding = Encoding::pcm32;
  }
  pcm.encoding = choices.encoding.value_or(pcm.encoding);
  return pcm;
}

std::size_t add_take(Timeline& timeline, const InputFile& file, const AudioFormat& format,
                     std::uint64_t start, std::uint64_t first) {
  Take take{[file, first](PcmFormat pcm, std::uint64_t elapsed, Log& log) {
              return open_audio(file, first + elapsed, pcm, log);
            },
            format.channels, start};
  if (const auto length = length_at(format, timeline.pcm.sample_rate))
    take.length = *length - std::min(first, *length);
  timeline.can_play_twice = timeline.can_play_twice && file.size();
  timeline.takes.push_back(std::move(take));
  return timeline.takes.size() - 1;
}

std::uint64_t start_time_of(const InputFile& file, const AudioFormat& format, Timeline& timeline) {
  const double seconds = static_cast<double>(time_reference_of(file)) / format.sample_rate;
  if (seconds < latest_time_reference) return to_samples(seconds, timeline.pcm.sample_rate);
  timeline.warn(file.name() +
                ": its time reference is negative or over 100 hours, and was ignored");
  return 0;
}

void set_name(Entity& entity, std::string_view name, Arena& arena) {
  if (!name.empty())
    entity.extensions =
        with_extension(entity.extensions, NameExtension{arena.copy_text(name)}, arena);
}

void finish_timeline(Timeline& timeline) {
  give_ids(timeline.parts);
  for_each_part(timeline.parts, [&timeline](Part& part) {
    const Take* take = part.track ? &timeline.takes[part.track->take] : nullptr;
    if (!part.end && take != nullptr && take->length) part.end = take->start + *take->length;
  });
  for_each_part(timeline.parts, [](Part& part) {
    if (std::holds_alternative<Switch>(part.entity.body)) pad_members(part);
  });
}

}  // namespace mda
