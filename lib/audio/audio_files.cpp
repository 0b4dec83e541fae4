#include "audio/audio_files.hpp"

#include <filesystem>

#include "audio/audio_metadata.hpp"
#include "audio/wav_writer.hpp"
#include "support/error.hpp"

namespace mda {
namespace {

InputFile decoded_copy(const InputFile& file) {
  constexpr std::size_t block = 4096;
  AudioFile audio(file);
  const AudioFormat& format = audio.format();
  const bool has_integers = format.integer_bits != 0;
  OutputFile copy;
  WavWriter wav(copy, {format.sample_rate, format.channels,
                       has_integers ? SampleFormat::s32 : SampleFormat::f32});
  std::vector<std::int32_t> integers(block * format.channels);
  std::vector<double> reals(integers.size());
  while (const std::size_t count = has_integers ? audio.read(integers) : audio.read(reals)) {
    if (has_integers) {
      wav.write(std::span(integers).first(count * format.channels));
    } else {
      wav.write(std::span(reals).first(count * format.channels));
    }
  }
  wav.finish();
  InputFile decoded = copy.read_back(file.path());
  decoded.inherit_warnings(audio.warnings());
  return decoded;
}

}  // namespace

const InputFile& AudioFiles::Opened::seekable() const {
  if (format.can_seek) return file;
  if (!decoded) decoded = decoded_copy(file);
  return *decoded;
}

const InputFile& AudioFiles::Opened::file_for_clip(std::uint64_t first) const {
  constexpr int most_decoded_apart = 4;
  if (first == 0) return file;
  ++late_clips;
  return late_clips > most_decoded_apart ? seekable() : file;
}

const AudioFiles::Opened& AudioFiles::open(const std::string& path, const std::string& place) {
  if (const auto known = opened_.find(path); known != opened_.end()) return known->second;
  try {
    std::error_code ignored;
    if (std::filesystem::is_other(path, ignored))
      refuse(printable(path), "this is a pipe or a device, and must be a file");
    const InputFile stored(path);
    const InputFile file = demixed_opus(stored).value_or(stored);
    return opened_.emplace(path, Opened{file, AudioFile(file).format(), stored}).first->second;
  } catch (const FileError& error) {
    throw FileError(error.kind(), place + ": " + error.what());
  }
}

std::vector<AudioFormat> AudioFiles::formats() const {
  std::vector<AudioFormat> all;
  all.reserve(opened_.size());
  for (const auto& [path, opened] : opened_) all.push_back(opened.format);
  return all;
}

}  // namespace mda
