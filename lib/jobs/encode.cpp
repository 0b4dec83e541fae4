#include "jobs/encode.hpp"

#include <map>
#include <random>

#include "formats/text/words.hpp"
#include "jobs/background_writer.hpp"
#include "jobs/import.hpp"
#include "jobs/verifier.hpp"
#include "mda/codec.hpp"
#include "model/complexity.hpp"
#include "model/edit.hpp"

namespace mda {
namespace {

std::string fresh_uuid_urn() {
  std::random_device random;
  return fmt::format("urn:uuid:{:08x}-{:04x}-4{:03x}-{:04x}-{:04x}{:08x}", random(),
                     random() & 0xFFFF, random() & 0xFFF, 0x8000 | (random() & 0x3FFF),
                     random() & 0xFFFF, random());
}

/// By programme URI.
using Complexities = std::map<std::string, MeasuredComplexity, std::less<>>;

class ComplexitySurvey : public FrameConsumer {
 public:
  void frame(const Frame& frame) override {
    MeasuredComplexity& measured = programs[std::string(frame.program_uri)];
    for (const Slice& slice : frame.slices) measured.add(slice);
  }

  Complexities programs;
};

/// Gives each frame what the options and clause 7 ask for, and writes it.
class StreamWriter : public FrameConsumer, DiagnosticSink {
 public:
  StreamWriter(const EncodeJob& job, const Import& input, Complexities complexities,
               OutputFile& file, Log& log)
      : job_(job),
        input_(input),
        complexities_(std::move(complexities)),
        logged_(input.name, log),
        writer_(file) {}

  void frame(const Frame& given) override {
    arena_.reset();
    Frame frame = given;
    if (job_.program_uri || frame.program_uri.empty()) frame.program_uri = program_uri_;
    if (job_.encoding) frame.assets = converted(frame.assets);
    declare_complexity(given, frame);
    const Bytes bytes = checked(encoder_.encode(frame));
    if (job_.verify) verifier_.check(frame, bytes);
    writer_.write(bytes);
    ++frames_;
    seconds_ += static_cast<double>(frame.duration) / frame.sample_rate;
    sample_rate_ = frame.sample_rate;
    for (const Slice& slice : frame.slices)
      objects_ = std::max(objects_, count_fragments(slice.entities));
  }

  void packet(const UnknownPacket& packet) override {
    writer_.write(checked(encoder_.encode(packet)));
  }

  std::string finish() {
    writer_.finish();
    if (frames_ == 0) refuse(input_.name, "there are no frames to encode");
    return fmt::format("{}, {} at {} Hz, {}{}", counted(objects_, "object"), clock_time(seconds_),
                       sample_rate_, counted(frames_, "frame"), job_.verify ? ", verified" : "");
  }

 private:
  void report(const Diagnostic& diagnostic) noexcept override {
    if (diagnostic.rule.severity != Severity::error) return logged_.report(diagnostic);
    if (refusal_.empty()) refusal_ = to_string(diagnostic);
  }

  [[nodiscard]] Bytes checked(Bytes bytes) const {
    if (bytes.empty()) refuse(input_.name, refusal_);
    return bytes;
  }

  List<Asset> converted(List<Asset> assets) {
    const std::span<Asset> copies = arena_.copy_array(assets);
    for (Asset& asset : copies) {
      if (asset.encoding == job_.encoding || asset.encoding == Encoding::other) continue;
      const std::span<std::int32_t> samples = arena_.make_array<std::int32_t>(sample_count(asset));
      read_samples(asset, 0, samples);
      for (std::int32_t& sample : samples) sample = quantised(sample * 0x1p-31, *job_.encoding);
      asset.encoding = *job_.encoding;
      asset.samples = std::span<const std::int32_t>(samples);
    }
    return copies;
  }

  void declare_complexity(const Frame& given, Frame& frame) {
    const auto* declared = find_extension<ProgramExtension>(frame.extensions);
    if (declared != nullptr && !input_.is_newly_framed) return;
    const auto surveyed = complexities_.find(given.program_uri);
    MeasuredComplexity measured;
    if (surveyed != complexities_.end()) {
      measured = surveyed->second;
    } else {
      for (const Slice& slice : frame.slices) measured.add(slice);
    }
    if (declared == nullptr && !measured.is_broadcast) return;

    ProgramExtension extension = declared != nullptr ? *declared : ProgramExtension{};
    if (surveyed != complexities_.end()) {
      extension.complexity = measured.declaration();
    } else if (extension.complexity) {
      extension.complexity->min_fragment_length.reset();  // A pipe's last slice is not known yet.
    }
    frame.extensions = with_extension(frame.extensions, extension, arena_);
  }

  const EncodeJob& job_;
  const Import& input_;
  Complexities complexities_;
  LoggedDiagnostics logged_;
  std::string program_uri_ = job_.program_uri.value_or(fresh_uuid_urn());
  Encoder encoder_{{.diagnostics = this}};
  Verifier verifier_;
  Arena arena_;
  std::string refusal_;
  std::uint64_t frames_ = 0;
  double seconds_ = 0;
  std::uint32_t sample_rate_ = 0;
  std::size_t objects_ = 0;
  BackgroundWriter writer_;
};

}  // namespace

std::string run(const EncodeJob& job, Log& log) {
  constexpr std::size_t longest_uri = 64;
  if (job.program_uri && (!is_uri(*job.program_uri) || job.program_uri->size() > longest_uri)) {
    bad_usage("--program-uri: " + shown(*job.program_uri) +
              " is not a URI of at most 64 characters, such as urn:example:show");
  }
  const Import input = import_inputs(job, log);
  OutputFile file(job.output);
  file.expect_binary();

  ComplexitySurvey survey;
  Log unheard;
  if (input.is_newly_framed && input.source->can_play_twice())
    input.source->play(survey, Audio::unwanted, unheard);
  StreamWriter writer(job, input, std::move(survey.programs), file, log);
  input.source->play(writer, Audio::wanted, log);
  const std::string summary = writer.finish();
  log.approve();
  file.commit();
  return fmt::format("{}: {}, {}", file.name(), summary, size_in_words(file.size()));
}

}  // namespace mda
