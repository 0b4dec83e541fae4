#include "inspect/stream_inspector.hpp"

#include "formats/dump/dump.hpp"
#include "inspect/decoded_input.hpp"
#include "inspect/findings.hpp"
#include "inspect/listing.hpp"
#include "inspect/loudness_check.hpp"

namespace mda {
namespace {

using View = InspectSettings::View;

class StreamInspector {
 public:
  StreamInspector(Input& input, const InspectSettings& settings, OutputFile& out, JsonWriter& json)
      : input_(input),
        settings_(settings),
        file_(input.file()),
        out_(out),
        json_(json),
        logged_(input.name(), input.log),
        findings_(settings.check ? nullptr : &logged_),
        loudness_(input.name(), input.log) {}

  bool run() {
    const DecoderSettings how{
        .validate = settings_.check, .profile = settings_.profile, .diagnostics = &findings_};
    NotedFindings notes(findings_, input_.name(), input_.log, NotedFindings::Passed::everything);
    Log log(&notes);
    summary_.finish(decode_input(
        input_, log, summarises() ? Others::encoded_first : Others::read_as_mda, how,
        [this](Decoder::Step step, const Decoder& decoder) { return take(step, decoder); }));
    if (settings_.check)
      return write_verdict(findings_, input_, out_, settings_.json ? &json_ : nullptr);
    if (has_started_) finish_dump();
    if (!settings_.json && summarises() && frames_ != 0) out_.write(summary_text(summary_));
    if (!settings_.json && settings_.loudness) out_.write(loudness_.finish(summary_, nullptr));
    return findings_.count(Severity::error) == 0;
  }

 private:
  [[nodiscard]] bool summarises() const {
    return settings_.view == View::summary && !settings_.check;
  }

  /// False once a listing has all the frames that were asked for.
  bool take(Decoder::Step step, const Decoder& decoder) {
    if (summarises()) summary_.add(step, decoder);
    if (settings_.loudness) loudness_.add(step, decoder);
    if (settings_.check || step == Decoder::Step::gap || step == Decoder::Step::end) return true;
    if (!summarises() && frames_ >= settings_.frames.end) return false;
    if (settings_.json && !has_started_) start_dump();
    if (settings_.frames.holds(frames_)) list(step, decoder);
    if (step == Decoder::Step::frame) ++frames_;
    return true;
  }

  void start_dump() {
    has_started_ = true;
    json_.open('{');
    json_.field("format", dump_format);
    json_.field("version", dump_version);
    json_.field("file", file_.path());
    json_.key("frames").open('[');
  }

  void finish_dump() {
    json_.close(']');
    write_summary(json_.new_line().key("summary"), summary_);
    if (settings_.loudness) loudness_.finish(summary_, &json_.new_line().key("measured"));
    findings_.write_fields(json_);
    json_.close('}');
  }

  void list(Decoder::Step step, const Decoder& decoder) {
    if (settings_.json) {
      if (step == Decoder::Step::packet) write_packet(json_, decoder.packet());
      if (step == Decoder::Step::frame)
        write_frame(json_, decoder.frame(), settings_.audio ? Audio::wanted : Audio::unwanted);
      out_.write(json_.take());
    } else if (settings_.view != View::summary) {
      const bool by_packet = settings_.view == View::packets;
      if (!has_heading_) out_.write(by_packet ? packet_heading : field_heading);
      has_heading_ = true;
      out_.write(by_packet ? packet_lines(decoder.bytes(), decoder.byte_offset())
                           : field_lines(list_fields(decoder.bytes()), decoder.byte_offset()));
    }
  }

  Input& input_;
  const InspectSettings& settings_;
  const InputFile& file_;
  OutputFile& out_;
  JsonWriter& json_;
  LoggedDiagnostics logged_;
  FindingList findings_;
  Summary summary_;
  LoudnessCheck loudness_;
  std::uint64_t frames_ = 0;
  bool has_started_ = false;
  bool has_heading_ = false;
};

}  // namespace

bool write_verdict(const FindingList& findings, Input& input, OutputFile& out, JsonWriter* json) {
  const bool is_valid = findings.count(Severity::error) == 0;
  findings.mention_warnings(input.name(), input.log);
  if (json == nullptr) {
    out.write(findings.text(input.name()));
    return is_valid;
  }
  json->object([&] {
    json->field("file", input.file().path());
    json->field("valid", is_valid);
    findings.write_fields(*json);
  });
  return is_valid;
}

bool inspect_stream(Input& input, const InspectSettings& settings, OutputFile& out,
                    JsonWriter& json) {
  return StreamInspector(input, settings, out, json).run();
}

}  // namespace mda
