#include "formats/timeline/strand_audio.hpp"

#include <algorithm>
#include <cstring>

#include "formats/audio/wav_writer.hpp"

namespace mda {

void StrandAudio::add(std::size_t strand, std::uint64_t at, std::span<const std::int32_t> samples) {
  static const std::string silence(4096 * sizeof(std::int32_t), '\0');
  lengths_.resize(std::max(lengths_.size(), strand + 1));
  for (std::uint64_t bytes = (at - lengths_[strand]) * sizeof(std::int32_t); bytes != 0;) {
    const std::string_view piece = std::string_view(silence).substr(0, bytes);
    spool_.append(strand, piece);
    bytes -= piece.size();
  }
  spool_.append(strand, {reinterpret_cast<const char*>(samples.data()), samples.size_bytes()});
  lengths_[strand] = at + samples.size();
}

void StrandAudio::write(std::size_t strand, const OutputName& name, std::uint32_t sample_rate,
                        bool is_32_bit) const {
  OutputFile file(name);
  WavWriter wav(file, {sample_rate, 1, is_32_bit ? SampleFormat::s32 : SampleFormat::s24, 0x4});
  std::vector<std::int32_t> samples;
  spool_.read(strand, [&](std::string_view bytes) {
    samples.resize(bytes.size() / sizeof(std::int32_t));
    std::memcpy(samples.data(), bytes.data(), bytes.size());
    wav.write(samples);
  });
  wav.finish();
  file.commit();
}

}  // namespace mda
