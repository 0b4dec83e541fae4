#include "audio/audio_file.hpp"

#include <sndfile.h>

#include <algorithm>
#include <cstdio>
#include <exception>

#include "audio/containers.hpp"
#include "audio/riff.hpp"
#include "support/error.hpp"

namespace mda {
namespace {

constexpr std::size_t max_channels = 1024;  // libsndfile's own limit.
constexpr std::uint32_t lowest_rate = 1000;
constexpr std::uint32_t highest_rate = 3'072'000;

int integer_bits_of(int format) {
  switch (format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8:
    case SF_FORMAT_PCM_16:
    case SF_FORMAT_ALAC_16:
    case SF_FORMAT_ULAW:
    case SF_FORMAT_ALAW:
      return 16;
    case SF_FORMAT_PCM_24:
    case SF_FORMAT_ALAC_20:
    case SF_FORMAT_ALAC_24:
      return 24;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_ALAC_32:
      return 32;
    default:
      return 0;
  }
}

/// 0 unless the samples are plain integers or floats.
int raw_subtype(std::uint64_t tag, std::uint64_t sample_bytes) {
  constexpr int integers[] = {0, SF_FORMAT_PCM_U8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24,
                              SF_FORMAT_PCM_32};
  if (tag == 1 && sample_bytes <= 4) return integers[sample_bytes];
  return tag != 3            ? 0
         : sample_bytes == 4 ? SF_FORMAT_FLOAT
         : sample_bytes == 8 ? SF_FORMAT_DOUBLE
                             : 0;
}

/// 0 for a channel that a WAV mask cannot name.
std::uint32_t mask_bit_of(int channel) {
  constexpr int order[] = {SF_CHANNEL_MAP_LEFT,
                           SF_CHANNEL_MAP_RIGHT,
                           SF_CHANNEL_MAP_CENTER,
                           SF_CHANNEL_MAP_LFE,
                           SF_CHANNEL_MAP_REAR_LEFT,
                           SF_CHANNEL_MAP_REAR_RIGHT,
                           SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER,
                           SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER,
                           SF_CHANNEL_MAP_REAR_CENTER,
                           SF_CHANNEL_MAP_SIDE_LEFT,
                           SF_CHANNEL_MAP_SIDE_RIGHT,
                           SF_CHANNEL_MAP_TOP_CENTER,
                           SF_CHANNEL_MAP_TOP_FRONT_LEFT,
                           SF_CHANNEL_MAP_TOP_FRONT_CENTER,
                           SF_CHANNEL_MAP_TOP_FRONT_RIGHT,
                           SF_CHANNEL_MAP_TOP_REAR_LEFT,
                           SF_CHANNEL_MAP_TOP_REAR_CENTER,
                           SF_CHANNEL_MAP_TOP_REAR_RIGHT};
  if (channel >= SF_CHANNEL_MAP_FRONT_LEFT && channel <= SF_CHANNEL_MAP_FRONT_CENTER)
    return 1U << (channel - SF_CHANNEL_MAP_FRONT_LEFT);
  const int* found = std::find(std::begin(order), std::end(order), channel);
  return found != std::end(order) ? 1U << (found - order) : 0;
}

}  // namespace

/// Shows libsndfile a range of an InputFile as a whole file.
struct SndfileWindow {
  InputFile file;
  std::uint64_t begin = 0;
  sf_count_t size = 0;
  sf_count_t position = 0;
  bool hides_end = false;
  std::exception_ptr failure = nullptr;  ///< Exceptions must not pass through C.

  static SndfileWindow& of(void* self) { return *static_cast<SndfileWindow*>(self); }
  static sf_count_t get_size(void* self) { return of(self).size; }
  static sf_count_t tell(void* self) { return of(self).position; }

  static sf_count_t seek(sf_count_t offset, int whence, void* self) {
    if (whence == SEEK_END && of(self).hides_end) return -1;
    const sf_count_t base = whence == SEEK_SET   ? 0
                            : whence == SEEK_CUR ? tell(self)
                                                 : get_size(self);
    // As with lseek(), a seek out of range fails and does not move. libsndfile relies on that.
    if (offset < -base || offset > SF_COUNT_MAX - base) return -1;
    return of(self).position = base + offset;
  }

