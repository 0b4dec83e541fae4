#include "audio/containers.hpp"

#include <algorithm>

#include "audio/container_readers.hpp"
#include "audio/tags.hpp"
#include "support/error.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

AudioStream whole_file(const InputFile& file, AudioStream::Kind kind) {
  AudioStream stream{FileView(file), kind};
  stream.bytes.add_range(0, size_without_tags(file));
  return stream;
}

AudioStream au_stream(const InputFile& file) {
  constexpr std::size_t size_field = 8;
  AudioStream stream{FileView(file)};
  std::string header = file.peek(0, size_field + 4);
  const auto number = header.starts_with(".snd") ? big_endian : little_endian;
  const std::uint64_t begin = number(header, 4, 4);
  const std::uint64_t end = size_without_tags(file);
  std::uint64_t size = end - std::min(begin, end);
  if (const auto declared = checked_audio_size(file, begin, number(header, size_field, 4))) {
    if (*declared == 0 || is_more_audio(file, begin + *declared, end, 1)) {
      if (*declared != 0) stream.warnings.push_back(wrong_size_warning(file, *declared, size));
    } else {
      size = *declared;
    }
  }
  stream.bytes.add_range(0, std::min(begin + size, *file.size()));
  stream.bytes.replace_start(header.substr(0, size_field) + "\xFF\xFF\xFF\xFF");  // "To the end".
  stream.audio_size = size;
  return stream;
}

AudioStream sphere_stream(const InputFile& file) {
  constexpr std::string_view key = "\nsample_count -i ";
  AudioStream stream = whole_file(file, AudioStream::Kind::whole_file);
  const std::string header = file.peek(0, 1024);
  if (const std::size_t found = header.find(key); found != std::string::npos) {
    const std::string_view rest = std::string_view(header).substr(found + key.size());
    stream.declared_length = parse_unsigned(trimmed(rest.substr(0, rest.find('\n'))), 10);
  }
  return stream;
}

/// libsndfile plays the headers of all blocks but the first as if they were samples.
void check_voc_blocks(const InputFile& file) {
  constexpr int most_blocks = 100;
  bool has_sound = false;
  std::uint64_t at = little_endian(file.peek(20, 2), 0, 2);
  for (int count = 0; count < most_blocks; ++count) {
    const std::string header = file.peek(at, 4);
    if (header.size() < 4 || header[0] == 0) return;
    if (has_sound && *file.size() - at <= 9) return;  // SoX states a size 8 bytes short.
    if (has_sound) {
      refuse(file.name(), "a VOC file of several blocks cannot be read; convert it to WAV first");
    }
    has_sound = header[0] == 1 || header[0] == 9;
    at += 4 + little_endian(header, 1, 3);
    if (at > *file.size()) refuse(file.name(), "the file is cut short inside a block");
  }
}

}  // namespace

void AudioStream::warn(std::string_view text) {
  warnings.push_back(fmt::format("{}: {}", bytes.file().name(), text));
}

AudioStream find_audio(const InputFile& file) {
  drop_leading_tags(file);
  if (is_riff_wave(file)) return wave_stream(file);
  file.spool();
  if (std::optional<AudioStream> stream = chunked_stream(file)) return std::move(*stream);
  const std::string start = file.peek(0, 20);
  if (start.starts_with("fLaC")) return flac_stream(file);
  if (start.starts_with("OggS")) return ogg_stream(file);
  if (start.starts_with(".snd") || start.starts_with("dns.")) return au_stream(file);
  if (start.starts_with("NIST")) return sphere_stream(file);
  if (start.starts_with("Creative Voice File")) check_voc_blocks(file);
  const bool is_mpeg = big_endian(start, 0, 2) >= 0xFFE0;
  return whole_file(file, is_mpeg ? AudioStream::Kind::mpeg : AudioStream::Kind::whole_file);
}

void check_after_audio(AudioStream& stream, std::uint64_t position) {
  constexpr std::size_t read_ahead = 1 << 17;  // More than a decoder takes before it needs it.
  if (stream.end_in_pipe) {
    std::string rest(read_ahead, '\0');
    rest.resize(stream.bytes.file().read(*stream.end_in_pipe, rest));
    if (rest.size() == read_ahead || !is_harmless_trailer(rest)) {
      stream.warn(
          "more follows the audio than its header declares, and was not read; the size may "
          "be stale or have wrapped past 4 GiB, so give the file by name, not in a pipe");
    }
  } else if (stream.kind == AudioStream::Kind::tidied && stream.bytes.peek(0, 4) == "fLaC") {
    refuse_second_flac_stream(stream.bytes,
                              position - std::min<std::uint64_t>(position, read_ahead));
  }
}

}  // namespace mda
