#include "jobs/inspect.hpp"

#include "codec/rules.hpp"
#include "formats/adm/master.hpp"
#include "formats/dump/dump.hpp"
#include "formats/io/output_file.hpp"
#include "formats/stream/stream_reader.hpp"
#include "jobs/adm_summary.hpp"
#include "jobs/findings.hpp"
#include "jobs/listing.hpp"
#include "jobs/loudness_check.hpp"
#include "jobs/summary.hpp"

namespace mda {
namespace {

using View = InspectJob::View;

class StreamInspector {
 public:
  StreamInspector(const InspectJob& job, const InputFile& file, OutputFile& out, JsonWriter& json,
                  Log& log)
      : job_(job),
        file_(file),
        out_(out),
        json_(json),
        log_(log),
        logged_(file.name(), log),
        findings_(job.check ? nullptr : &logged_),
        reader_(file, {.validate = job.check, .profile = job.profile, .diagnostics = &findings_}) {}

  /// Returns whether the stream is free of errors.
  bool run() {
    const bool lists_frames = job_.json && !job_.check;
    const bool summarises = job_.view == View::summary && !job_.check;
    for (Decoder::Step step{}; (step = reader_.next()) != Decoder::Step::end;) {
      reader_.report_progress(log_);
      if (summarises) summary_.add(step, reader_.decoder());
      if (job_.loudness) loudness_.add(step, reader_.decoder());
      if (step == Decoder::Step::gap) continue;
      if (!summarises && !job_.check && frames_ >= job_.frames.end) break;
      if (lists_frames && !std::exchange(has_started_, true)) start_dump();
      if (frames_ >= job_.frames.begin && frames_ < job_.frames.end && !job_.check) list(step);
      frames_ += step == Decoder::Step::frame ? 1 : 0;
    }
    summary_.finish(reader_.position());
    if (job_.check) return finish_check();
    if (has_started_) finish_dump();
    if (!job_.json && summarises && frames_ != 0) out_.write(summary_text(summary_));
    if (!job_.json && job_.loudness) out_.write(loudness_.finish(summary_, nullptr, log_));
    return findings_.count(Severity::error) == 0;
  }

 private:
  void start_dump() {
    json_.open('{');
    json_.field("format", dump_format);
    json_.field("version", dump_version);
    json_.field("file", file_.path());
    json_.key("frames").open('[');
  }

  void finish_dump() {
    json_.close(']');
    write_summary(json_.new_line().key("summary"), summary_);
    if (job_.loudness) loudness_.finish(summary_, &json_.new_line().key("measured"), log_);
    findings_.write_fields(json_);
    json_.close('}');
  }

  void list(Decoder::Step step) {
    const Decoder& decoder = reader_.decoder();
    if (job_.json) {
      step == Decoder::Step::frame
          ? write_frame(json_, decoder.frame(), job_.audio ? Audio::wanted : Audio::unwanted)
          : write_packet(json_, decoder.packet());
      out_.write(json_.take());
    } else if (job_.view != View::summary) {
      const bool by_packet = job_.view == View::packets;
      if (!std::exchange(has_heading_, true))
        out_.write(by_packet ? packet_heading : field_heading);
      out_.write((by_packet ? packet_lines : field_lines)(decoder.bytes(), decoder.byte_offset()));
    }
  }

  bool finish_check() {
    const bool is_valid = findings_.count(Severity::error) == 0;
    if (findings_.count(Severity::warning) != 0) log_.count_warning();
    if (!job_.json) {
      out_.write(findings_.text(file_.name()));
      return is_valid;
    }
    json_.object([&] {
      json_.field("file", file_.path());
      json_.field("valid", is_valid);
      findings_.write_fields(json_);
    });
    return is_valid;
  }

  const InspectJob& job_;
  const InputFile& file_;
  OutputFile& out_;
  JsonWriter& json_;
  Log& log_;
  LoggedDiagnostics logged_;
  FindingList findings_;
  StreamReader reader_;
  Summary summary_;
  LoudnessCheck loudness_{file_.name()};
  std::uint64_t frames_ = 0;
  bool has_started_ = false;
  bool has_heading_ = false;
};

}  // namespace

std::optional<Failure> run(const InspectJob& job, Log& log) {
  OutputFile out({"-"});
  JsonWriter json;
  std::optional<Failure> worst;
  const bool has_several = job.inputs.size() > 1;
  if (job.json && has_several) json.open('[');
  for (const std::string& path : job.inputs) {
    std::optional<InputFile> file;
    std::optional<std::string> adm_summary;
    try {
      file.emplace(path);
      if (adm::is_adm(*file)) adm_summary = summarise_adm(job, *file, json);
      if (!adm_summary) expect_mda(*file);
    } catch (const Error& error) {
      log.write(Severity::error, error.what(), error.what());
      worst = std::max(worst, std::optional(error.kind()));
      continue;
    }
    if (has_several && !job.json && !job.check)
      out.write(fmt::format("{}{}:\n", out.size() != 0 ? "\n" : "", file->name()));
    if (adm_summary) out.write(*adm_summary);
    if (!adm_summary && !StreamInspector(job, *file, out, json, log).run())
      worst = std::max(worst, std::optional(Failure::bad_input));
  }
  if (job.json && has_several) json.close(']');
  if (const std::string rest = json.take(); !rest.empty()) out.write(rest + "\n");
  out.commit();
  return worst;
}

}  // namespace mda
