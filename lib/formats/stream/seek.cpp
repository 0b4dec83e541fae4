#include "formats/stream/stream_reader.hpp"
#include "formats/text/words.hpp"

namespace mda {
namespace {

struct Probe {
  std::uint64_t byte = 0;
  std::uint64_t offset = 0;
  std::uint32_t sample_rate = 0;
  std::string program;
  std::uint64_t silence_before = 0;
};

/// The first sound frame from that byte on.
std::optional<Probe> probe(const InputFile& file, std::uint64_t byte) {
  StreamReader reader(file, {.first_byte = byte});
  std::uint64_t silence = 0;
  for (Decoder::Step step{}; (step = reader.next()) != Decoder::Step::end;) {
    const Decoder& decoder = reader.decoder();
    if (step == Decoder::Step::gap) silence += decoder.gap();
    if (step != Decoder::Step::frame) continue;
    const Frame& frame = decoder.frame();
    return Probe{decoder.byte_offset(), frame.offset, frame.sample_rate,
                 std::string(frame.program_uri), silence};
  }
  return std::nullopt;
}

}  // namespace

SeekPoint seek(const InputFile& file, double seconds) {
  constexpr std::uint64_t least_step = 1 << 20;
  const std::optional<Probe> first =
      file.size() > least_step && seconds > 0 ? probe(file, 0) : std::nullopt;
  if (!first) return {};
  const std::uint64_t target = to_samples(seconds, first->sample_rate);
  const auto time_of = [&](const Probe& found) {
    return first->silence_before + (found.offset - first->offset);
  };

  // A step is never longer than the way already come, so if the same programme starts again the
  // offsets are seen to fall. Nor may it span as much time as a splice would skip.
  Probe reached = *first;
  bool has_overshot = false;
  for (std::uint64_t step = least_step; step >= least_step;) {
    const std::optional<Probe> found =
        reached.byte + step < *file.size() ? probe(file, reached.byte + step) : std::nullopt;
    const bool carries_on = found && found->program == first->program &&
                            found->sample_rate == first->sample_rate &&
                            found->offset > reached.offset && time_of(*found) <= target;
    const bool is_near = carries_on && found->offset - reached.offset <=
                                           std::uint64_t{Limits{}.gap_seconds} * first->sample_rate;
    has_overshot = has_overshot || !carries_on;
    if (is_near) reached = *found;
    step = is_near && !has_overshot ? std::min(2 * step, reached.byte - first->byte)
           : is_near                ? step
                                    : step / 2;
  }
  return reached.byte == first->byte ? SeekPoint{} : SeekPoint{reached.byte, time_of(reached)};
}

}  // namespace mda