  static sf_count_t read(void* out, sf_count_t count, void* self) {
    SndfileWindow& window = of(self);
    try {
      const auto wanted = static_cast<std::size_t>(
          std::max<sf_count_t>(std::min(count, window.size - window.position), 0));
      const auto got = static_cast<sf_count_t>(
          window.file.read(window.begin + window.position, {static_cast<char*>(out), wanted}));
      window.position += got;
      return got;
    } catch (...) {
      window.failure = std::current_exception();
      return 0;
    }
  }
};

class AudioFile::State {
 public:
  explicit State(const InputFile& file) : window_{file} {
    if (!is_riff_wave(file) || !open_plain_wave()) open_other();
    if (format.sample_rate < lowest_rate || format.sample_rate > highest_rate) {
      refuse(file.name(),
             fmt::format("a sample rate of {} Hz cannot be right", format.sample_rate));
    }
  }

  template <class Sample>
  std::size_t read(sf_count_t (*read_frames)(SNDFILE*, Sample*, sf_count_t),
                   std::span<Sample> out) {
    const auto wanted = static_cast<sf_count_t>(out.size() / format.channels);
    const sf_count_t got = std::max<sf_count_t>(read_frames(handle_.get(), out.data(), wanted), 0);
    if (window_.failure) std::rethrow_exception(window_.failure);
    position_ += static_cast<std::uint64_t>(got);
    if (sf_error(handle_.get()) != SF_ERR_NO_ERROR) {
      // libsndfile calls every fault in MPEG audio an internal error.
      refuse(window_.file.name(),
             fmt::format(
                 "the audio is damaged or cut short near sample {}: {}", position_,
                 window_.hides_end ? "no whole MPEG frame follows" : sf_strerror(handle_.get())));
    }
    if (got < wanted && format.length > position_) {
      refuse(window_.file.name(),
             fmt::format("the file is cut short: it should hold {} samples, but {} are there",
                         *format.length, position_));
    }
    return static_cast<std::size_t>(got);
  }

  void skip(std::uint64_t samples) {
    if (!format.can_seek) return discard(samples);
    position_ = std::min(samples, format.length.value_or(samples));
    if (position_ != 0 &&
        sf_seek(handle_.get(), static_cast<sf_count_t>(position_), SEEK_SET) < 0) {
      refuse(window_.file.name(),
             fmt::format("cannot move to sample {}: {}", position_, sf_strerror(handle_.get())));
    }
  }

  AudioFormat format;

 private:
  void discard(std::uint64_t samples) {
    constexpr std::uint64_t step = 1024;
    std::vector<double> unwanted;
    do {
      unwanted.resize(std::min(samples - position_, step) * format.channels);
    } while (!unwanted.empty() && read(sf_readf_double, std::span(unwanted)) != 0);
  }

  void open(SF_INFO& info) {
    SF_VIRTUAL_IO io{SndfileWindow::get_size, SndfileWindow::seek, SndfileWindow::read, nullptr,
                     SndfileWindow::tell};
    handle_.reset(sf_open_virtual(&io, SFM_READ, &info, &window_));
    if (window_.failure) std::rethrow_exception(window_.failure);
    if (handle_ == nullptr)
      refuse(window_.file.name(),
             fmt::format("cannot read this as audio: {}", sf_strerror(nullptr)));
    format.sample_rate = static_cast<std::uint32_t>(info.samplerate);
    format.channels = static_cast<std::size_t>(info.channels);
    format.integer_bits = integer_bits_of(info.format);
  }

