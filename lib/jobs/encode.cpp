#include "jobs/encode.hpp"

#include <map>
#include <random>

#include "formats/text/words.hpp"
#include "jobs/adm_report.hpp"
#include "jobs/background_writer.hpp"
#include "jobs/import.hpp"
#include "jobs/loudness_survey.hpp"
#include "jobs/profile_fitter.hpp"
#include "jobs/summary.hpp"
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

/// For a first pass, whose messages the second will repeat.
class ProgressOnly : public Log {
 public:
  explicit ProgressOnly(Log& log) : log_(log) {}
  void progress(double fraction) override { log_.progress(fraction); }

 private:
  Log& log_;
};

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

using Loudnesses = std::map<std::string, ProgramLoudness, std::less<>>;

/// Gives each frame what the options and clause 7 ask for, and writes it.
class StreamWriter : public FrameConsumer, DiagnosticSink {
 public:
  StreamWriter(const EncodeJob& job, const Import& input, Complexities complexities,
               Loudnesses loudnesses, OutputFile& file, Log& log)
      : job_(job),
        input_(input),
        complexities_(std::move(complexities)),
        loudnesses_(std::move(loudnesses)),
        log_(log),
        logged_(input.name, log),
        writer_(file) {}

  void frame(const Frame& given) override {
    arena_.reset();
    Frame frame = given;
    if (job_.program_uri || frame.program_uri.empty()) frame.program_uri = program_uri_;
    if (job_.encoding) frame.assets = converted(frame.assets);
    if (const auto measured = loudnesses_.find(given.program_uri); measured != loudnesses_.end())
      declare_loudness(measured->second, frame);
    check_loudness(frame);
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

  void declare_loudness(const ProgramLoudness& measured, Frame& frame) {
    const auto* declared = find_extension<ProgramExtension>(frame.extensions);
    ProgramExtension extension = declared != nullptr ? *declared : ProgramExtension{};
    extension.loudness = measured.profiles;
    frame.extensions = with_extension(frame.extensions, extension, arena_);
    const std::span<Slice> slices = arena_.copy_array(frame.slices);
    for (Slice& slice : slices) {
      const std::span<Entity> entities = arena_.copy_array(slice.entities);
      for (Entity& entity : entities) {
        const auto own = measured.entities.find(entity.id);
        if (own != measured.entities.end())
          entity.extensions =
              with_extension(entity.extensions, EntityExtension{own->second}, arena_);
      }
      slice.entities = entities;
    }
    frame.slices = slices;
  }

  void check_loudness(const Frame& frame) {
    const auto* declared = find_extension<ProgramExtension>(frame.extensions);
    if (has_doubted_loudness_ || declared == nullptr || declared->loudness.empty()) return;
    std::string doubt;
    if (job_.measures_loudness) {
      for (const Slice& slice : frame.slices) {
        for_each_entity(slice.entities, [&doubt](const Entity& entity) {
          if (const Source* source = source_of(entity); source != nullptr && source->external_uri)
            doubt = "the measured loudness leaves out the audio that is outside the stream";
        });
      }
    } else if (!job_.range.is_everything()) {
      doubt =
          "the declared loudness is still that of the whole programme; --loudness measures this "
          "part";
    }
    has_doubted_loudness_ = !doubt.empty();
    if (has_doubted_loudness_) log_.warn(input_.name + ": " + doubt);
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
  Loudnesses loudnesses_;
  Log& log_;
  LoggedDiagnostics logged_;
  std::string program_uri_ = job_.program_uri.value_or(fresh_uuid_urn());
  Encoder encoder_{{.profile = job_.profile, .diagnostics = this}};
  Verifier verifier_;
  Arena arena_;
  std::string refusal_;
  std::uint64_t frames_ = 0;
  double seconds_ = 0;
  std::uint32_t sample_rate_ = 0;
  std::size_t objects_ = 0;
  bool has_doubted_loudness_ = false;
  BackgroundWriter writer_;
};

}  // namespace

std::string run(const EncodeJob& job, Log& log) {
  constexpr std::size_t longest_uri = 64;
  if (job.program_uri && (!is_uri(*job.program_uri) || job.program_uri->size() > longest_uri)) {
    bad_usage("--program-uri: " + shown(*job.program_uri) +
              " is not a URI of at most 64 characters, such as urn:example:show");
  }
  Import input = import_inputs(job, log);
  OutputFile file(job.output);
  file.expect_binary();
  ReportFile report(job.report, job.output, job.inputs[0], input.conversion);

  const std::optional<std::size_t> limit = object_limit(job.profile);
  if ((limit || job.measures_loudness) && !input.source->can_play_twice()) {
    bad_usage(
        fmt::format("{}: {} reads its input twice, which a pipe cannot do; save it to a file first",
                    input.name, limit ? "--profile" : "--loudness"));
  }
  if (limit && !job.adm.matches.empty())
    log.note(input.name + ": whatever --profile puts in a bed is matched only on the bed's layout");
  if (limit) input.source = fitted(std::move(input.source), *limit, input.name, log);
  input.is_newly_framed = input.is_newly_framed || limit || job.measures_loudness;

  ProgressOnly unheard(log);
  LoudnessSurvey loudness(
      job.measures_loudness ? layouts_to_measure(job.loudness_layouts) : std::vector<Layout>{},
      true, input.name);
  if (job.measures_loudness) input.source->play(loudness, Audio::wanted, unheard);
  for (const auto& [uri, program] : loudness.finish()) {
    for (const LoudnessProfile& profile : program.profiles) {
      log.note(fmt::format("{}: on {}: {}", input.name,
                           layout_in_words(profile.configuration.value_or("that layout")),
                           profile.integrated ? loudness_in_words(profile)
                                              : "silent, or under 0.4 s, so it has no loudness"));
    }
  }
  ComplexitySurvey survey;
  if (input.is_newly_framed && input.source->can_play_twice())
    input.source->play(survey, Audio::unwanted, unheard);
  StreamWriter writer(job, input, std::move(survey.programs), loudness.finish(), file, log);
  input.source->play(writer, Audio::wanted, log);
  const std::string summary = writer.finish();
  log.approve();
  report.commit();
  file.commit();
  return fmt::format("{}: {}, {}", file.name(), summary, size_in_words(file.size()));
}

}  // namespace mda
