#include "formats/mda/stream_writer.hpp"

#include "formats/mda/verifier.hpp"
#include "mda/codec.hpp"
#include "model/complexity.hpp"
#include "model/edit.hpp"
#include "support/background_writer.hpp"

namespace mda {
namespace {

/// An Encoder that throws when it refuses, and logs the rest of its findings.
class CheckedEncoder : DiagnosticSink {
 public:
  CheckedEncoder(Profile profile, const std::string& name, Log& log)
      : name_(name), logged_(name, log), settings_{.profile = profile, .diagnostics = this} {}

  Bytes encode(const Frame& frame) {
    // An Encoder refuses to go back in a programme. In joined streams, that is another programme.
    const FrameStamp stamp = stamp_of(frame);
    if (last_ && last_->program == stamp.program && starts_program(last_, stamp)) {
      encoder_ = Encoder(settings_);
      has_reused_uri = true;
    }
    last_ = stamp;
    return checked(encoder_.encode(frame));
  }
  Bytes encode(const UnknownPacket& packet) { return checked(encoder_.encode(packet)); }

  bool has_reused_uri = false;

 private:
  [[nodiscard]] Bytes checked(Bytes bytes) const {
    if (bytes.empty()) refuse(name_, refusal_);
    return bytes;
  }

  void report(const Diagnostic& diagnostic) noexcept override {
    if (diagnostic.rule.severity != Severity::error) return logged_.report(diagnostic);
    if (refusal_.empty()) refusal_ = to_string(diagnostic);
  }

  std::string name_;
  LoggedDiagnostics logged_;
  EncoderSettings settings_;
  Encoder encoder_{settings_};
  std::optional<FrameStamp> last_;
  std::string refusal_;
};

/// A frame needs a URI, and a ProgramExtension if it has any element of clause 7.
Frame completed(Frame frame, std::string_view spare_uri, Arena& arena) {
  arena.reset();
  if (frame.program_uri.empty()) frame.program_uri = spare_uri;
  if (find_extension<ProgramExtension>(frame.extensions) != nullptr) return frame;
  bool is_broadcast = false;
  for (const Slice& slice : frame.slices) {
    for_each_entity(slice.entities, [&is_broadcast](const Entity& entity) {
      is_broadcast = is_broadcast || is_broadcast_element(entity);
    });
  }
  if (is_broadcast) frame.extensions = with_program_extension(frame.extensions, arena);
  return frame;
}

class StreamWriter : public Writer {
 public:
  StreamWriter(const OutputName& output, const WriteSettings& settings,
               const std::string& input_name, Log& log)
      : settings_(settings),
        input_name_(input_name),
        log_(log),
        file_(output),
        encoder_(settings.profile, input_name, log) {
    file_.expect_binary();
  }

  void frame(const Frame& given) override {
    Frame frame = completed(given, spare_uri_, arena_);
    if (settings_.program_uri) frame.program_uri = *settings_.program_uri;
    const Bytes bytes = encoder_.encode(frame);
    if (settings_.verify) verifier_.check(frame, bytes);
    writer_.write(bytes);
    ++frames_;
    clock_.set_rate(frame.sample_rate);
    clock_.advance(frame.duration);
    for (const Slice& slice : frame.slices)
      objects_ = std::max(objects_, count_fragments(slice.entities));
  }

  void packet(const UnknownPacket& packet) override { writer_.write(encoder_.encode(packet)); }

  std::string finish() override {
    writer_.finish();
    if (frames_ == 0) refuse(input_name_, "there are no frames to encode");
    if (encoder_.has_reused_uri) {
      log_.warn(input_name_ +
                ": time goes back or the rate changes under one programme URI; it plays as another "
                "programme, but is not valid MDA [frame-overlap]");
    }
    log_.approve();
    file_.commit();
    return fmt::format("{}: {}, {} at {} Hz, {}{}, {}", file_.name(), counted(objects_, "object"),
                       clock_time(clock_.seconds()), clock_.rate(), counted(frames_, "frame"),
                       settings_.verify ? ", verified" : "", size_in_words(file_.size()));
  }

 private:
  const WriteSettings& settings_;
  std::string input_name_;
  Log& log_;
  OutputFile file_;
  std::string spare_uri_ = fresh_uuid_urn();
  CheckedEncoder encoder_;
  Verifier verifier_;
  Arena arena_;
  Clock clock_;
  std::uint64_t frames_ = 0;
  std::size_t objects_ = 0;
  BackgroundWriter writer_{file_};
};

/// The metadata is encoded and decoded again, which cannot differ from what a stream holds. The
/// audio is whole samples already, so it is left out of that.
class Rounder : public FrameFilter {
 public:
  Rounder(FrameConsumer& consumer, const std::string& name, Log& log)
      : FrameFilter(consumer), name_(name), encoder_(Profile::none, name, log) {}

  void frame(const Frame& given) override {
    decoder_.reset();
    decoder_.push(encoder_.encode(metadata_of(given, spare_uri_, arena_)));
    decoder_.finish();
    if (decoder_.next() != Decoder::Step::frame) refuse(name_, "a frame is beyond the limits");
    Frame rounded = decoder_.frame();
    rounded.assets = given.assets;
    next.frame(rounded);
  }

 private:
  std::string name_;
  std::string spare_uri_ = fresh_uuid_urn();
  CheckedEncoder encoder_;
  Decoder decoder_;
  Arena arena_;
};

}  // namespace

void check_program_uri(const std::string& uri) {
  constexpr std::size_t longest_uri = 64;
  if (is_uri(uri) && uri.size() <= longest_uri) return;
  bad_usage("--program-uri: " + shown(uri) +
            " is not a URI of at most 64 characters, such as urn:example:show");
}

std::unique_ptr<Writer> stream_writer(const OutputName& output, const WriteSettings& settings,
                                      const std::string& input_name, Log& log) {
  if (settings.program_uri) check_program_uri(*settings.program_uri);
  return std::make_unique<StreamWriter>(output, settings, input_name, log);
}

Frame metadata_of(const Frame& given, std::string_view spare_uri, Arena& arena) {
  Frame frame = completed(given, spare_uri, arena);
  const std::span<Asset> silent_assets = arena.copy_array(given.assets);
  for (Asset& asset : silent_assets) {
    if (sample_count(asset) >= given.duration) asset.samples = PackedAudio{};
  }
  frame.assets = silent_assets;
  return frame;
}

SourcePointer as_stored(SourcePointer source, const std::string& name) {
  return filtered(std::move(source), Start::anywhere,
                  [name](FrameConsumer& next, const Pass& pass) -> std::unique_ptr<FrameFilter> {
                    // An outline has no values to round, and would not pass for a valid frame.
                    if (pass.is_outline) return std::make_unique<FrameFilter>(next);
                    return std::make_unique<Rounder>(next, name, pass.log);
                  });
}

}  // namespace mda
