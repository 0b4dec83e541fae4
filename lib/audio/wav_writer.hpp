// Writes WAV, which becomes RF64 past 4 GB. libsndfile cannot write it to a pipe, and wraps or
// floors when it converts floats.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mda/files.hpp"
#include "support/output_file.hpp"

namespace mda {

struct WavFormat {
  std::uint32_t sample_rate = 48000;
  std::size_t channels = 1;
  SampleFormat samples = SampleFormat::s24;
  std::uint32_t channel_mask = 0;
  bool is_bw64 = false;              ///< For ADM: a plain PCM header, and BW64 in place of RF64.
  std::uint64_t time_reference = 0;  ///< Samples since midnight. Unless 0, it goes in a bext chunk.
  std::vector<std::string_view> track_names;  ///< For an iXML chunk. They need no escaping.
};

struct WavSizes {
  std::uint64_t length = 0;       ///< The samples of each channel.
  std::uint64_t bytes_after = 0;  ///< The chunks that follow the audio.
};

class WavWriter {
 public:
  /// With the sizes known from the start, even a pipe gets a complete header.
  WavWriter(OutputFile& file, const WavFormat& format, const std::optional<WavSizes>& sizes = {});

  /// Each channel, plus the same one of `fine` if that is not empty. Integers are rounded and
  /// saturate; floats go out as they are.
  void write(std::span<const float* const> channels, std::span<const float* const> fine,
             std::size_t count);
  /// Integers with full scale at 2³¹, interleaved, to an integer format.
  void write(std::span<const std::int32_t> interleaved);
  /// Interleaved, to f32.
  void write(std::span<const double> interleaved);
  void write_silence(std::uint64_t count);

  /// Ends the audio. Other chunks may then follow, before finish().
  void end_audio();
  /// Puts the sizes in the header, if the file allows that.
  void finish();

  [[nodiscard]] std::uint64_t length() const { return length_; }
  [[nodiscard]] std::uint64_t clipped() const { return clipped_; }
  [[nodiscard]] double peak() const { return peak_; }

 private:
  [[nodiscard]] std::string header(const std::optional<WavSizes>& sizes) const;
  [[nodiscard]] std::size_t block_size() const;
  template <std::size_t Size>
  void convert(std::span<const float* const> channels, std::span<const float* const> fine,
               std::size_t count);
  void send(std::size_t count);

  OutputFile& file_;
  WavFormat format_;
  bool will_have_sizes_;
  std::uint64_t header_size_ = 0;
  std::string bytes_;
  std::uint64_t length_ = 0;
  std::uint64_t clipped_ = 0;
  double peak_ = 0;
  bool has_audio_ended_ = false;
};

/// A chunk's id and size. Its contents must be padded to an even size.
[[nodiscard]] std::string chunk_header(std::string_view id, std::uint64_t size);

}  // namespace mda
