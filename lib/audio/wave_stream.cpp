// The audio of WAV, RF64, BW64 and Wave64 files, which share their "fmt " chunk.
#include <sndfile.h>

#include <algorithm>

#include "audio/container_readers.hpp"
#include "support/error.hpp"

namespace mda {
namespace {

enum WaveTag : std::uint64_t {
  integer_tag = 1,
  float_tag = 3,
  a_law_tag = 6,
  mu_law_tag = 7,
  mpeg_tag = 0x50,
  mp3_tag = 0x55,
  extensible_tag = 0xFFFE,
};

/// 0 unless each sample stands alone.
int raw_subtype(std::uint64_t tag, std::uint64_t sample_bytes) {
  constexpr int integers[] = {0, SF_FORMAT_PCM_U8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24,
                              SF_FORMAT_PCM_32};
  if (tag == integer_tag && sample_bytes <= 4) return integers[sample_bytes];
  if (tag == float_tag && sample_bytes == 4) return SF_FORMAT_FLOAT;
  if (tag == float_tag && sample_bytes == 8) return SF_FORMAT_DOUBLE;
  if (tag == a_law_tag && sample_bytes == 1) return SF_FORMAT_ALAW;
  if (tag == mu_law_tag && sample_bytes == 1) return SF_FORMAT_ULAW;
  return 0;
}

void add_data(AudioStream& stream, const std::vector<Chunk>& chunks) {
  constexpr std::uint64_t endless = INT64_MAX / 16;
  std::size_t count = 0;
  for (const Chunk& chunk : chunks) {
    if (chunk.id != "data" || chunk.size == 0U) continue;
    stream.bytes.add_range(chunk.begin, std::min(chunk.size.value_or(endless), endless));
    ++count;
  }
  if (count > 1) stream.warnings.push_back(several_chunks_warning(stream.bytes.file(), count));
}

/// A plain WAV file around the data, for a codec that needs the "fmt " chunk.
void add_coded_data(AudioStream& stream, const Chunk& format, const std::vector<Chunk>& chunks) {
  const std::uint64_t format_size = *format.size + *format.size % 2;
  std::string header = "RIFF----WAVEfmt ";
  append_little_endian(header, format_size, 4);
  header += stream.bytes.file().peek(format.begin, format_size);
  stream.bytes.add_bytes(header + "data----");
  const std::uint64_t begin = stream.bytes.size();
  add_data(stream, chunks);
  if (stream.bytes.size() > UINT32_MAX)
    refuse(stream.bytes.file().name(), "more than 4 GiB of compressed audio cannot be read");
  std::string start = "RIFF";
  append_little_endian(start, stream.bytes.size() - 8, 4);
  start += header.substr(8) + "data";
  append_little_endian(start, stream.bytes.size() - begin, 4);
  stream.bytes.replace_start(start);
}

void add_raw_data(AudioStream& stream, const std::vector<Chunk>& chunks, std::uint64_t block) {
  const InputFile& file = stream.bytes.file();
  const Chunk& data = *find_chunk(chunks, "data");
  stream.kind = AudioStream::Kind::raw;
  add_data(stream, chunks);
  if (!data.size) return;
  stream.stated.length = stream.bytes.size() / block;
  if (!file.size()) stream.end_in_pipe = data.begin + stream.bytes.size();
  // Some writers count the chunk's padding as audio.
  const std::uint64_t most_padding = is_riff_wave(file) ? 1 : 7;
  if (const std::uint64_t spare = stream.bytes.size() % block; spare > most_padding) {
    stream.warn(fmt::format("the audio ends {} into a sample, so the file may be cut short",
                            counted(spare, "byte")));
  }
}

}  // namespace

AudioStream wave_stream(const InputFile& file, const std::vector<Chunk>& chunks,
                        std::vector<std::string> warnings) {
  constexpr std::size_t max_channels = 1024;  // libsndfile's own limit.
  const Chunk* format = find_chunk(chunks, "fmt ");
  if (format == nullptr || format->size < 16U)
    refuse(file.name(), "there is no whole \"fmt \" chunk before the audio");
  const std::string header = file.peek(format->begin, std::min<std::uint64_t>(*format->size, 40));
  const bool is_extensible = little_endian(header, 0, 2) == extensible_tag;
  const std::uint64_t tag = little_endian(header, is_extensible ? 24 : 0, 2);
  const std::uint64_t channels = little_endian(header, 2, 2);
  const std::uint64_t block = little_endian(header, 12, 2);
  const std::uint64_t bits = little_endian(header, 14, 2);
  if (channels == 0 || channels > max_channels)
    refuse(file.name(), fmt::format("{} channels; there must be 1 to {}", channels, max_channels));

  AudioStream stream{FileView(file)};
  stream.warnings = std::move(warnings);
  stream.raw_subtype = raw_subtype(tag, block / channels);
  if (stream.raw_subtype == 0 && !file.size()) {
    file.spool();
    return wave_stream(file);
  }
  stream.stated.channels = channels;
  stream.stated.sample_rate = static_cast<std::uint32_t>(little_endian(header, 4, 4));
  if (is_extensible) {
    stream.stated.speakers = speakers_of_mask(little_endian(header, 20, 4));
    stream.stated.is_b_format = little_endian(header, 28, 4) == 0x11D30721;
    if (stream.raw_subtype == SF_FORMAT_PCM_32 && little_endian(header, 18, 2) == 24)
      stream.stated.integer_bits = 24;
  }
  if (tag == mpeg_tag || tag == mp3_tag) {
    stream.kind = AudioStream::Kind::mpeg;
    add_data(stream, chunks);
  } else if (stream.raw_subtype == 0) {
    add_coded_data(stream, *format, chunks);
  } else if (block % channels != 0 || bits > 8 * (block / channels) || bits == 0) {
    refuse(
        file.name(),
        fmt::format(
            "the \"fmt \" chunk contradicts itself: {} channels of {} bits in blocks of {} bytes",
            channels, bits, block));
  } else {
    if (tag == integer_tag && block / channels > 1) stream.integer_bytes = block / channels;
    add_raw_data(stream, chunks, block);
  }
  return stream;
}

AudioStream wave_stream(const InputFile& file) {
  spool_if_more_follows(file);
  std::vector<std::string> warnings;
  std::vector<Chunk> chunks = read_chunks(file, warnings);
  return wave_stream(file, chunks, std::move(warnings));
}

}  // namespace mda