  /// False if the samples are in some codec, and libsndfile must read the header too.
  bool open_plain_wave() {
    constexpr std::uint64_t extensible = 0xFFFE;
    const InputFile& file = window_.file;
    const std::vector<Chunk> chunks = read_chunks(file);
    const Chunk* fmt_chunk = find_chunk(chunks, "fmt ");
    if (fmt_chunk == nullptr || fmt_chunk->size < 16U)
      refuse(file.name(), "there is no whole \"fmt \" chunk before the audio");
    const std::string header =
        file.peek(fmt_chunk->begin, std::min<std::uint64_t>(*fmt_chunk->size, 40));
    const bool is_extensible = little_endian(header, 0, 2) == extensible;
    const std::uint64_t channels = little_endian(header, 2, 2);
    const std::uint64_t block = little_endian(header, 12, 2);
    if (channels == 0 || channels > max_channels)
      refuse(file.name(),
             fmt::format("{} channels; there must be 1 to {}", channels, max_channels));
    const int subtype =
        raw_subtype(little_endian(header, is_extensible ? 24 : 0, 2), block / channels);
    if (subtype == 0) return false;
    const std::uint64_t bits = little_endian(header, 14, 2);
    if (block % channels != 0 || bits > 8 * (block / channels) || bits == 0) {
      refuse(
          file.name(),
          fmt::format(
              "the \"fmt \" chunk contradicts itself: {} channels of {} bits in blocks of {} bytes",
              channels, bits, block));
    }

    const Chunk& data = *find_chunk(chunks, "data");
    std::optional<std::uint64_t> bytes = data.size;
    if (!bytes && file.size()) bytes = *file.size() - data.begin;
    window_.begin = data.begin;
    window_.size = static_cast<sf_count_t>(
        std::min<std::uint64_t>(bytes.value_or(UINT64_MAX), SF_COUNT_MAX / 16) / block * block);
    SF_INFO info{.samplerate = 1,
                 .channels = static_cast<int>(channels),
                 .format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | subtype};
    open(info);
    format.sample_rate = static_cast<std::uint32_t>(little_endian(header, 4, 4));
    if (bytes) format.length = *bytes / block;
    if (!is_extensible) return true;
    if (format.integer_bits == 32 && little_endian(header, 18, 2) == 24) format.integer_bits = 24;
    format.is_b_format = little_endian(header, 28, 4) == 0x11D30721;
    for (std::uint32_t bit = 1; bit < 1U << 18; bit <<= 1) {
      if ((little_endian(header, 20, 4) & bit) != 0) format.speakers.push_back(bit);
    }
    return true;
  }

  void open_other() {
    window_.file.spool();
    window_.size = static_cast<sf_count_t>(*window_.file.size());
    refuse_if_partly_readable(window_.file);
    SF_INFO info{};
    open(info);
    const int codec = info.format & SF_FORMAT_SUBMASK;
    const bool is_mpeg = codec >= SF_FORMAT_MPEG_LAYER_I && codec <= SF_FORMAT_MPEG_LAYER_III;
    if (is_mpeg) {
      // Where no header gives the length, libsndfile guesses it from the size of the file and the
      // first bit rate, and stops there. If it cannot find the end, it does not guess.
      handle_.reset();
      window_.position = 0;
      window_.hides_end = true;
      info = {};
      open(info);
    }
    std::vector<int> map(format.channels);
    if (const auto stated = stated_speakers(window_.file, format.channels)) {
      format.speakers = *stated;
    } else if (sf_command(handle_.get(), SFC_GET_CHANNEL_MAP_INFO, map.data(),
                          static_cast<int>(map.size() * sizeof(int))) == SF_TRUE) {
      format.speakers.resize(map.size());
      std::transform(map.begin(), map.end(), format.speakers.begin(), mask_bit_of);
      std::erase(format.speakers, 0U);
    }
    // A streamed FLAC, Ogg or MP3 has no length.
    const bool is_exact = info.frames > 0 && info.frames != SF_COUNT_MAX;
    if (is_exact) format.length = static_cast<std::uint64_t>(info.frames);
    // Some codecs cannot seek, and without a length a seek may go past the end and fail.
    format.can_seek = info.seekable != 0 && is_exact && !is_mpeg;
  }

  SndfileWindow window_;
  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> handle_{nullptr, sf_close};
  std::uint64_t position_ = 0;
};

bool looks_like_audio(const InputFile& file) {
  const std::string start = file.peek(0, 4);
  for (const std::string_view magic : {"RIFF", "RF64", "BW64", "RIFX", "riff", "FORM", "fLaC",
                                       "OggS", "caff", ".snd", "ID3", "NIST"}) {
    if (start.starts_with(magic)) return true;
  }
  return start.size() == 4 && start[0] == '\xFF' && (start[1] & 0xE0) == 0xE0 &&
         start[1] != '\xFE';  // MPEG
}

AudioFile::AudioFile(const InputFile& file) : state_(std::make_unique<State>(file)) {}
AudioFile::~AudioFile() = default;

const AudioFormat& AudioFile::format() const {
  return state_->format;
}
std::size_t AudioFile::read(std::span<std::int32_t> out) {
  return state_->read(sf_readf_int, out);
}
std::size_t AudioFile::read(std::span<double> out) {
  return state_->read(sf_readf_double, out);
}
void AudioFile::skip(std::uint64_t samples) {
  state_->skip(samples);
}

}  // namespace mda
