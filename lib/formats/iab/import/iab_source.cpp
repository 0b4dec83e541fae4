#include "formats/iab/import/iab_source.hpp"

#include "formats/iab/container/frame_reader.hpp"
#include "formats/iab/import/frame_importer.hpp"

namespace mda::iab {
namespace {

constexpr std::size_t parsed_frame_limit = std::size_t{64} << 20;

/// A frame whose header makes sense.
struct Parsed {
  syntax::IAFrame frame;
  Timing timing;
  std::optional<unsigned> sequence_index;
};

Parsed parse_frame(Bytes bytes, Arena& arena) {
  arena.reset();
  syntax::BitstreamFrame whole;
  if (const ssl::Failure failure = read_frame(bytes, arena, whole);
      failure.fault != ssl::Fault::none)
    throw Damage(failure.bit_position, cause_of(failure));
  const syntax::IAFrame& frame = whole.segment.frame;
  if (frame.version != syntax::constant::version)
    throw Damage(frame.bit_position,
                 fmt::format("this is IAB version {}, and not 1", frame.version));
  const std::optional<Timing> timing = timing_of(frame);
  if (!timing || frame.bit_depth > 1)
    throw Damage(frame.bit_position,
                 "the sample rate, bit depth or frame rate has a reserved code");
  // A count that is too small would otherwise drop elements unseen.
  const auto is_padding = [](std::byte each) { return each == std::byte{}; };
  if (!std::ranges::all_of(bytes_of(frame.surplus), is_padding)) {
    throw Damage(frame.bit_position,
                 fmt::format("the frame has {} after the elements that it counts",
                             counted(frame.surplus.size(), "byte")));
  }
  Parsed parsed{frame, *timing, {}};
  for (const FrameChild& child : frame.children) {
    if (const syntax::FrameSequence* sequence = child.sequence)
      parsed.sequence_index = sequence->index % sequence_length;
  }
  return parsed;
}

/// Where each frame lies in time. IAB has no time stamps, so the first good frame decides.
struct Cadence {
  Timing timing;
  unsigned first_sequence_index = 0;

  Cadence(const Parsed& parsed, std::uint64_t index) : timing(parsed.timing) {
    const auto passed = static_cast<unsigned>(index % sequence_length);
    if (parsed.sequence_index)
      first_sequence_index = *parsed.sequence_index + sequence_length - passed;
  }

  [[nodiscard]] std::uint16_t size_of(std::uint64_t index) const {
    return timing.frame_size(
        static_cast<unsigned>((first_sequence_index + index) % sequence_length));
  }
  [[nodiscard]] std::uint64_t start_of(std::uint64_t index) const {
    std::uint64_t start = 0;
    for (std::uint64_t i = 0; i < sequence_length; ++i)
      start += (index + sequence_length - 1 - i) / sequence_length * size_of(i);
    return start;
  }
};

/// One playing of a file.
class Reading {
 public:
  Reading(FrameImporter& importer, std::optional<Cadence>& cadence, FrameConsumer& consumer,
          const Pass& pass)
      : importer_(importer),
        cadence_(cadence),
        consumer_(consumer),
        pass_(pass),
        next_index_(pass.start.place),
        offset_(pass.start.clock.now()) {}

  void take(const RawFrame& raw) {
    if (pass_.lease != nullptr) *pass_.lease = {};
    std::optional<Frame> frame;
    try {
      if (!raw.bytes.empty()) frame = imported(raw);
    } catch (const Damage& damage) {
      const std::uint64_t byte = raw.byte_offset + damage.byte;
      pass_.log.write({.severity = Severity::error,
                       .text = fmt::format("{}: frame {}, byte {}: {} [iab-frame]", raw.file,
                                           raw.index, byte, damage.what()),
                       .code = "iab-frame",
                       .frame = raw.index,
                       .byte_offset = byte});
    }
    if (!cadence_) return;
    // The length of frames that were lost at the start is known only now.
    const std::uint64_t end_of_loss = raw.index + (frame ? 0 : 1);
    if (end_of_loss > next_index_) {
      const std::uint64_t lost = cadence_->start_of(end_of_loss) - cadence_->start_of(next_index_);
      consumer_.gap(lost);
      offset_ += lost;
    }
    next_index_ = raw.index + 1;
    if (!frame) return;
    frame->offset = offset_;
    offset_ += frame->duration;
    has_frame = true;
    consumer_.frame(*frame);
  }

  bool has_frame = false;
  FrameWatcher* watcher = nullptr;

 private:
  using Samples = std::vector<std::int32_t>;

