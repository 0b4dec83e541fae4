#include "inspect/iab/iab_inspector.hpp"

#include "formats/iab/container/damage.hpp"
#include "formats/iab/container/frame_reader.hpp"
#include "inspect/iab/iab_fields.hpp"
#include "inspect/iab/iab_reading.hpp"
#include "inspect/listing.hpp"
#include "inspect/loudness_check.hpp"

namespace mda {
namespace {

using Passed = NotedFindings::Passed;

bool list_iab(Input& input, const InspectSettings& settings, OutputFile& out) {
  FindingList findings;
  NotedFindings notes(findings, input.name(), input.log, Passed::everything);
  Log log(&notes);
  const bool by_element = settings.view == InspectSettings::View::packets;
  const std::unique_ptr<iab::FrameReader> reader = iab::open_frames(input.file(), log);
  bool has_heading = false;
  for (std::uint64_t index = reader->skip(settings.frames.begin); index < settings.frames.end;
       ++index) {
    const std::optional<iab::RawFrame> raw = reader->next();
    if (!raw) break;
    if (index < settings.frames.begin || raw->bytes.empty()) continue;
    if (!has_heading) out.write(by_element ? element_heading : field_heading);
    has_heading = true;
    if (input.file().is_folder()) out.write(raw->file + ":\n");

    const IabFields fields = list_iab_fields(raw->bytes, index);
    out.write(by_element ? iab_element_lines(fields.rows, raw->byte_offset)
                         : field_lines(fields.rows, raw->byte_offset));
    if (fields.failure.fault != ssl::Fault::none) {
      iab::report_damage(log,
                         {raw->file, index, raw->byte_offset + fields.failure.bit_position / 8},
                         "iab-frame", iab::cause_of(fields.failure));
    }
  }
  return findings.count(Severity::error) == 0;
}

bool check_iab(Input& input, const InspectSettings& settings, OutputFile& out, JsonWriter& json) {
  expect_no_profile_for_iab(input, settings.profile);
  FindingList findings;
  try {
    IabReading(input, findings, Passed::nothing).read(Audio::wanted);
  } catch (const FileError& error) {
    // What was found on the way says why no frame could be played.
    if (error.kind() != Failure::bad_input || findings.count(Severity::error) == 0) throw;
    input.log.write({Severity::error, error.what()});
  }
  return write_verdict(findings, input, out, settings.json ? &json : nullptr);
}

bool summarise_iab(Input& input, const InspectSettings& settings, OutputFile& out,
                   JsonWriter& json) {
  FindingList findings;
  IabReading reading(input, findings, settings.loudness ? Passed::everything : Passed::findings);
  Summary converted;
  LoudnessCheck loudness(input.name(), input.log);
  if (settings.loudness) {
    reading.read_as_mda([&](Decoder::Step step, const Decoder& decoder) {
      converted.add(step, decoder);
      loudness.add(step, decoder);
      return true;
    });
  } else {
    reading.read(Audio::unwanted);
  }

  if (settings.json) {
    json.object([&] {
      json.field("format", "iab-summary");
      json.field("version", 1);
      json.field("file", input.file().path());
      write_summary_fields(json, reading.summary());
      if (settings.loudness) loudness.finish(converted, &json.new_line().key("measured"));
      findings.write_fields(json);
    });
  } else {
    out.write(summary_text(reading.summary()));
    if (settings.loudness) out.write(loudness.finish(converted, nullptr));
  }
  return findings.count(Severity::error) == 0;
}

}  // namespace

bool inspect_iab(Input& input, const InspectSettings& settings, OutputFile& out, JsonWriter& json) {
  if (settings.check) return check_iab(input, settings, out, json);
  if (settings.view != InspectSettings::View::summary) return list_iab(input, settings, out);
  // A dump of frames is one of MDA, which is what mdaenc can read back.
  const bool wants_frames =
      settings.audio || settings.frames.begin != 0 || settings.frames.end != for_ever;
  if (wants_frames) return inspect_stream(input, settings, out, json);
  return summarise_iab(input, settings, out, json);
}

}  // namespace mda
