#include <sndfile.h>

#include <algorithm>

#include "audio/sample_decoder.hpp"
#include "support/error.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

int integer_bits_of(int format) {
  switch (format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8:
    case SF_FORMAT_PCM_16:
    case SF_FORMAT_ULAW:
    case SF_FORMAT_ALAW:
      return 16;
    case SF_FORMAT_PCM_24:
      return 24;
    case SF_FORMAT_PCM_32:
      return 32;
    default:
      return 0;
  }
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

/// 0 unless each sample stands alone.
std::uint64_t sample_bytes_of(int format) {
  if ((format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC) return 0;
  switch (format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8:
    case SF_FORMAT_ULAW:
    case SF_FORMAT_ALAW:
      return 1;
    case SF_FORMAT_PCM_16:
      return 2;
    case SF_FORMAT_PCM_24:
      return 3;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_FLOAT:
      return 4;
    case SF_FORMAT_DOUBLE:
      return 8;
    default:
      return 0;
  }
}

/// After a seek, libsndfile's Vorbis can be hundreds of samples late, and its Opus and ADPCM do not
/// have the state that they would have had. PAF and SDS pack their samples in blocks.
bool seeks_exactly(int format) {
  const int container = format & SF_FORMAT_TYPEMASK;
  return container != SF_FORMAT_PAF && container != SF_FORMAT_SDS &&
         (sample_bytes_of(format) != 0 || integer_bits_of(format) != 0);
}

class SndfileDecoder final : public SampleDecoder {
 public:
  explicit SndfileDecoder(AudioStream& stream) : cursor_{stream.bytes} {
    const bool is_raw = stream.kind == AudioStream::Kind::raw;
    SF_INFO info{};
    if (is_raw) {
      info = {.samplerate = 1,
              .channels = static_cast<int>(stream.stated.channels),
              .format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | stream.raw_subtype};
    }
    open(info);
    format = stream.stated;
    if (format.integer_bits == 0) format.integer_bits = integer_bits_of(info.format);
    if (is_raw) return;
    format.sample_rate = static_cast<std::uint32_t>(info.samplerate);
    format.channels = static_cast<std::size_t>(info.channels);
    find_speakers(stream);
    const bool is_exact = info.frames > 0 && info.frames != SF_COUNT_MAX;
    if (is_exact) format.length = static_cast<std::uint64_t>(info.frames);
    // Without a length a seek may go past the end and fail.
    format.can_seek = info.seekable != 0 && is_exact && seeks_exactly(info.format);
    compare_with_size(stream, sample_bytes_of(info.format) * format.channels);
    if (stream.kind == AudioStream::Kind::whole_file) pass_on_complaint(stream);
  }

  std::size_t read(std::span<std::int32_t> out) override { return read_with(sf_readf_int, out); }
  std::size_t read(std::span<double> out) override { return read_with(sf_readf_double, out); }

  void seek(std::uint64_t sample) override {
    const sf_count_t reached = sf_seek(handle_.get(), static_cast<sf_count_t>(sample), SEEK_SET);
    cursor_.throw_if_failed();
    if (reached < 0) {
      refuse(name(), fmt::format("the audio is damaged or cut short: cannot move to sample {}: {}",
                                 sample, sf_strerror(handle_.get())));
    }
    position_ = sample;
  }

  [[nodiscard]] std::uint64_t byte_position() const override {
    return static_cast<std::uint64_t>(cursor_.position);
  }

 private:
  [[nodiscard]] const std::string& name() const { return cursor_.view.file().name(); }
  static ViewCursor& cursor_of(void* self) { return *static_cast<ViewCursor*>(self); }

  void open(SF_INFO& info) {
    SF_VIRTUAL_IO io{};
    io.get_filelen = [](void* self) {
      return static_cast<sf_count_t>(cursor_of(self).view.size());
    };
    io.seek = [](sf_count_t offset, int whence, void* self) -> sf_count_t {
      return cursor_of(self).seek(offset, whence);
    };
    io.read = [](void* out, sf_count_t count, void* self) {
      const auto wanted = static_cast<std::size_t>(std::max<sf_count_t>(count, 0));
      return static_cast<sf_count_t>(cursor_of(self).read(out, wanted));
    };
    io.tell = [](void* self) -> sf_count_t { return cursor_of(self).position; };
    handle_.reset(sf_open_virtual(&io, SFM_READ, &info, &cursor_));
    cursor_.throw_if_failed();
    if (handle_ == nullptr)
      refuse(name(), fmt::format("cannot read this as audio: {}", sf_strerror(nullptr)));
  }

  void find_speakers(const AudioStream& stream) {
    std::vector<int> map(format.channels);
    if (const auto stated = stated_speakers(stream, format.channels)) {
      format.speakers = *stated;
    } else if (sf_command(handle_.get(), SFC_GET_CHANNEL_MAP_INFO, map.data(),
                          static_cast<int>(map.size() * sizeof(int))) == SF_TRUE) {
      format.speakers.resize(map.size());
      std::transform(map.begin(), map.end(), format.speakers.begin(), mask_bit_of);
      std::erase(format.speakers, 0U);
    }
  }

  void compare_with_size(AudioStream& stream, std::uint64_t block) const {
    if (block == 0 || !stream.audio_size) return;
    const std::uint64_t length = format.length.value_or(0);
    // A byte may be padding.
    if (*stream.audio_size < length * block || *stream.audio_size > length * block + 1) {
      stream.warn(
          fmt::format("the file has {} bytes of audio, but the {} that can be read take {}; "
                      "it may be cut short or damaged",
                      *stream.audio_size, counted(length, "sample"), length * block));
    }
  }

  /// Where a header and the file's size disagree, libsndfile says so only in its log.
  void pass_on_complaint(AudioStream& stream) const {
    std::string log(4096, '\0');
    sf_command(handle_.get(), SFC_GET_LOG_INFO, log.data(), static_cast<int>(log.size()));
    log.resize(std::min(log.find('\0'), log.size()));
    for (const std::string_view line : split(log, "\n")) {
      if (!line.contains("should be") && !line.contains("truncated")) continue;
      stream.warn("the header disagrees with the file, which may be cut short: " +
                  shown(trimmed(line)));
      return;
    }
  }

  template <class Sample>
  std::size_t read_with(sf_count_t (*read_frames)(SNDFILE*, Sample*, sf_count_t),
                        std::span<Sample> out) {
    const auto wanted = static_cast<sf_count_t>(out.size() / format.channels);
    const sf_count_t got = std::max<sf_count_t>(read_frames(handle_.get(), out.data(), wanted), 0);
    cursor_.throw_if_failed();
    position_ += static_cast<std::uint64_t>(got);
    if (sf_error(handle_.get()) != SF_ERR_NO_ERROR) {
      refuse(name(), fmt::format("the audio is damaged or cut short near sample {}: {}", position_,
                                 sf_strerror(handle_.get())));
    }
    return static_cast<std::size_t>(got);
  }

  ViewCursor cursor_;
  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> handle_{nullptr, sf_close};
  std::uint64_t position_ = 0;
};

}  // namespace

std::unique_ptr<SampleDecoder> sndfile_decoder(AudioStream& stream) {
  return std::make_unique<SndfileDecoder>(stream);
}

}  // namespace mda
