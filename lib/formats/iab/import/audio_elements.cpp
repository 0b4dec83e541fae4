#include "formats/iab/import/audio_elements.hpp"

#include <boost/endian/conversion.hpp>

#include "formats/iab/dlc/dlc.hpp"

namespace mda::iab {
namespace {

void unpack_little_endian(Bytes bytes, std::span<std::int32_t> samples) {
  const auto* in = reinterpret_cast<const unsigned char*>(bytes.data());
  if (bytes.size() == 2 * samples.size()) {
    for (std::size_t i = 0; i < samples.size(); ++i)
      samples[i] = boost::endian::load_little_s16(in + 2 * i) * 65536;
    return;
  }
  // Each load takes a byte of the sample before, which the first does not have.
  samples[0] = boost::endian::load_little_s24(in) * 256;
#pragma GCC unroll 8
  for (std::size_t i = 1; i < samples.size(); ++i)
    samples[i] = boost::endian::load_little_s32(in + 3 * i - 1) & ~0xFF;
}

std::int32_t bits_used_by(std::span<const std::int32_t> samples) {
  std::int32_t bits = 0;
  for (const std::int32_t sample : samples) bits |= sample;
  return bits;
}

}  // namespace

void AudioElements::start(const syntax::IAFrame& frame, const Timing& timing,
                          std::uint16_t frame_size, Audio audio,
                          std::vector<std::int32_t>& memory) {
  timing_ = timing;
  frame_size_ = frame_size;
  sample_bytes_ = frame.bit_depth == 0 ? 2 : 3;
  audio_ = audio;
  assets_.clear();
  elements_.clear();
  add(0, {}, 0);
  for (const FrameChild& child : frame.children) {
    if (const syntax::AudioDataPCM* pcm = child.pcm) {
      if (pcm->samples.size() != sample_bytes_ * frame_size) {
        throw Damage(pcm->bit_position,
                     fmt::format("audio {} has {} bytes of PCM, but the frame needs {}",
                                 pcm->audio_id, pcm->samples.size(), sample_bytes_ * frame_size));
      }
      if (pcm->audio_id != 0) add(pcm->audio_id, {.pcm = pcm}, pcm->bit_position);
    } else if (const syntax::AudioDataDLC* dlc = child.dlc) {
      if (timing.rate.dlc_blocks == 0)
        throw Damage(dlc->bit_position, "DLC is not defined at this frame rate");
      if (dlc->audio_id != 0) add(dlc->audio_id, {.dlc = dlc}, dlc->bit_position);
    }
  }
  const std::size_t needed = (most_elements - elements_.room()) * frame_size;
  if (memory.size() < needed) memory.resize(needed);
  free_memory_ = memory;
}

void AudioElements::add(std::uint32_t id, const Element& element, std::uint64_t bit_position) {
  if (elements_.find(id) != nullptr)
    throw Damage(bit_position, fmt::format("two audio elements have the id {}", id));
  Element* place = elements_.find_or_add(id);
  if (place == nullptr) {
    throw Damage(bit_position,
                 fmt::format("the frame is over the limit of {} audio elements", most_elements));
  }
  *place = element;
}

AudioElements::Found AudioElements::find(std::uint32_t id, std::uint64_t bit_position) {
  Element* element = elements_.find(id);
  if (element == nullptr)
    throw Damage(bit_position, fmt::format("an element plays audio {}, which the frame lacks", id));
  if (!element->found) element->found = decode(*element);
  return *element->found;
}

AudioElements::Found AudioElements::decode(const Element& element) {
  const auto id = static_cast<std::uint16_t>(assets_.size());
  Asset& asset = assets_.emplace_back(Asset{id});
  if (element.pcm == nullptr && element.dlc == nullptr) return {id, true};
  if (audio_ == Audio::unwanted) return {id, false};

  const std::span<std::int32_t> samples = free_memory_.first(frame_size_);
  if (element.pcm != nullptr) {
    unpack_little_endian(bytes_of(element.pcm->samples), samples);
    if (std::ranges::all_of(samples, [](std::int32_t sample) { return sample == 0; }))
      return {id, true};
  } else {
    const bool is_96k = timing_.sample_rate == 96000;
    const unsigned blocks = timing_.rate.dlc_blocks;
    const DlcShape shape{blocks, frame_size_ / blocks / (is_96k ? 2 : 1), is_96k};
    if (const auto fault = decode_dlc(bytes_of(element.dlc->payload), shape, samples)) {
      throw Damage(element.dlc->bit_position,
                   fmt::format("audio {}, {} bytes into its DLC: {}", element.dlc->audio_id,
                               fault->byte, fault->cause));
    }
    const std::int32_t bits = bits_used_by(samples);
    if (bits == 0) return {id, true};
    if ((bits & 0xFF) != 0) asset.encoding = Encoding::pcm32;
  }
  asset.samples = std::span<const std::int32_t>(samples);
  free_memory_ = free_memory_.subspan(frame_size_);
  return {id, false};
}

}  // namespace mda::iab