  Frame imported(const RawFrame& raw) {
    const Parsed parsed = parse_frame(raw.bytes, arena_);
    const Cadence cadence = cadence_.value_or(Cadence(parsed, raw.index));
    const bool has_changed = parsed.timing.rate.code != cadence.timing.rate.code ||
                             parsed.timing.sample_rate != cadence.timing.sample_rate;
    const std::uint16_t size = parsed.sequence_index || has_changed
                                   ? parsed.timing.frame_size(parsed.sequence_index.value_or(0))
                                   : cadence.size_of(raw.index);
    const std::shared_ptr<Samples> memory = free_memory();
    const Frame frame = importer_.import(parsed.frame, parsed.timing, size, pass_.audio, *memory);
    if (has_changed) {
      refuse(raw.file, fmt::format("frame {}, byte {}: the frame rate or the sample rate changes, "
                                   "which IAB does not allow; convert each part by itself",
                                   raw.index, raw.byte_offset));
    }
    cadence_ = cadence;
    if (watcher != nullptr) watcher->imported(raw, parsed.frame, parsed.timing, size);
    if (pass_.lease != nullptr) *pass_.lease = {memory, std::as_bytes(std::span(*memory))};
    return frame;
  }

  /// Memory that no consumer still has a lease on.
  std::shared_ptr<Samples> free_memory() {
    for (const std::shared_ptr<Samples>& memory : memories_) {
      if (memory.use_count() == 1) return memory;
    }
    return memories_.emplace_back(std::make_shared<Samples>());
  }

  FrameImporter& importer_;
  std::optional<Cadence>& cadence_;
  FrameConsumer& consumer_;
  const Pass& pass_;
  std::uint64_t next_index_;
  std::uint64_t offset_;
  Arena arena_{parsed_frame_limit};
  std::vector<std::shared_ptr<Samples>> memories_;
};

class IabSource : public FrameSource {
 public:
  IabSource(InputFile file, ImportSettings settings, Losses& losses)
      : file_(std::move(file)), settings_(std::move(settings)), losses_(losses) {}

  [[nodiscard]] bool can_play_twice() const override { return file_.size().has_value(); }

  [[nodiscard]] StartPoint find(double seconds) override {
    if (seconds <= 0 || !can_play_twice()) return {};
    Log unheard;
    const std::unique_ptr<FrameReader> reader = open_frames(file_, unheard);
    const std::optional<RawFrame> first = reader->next();
    if (!first) return {};
    try {
      Arena arena(parsed_frame_limit);
      cadence_.emplace(parse_frame(first->bytes, arena), 0);
    } catch (const Damage&) {
      return {};
    }
    const FrameRate rate = cadence_->timing.rate.frames;
    const auto wanted = static_cast<std::uint64_t>(seconds * rate.numerator / rate.denominator);
    StartPoint start{.place = reader->skip(wanted)};
    start.clock.set_rate(cadence_->timing.sample_rate);
    start.clock.advance(cadence_->start_of(start.place));
    return start;
  }

 private:
  void produce(FrameConsumer& consumer, const Pass& pass) override {
    const Layout* room = settings_.played_in;
    Losses losses;
    FrameImporter importer(
        room, room != nullptr ? rooms_for_playing(*room) : rooms_for_stream(settings_.matches),
        losses);
    const std::unique_ptr<FrameReader> reader = open_frames(file_, pass.log);
    reader->skip(pass.start.place);
    std::optional<Cadence> cadence = pass.start.place != 0 ? cadence_ : std::nullopt;
    Reading reading(importer, cadence, consumer, pass);
    reading.watcher = settings_.watcher;
    importer.decodes_all_audio = settings_.watcher != nullptr;
    while (!consumer.is_done()) {
      const std::optional<RawFrame> raw = reader->next();
      if (!raw && !reading.has_frame && pass.start.place == 0)
        refuse(file_.name(), "no frame of this IAB can be played");
      if (!raw) break;
      if (settings_.watcher != nullptr) settings_.watcher->found(*raw, reader->description());
      const bool had_frame = reading.has_frame;
      reading.take(*raw);
      if (reading.has_frame && !had_frame) reader->check_rate(cadence->timing.rate.frames, *raw);
    }
    losses_ = losses;
    losses.write_to(pass.log, file_.name());
    if (settings_.is_for_stream && importer.has_depended_on_room() && pass.audio == Audio::wanted) {
      pass.log.note(file_.name() +
                    ": in MDA, objects that are inside the room, snap or have zones are exact on "
                    "stereo, 5.1, 7.1, 5.1.4, 7.1.2 and 7.1.4; mdaenc --match adds a layout");
    }
  }

  InputFile file_;
  ImportSettings settings_;
  Losses& losses_;
  std::optional<Cadence> cadence_;  ///< Once find() has looked.
};

}  // namespace

std::string cause_of(const ssl::Failure& failure) {
  const std::string_view field = failure.field;
  switch (failure.fault) {
    case ssl::Fault::bad_value:
      return fmt::format("{} has a value that is not allowed", field);
    case ssl::Fault::too_deep:
      return "elements are nested too deeply";
    case ssl::Fault::no_memory:
      return "the frame's metadata is over the limit of 64 MiB";
    default:
      return fmt::format("{} runs past the end of the element or frame that holds it", field);
  }
}

SourcePointer read_frames(const InputFile& file, const ImportSettings& settings, Losses& losses) {
  return std::make_unique<IabSource>(file, settings, losses);
}

}  // namespace mda::iab
