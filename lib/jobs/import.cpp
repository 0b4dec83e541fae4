#include "jobs/import.hpp"

#include <algorithm>

#include "formats/dump/dump.hpp"
#include "formats/scene/scene.hpp"
#include "formats/stream/padding.hpp"
#include "formats/stream/stream_reader.hpp"
#include "jobs/adm_report.hpp"
#include "jobs/inputs.hpp"

namespace mda {
namespace {

InputKind common_kind(const std::vector<InputFile>& files, const EncodeJob& job) {
  InputKind kind = InputKind::audio;
  for (const InputFile& file : files) {
    kind = kind_of_input(file);
    if (kind == InputKind::audio) continue;
    if (files.size() > 1)
      bad_usage(file.name() +
                ": only audio files can be given together; combine others in a scene");
    if (job.audio.layout || job.audio.hoa_normalization)
      bad_usage(file.name() + ": --layout and --hoa apply only to plain audio files");
  }
  return kind;
}

}  // namespace

Import import_inputs(const EncodeJob& job, Log& log) {
  if (std::count(job.inputs.begin(), job.inputs.end(), "-") > 1)
    bad_usage("standard input can be read only once");
  const std::vector<InputFile> files(job.inputs.begin(), job.inputs.end());
  const InputKind kind = common_kind(files, job);
  const InputFile& first = files[0];
  for (const InputFile& file : files) {
    if (kind == InputKind::audio) adm::warn_of_unused_chna(file, log);
  }
  if (kind != InputKind::adm && !job.adm.is_default())
    bad_usage(first.name() + ": --programme, --match and --skip-unsupported apply only to ADM");
  if (!job.media.empty() && kind != InputKind::spatdif)
    bad_usage(first.name() + ": --media applies only to SpatDIF");
  if (kind == InputKind::mda || kind == InputKind::dump) {
    const bool is_cut = !job.range.is_everything() || job.framing.rate || job.framing.size;
    if (job.slice_size != default_slice_size)
      log.warn(first.name() + ": --slice-size does not apply to MDA, which keeps its slices");
    auto frames = reframed(kind == InputKind::mda ? read_stream(first) : read_dump(first),
                           job.range, job.framing, first.name());
    return {with_lost_ends_filled(std::move(frames)), first.name(), is_cut};
  }
  const ImportChoices choices{job.encoding, job.framing.rate};
  adm::Conversion conversion;
  Timeline timeline =
      kind == InputKind::adm
          ? adm::import_master(adm::read_master(first), job.adm, choices, conversion)
      : kind == InputKind::scene ? read_scene(first, choices)
      : kind == InputKind::spatdif
          ? spatdif::read_timeline(first, job.media, choices, log, &conversion.report)
          : import_audio(files, job.audio, choices);
  if (kind == InputKind::adm) log_conversion(conversion, first.name(), log);
  if (const auto rate = job.framing.rate_at(timeline.pcm.sample_rate)) {
    timeline.frame_rate = rate;
    timeline.first_frame_sizes.clear();
  }
  return {reframed(sliced(std::move(timeline), job.slice_size), job.range, {}, first.name()),
          first.name(), true, std::move(conversion)};
}

}  // namespace mda
