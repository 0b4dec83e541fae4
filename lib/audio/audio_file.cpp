// Joins a container to a decoder, and checks each against the other.
#include "audio/audio_file.hpp"

#include <algorithm>

#include "audio/sample_decoder.hpp"
#include "support/error.hpp"

namespace mda {
namespace {

std::unique_ptr<SampleDecoder> decoder_for(AudioStream& stream) {
  if (stream.kind == AudioStream::Kind::mpeg) return mpeg_decoder(stream);
  if (stream.kind == AudioStream::Kind::alac) return alac_decoder(stream);
  if (stream.integer_bytes != 0) return integer_decoder(stream);
  return sndfile_decoder(stream);
}

}  // namespace

class AudioFile::State {
 public:
  explicit State(const InputFile& file)
      : stream(find_audio(file)), decoder(decoder_for(stream)), format_(decoder->format) {
    constexpr std::uint32_t lowest_rate = 1000;
    constexpr std::uint32_t highest_rate = 3'072'000;
    if (format_.sample_rate < lowest_rate || format_.sample_rate > highest_rate)
      refuse(file.name(),
             fmt::format("a sample rate of {} Hz cannot be right", format_.sample_rate));
    if (stream.declared_length && format_.length && stream.declared_length != format_.length) {
      const bool is_short = stream.declared_length > format_.length;
      stream.warn(fmt::format("the header declares {} samples, but {} are there; {}",
                              *stream.declared_length, *format_.length,
                              is_short ? "the file may be cut short" : "all are read"));
    }
    for (const std::string& warning : file.inherited_warnings()) stream.warnings.push_back(warning);
  }

  template <class Sample>
  std::size_t read(std::span<Sample> out) {
    const std::size_t wanted = at_most(out.size() / format_.channels);
    if (wanted == 0) return 0;
    return moved_on(decoder->read(out.first(wanted * format_.channels)), wanted);
  }

  template <class Sample>
  std::size_t read(Lanes<Sample> out) {
    out.count = at_most(out.count);
    if (out.count == 0) return 0;
    return moved_on(decoder->read_lanes(out), out.count);
  }

  void skip(std::uint64_t samples) {
    if (format_.length && samples >= *format_.length) {
      position_ = *format_.length;
    } else if (!format_.can_seek) {
      discard(samples);
    } else if (samples != 0) {
      decoder->seek(samples);
      position_ = samples;
    }
  }

  AudioStream stream;
  std::unique_ptr<SampleDecoder> decoder;

 private:
  [[nodiscard]] std::size_t at_most(std::size_t samples) const {
    return format_.length ? std::min<std::uint64_t>(samples, *format_.length - position_) : samples;
  }

  std::size_t moved_on(std::size_t got, std::size_t wanted) {
    position_ += got;
    // A live job that is stopped makes its pipe seem to end.
    if (got < wanted && format_.length && !is_stopping()) {
      refuse(stream.bytes.file().name(),
             fmt::format("the file is cut short: it should hold {} samples, but {} are there",
                         *format_.length, position_));
    }
    if (position_ == format_.length) check_after_audio(stream, decoder->byte_position());
    return got;
  }

  void discard(std::uint64_t samples) {
    constexpr std::uint64_t step = 1024;
    std::vector<double> unwanted;
    do {
      unwanted.resize(std::min(samples - position_, step) * format_.channels);
    } while (!unwanted.empty() && read(std::span(unwanted)) != 0);
  }

  const AudioFormat& format_;
  std::uint64_t position_ = 0;
};

bool looks_like_audio(const InputFile& file) {
  const std::string start = file.peek(0, 4);
  for (const std::string_view magic : {"RIFF", "RF64", "BW64", "RIFX", "riff", "FORM", "fLaC",
                                       "OggS", "caff", ".snd", "ID3", "NIST"}) {
    if (start.starts_with(magic)) return true;
  }
  if (start == "Crea") return file.peek(0, 20) == "Creative Voice File\x1A";
  return start.size() == 4 && start[0] == '\xFF' && (start[1] & 0xE0) == 0xE0 &&
         start[1] != '\xFE';  // MPEG
}

AudioFile::AudioFile(const InputFile& file) : state_(std::make_unique<State>(file)) {}
AudioFile::~AudioFile() = default;

const AudioFormat& AudioFile::format() const {
  return state_->decoder->format;
}
std::size_t AudioFile::read(std::span<std::int32_t> out) {
  return state_->read(out);
}
std::size_t AudioFile::read(std::span<double> out) {
  return state_->read(out);
}
std::size_t AudioFile::read(const Lanes<std::int32_t>& out) {
  return state_->read(out);
}
std::size_t AudioFile::read(const Lanes<float>& out) {
  return state_->read(out);
}
void AudioFile::skip(std::uint64_t samples) {
  state_->skip(samples);
}
const std::vector<std::string>& AudioFile::warnings() const {
  return state_->stream.warnings;
}

void AudioFile::report_to(Log& log) {
  for (; reported_ < warnings().size(); ++reported_) log.warn(warnings()[reported_]);
}

}  // namespace mda
