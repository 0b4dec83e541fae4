#include "flow/entity_audio.hpp"

#include <algorithm>

#include "audio/wav_writer.hpp"

namespace mda {

void EntityAudio::add(std::size_t history, std::uint64_t at,
                      std::span<const std::int32_t> samples) {
  static const std::vector<std::int32_t> silence(4096);
  lengths_.resize(std::max(lengths_.size(), history + 1));
  for (std::uint64_t done = lengths_[history]; done < at; done += silence.size())
    spool_.append(history, std::span(silence).first(std::min(silence.size(), at - done)));
  spool_.append(history, samples);
  lengths_[history] = at + samples.size();
}

void EntityAudio::write(std::size_t history, const OutputName& name, std::uint32_t sample_rate,
                        bool is_32_bit) const {
  OutputFile file(name);
  WavWriter wav(file, {sample_rate, 1, is_32_bit ? SampleFormat::s32 : SampleFormat::s24, 0x4});
  spool_.read_words(history, [&wav](std::span<const std::int32_t> samples) { wav.write(samples); });
  wav.finish();
  file.commit();
}

}  // namespace mda
