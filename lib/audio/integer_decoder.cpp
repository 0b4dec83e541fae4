// Little-endian integer samples with no header, which is what nearly every WAV holds. libsndfile
// reads them a few kilobytes at a time, and cannot take channels apart or pass over silence.
#include <algorithm>
#include <boost/endian/conversion.hpp>

#include "audio/sample_decoder.hpp"

namespace mda {
namespace {

template <std::size_t Size>
class IntegerDecoder final : public SampleDecoder {
 public:
  explicit IntegerDecoder(const AudioStream& stream)
      : view_(stream.bytes), row_size_(Size * stream.stated.channels) {
    format = stream.stated;
    if (format.integer_bits == 0) format.integer_bits = 8 * Size;
  }

  std::size_t read(std::span<std::int32_t> out) override { return read_interleaved(out); }
  std::size_t read(std::span<double> out) override { return read_interleaved(out); }
  std::size_t read_lanes(const Lanes<std::int32_t>& out) override { return read_planar(out); }
  std::size_t read_lanes(const Lanes<float>& out) override { return read_planar(out); }

  void seek(std::uint64_t sample) override { position_ = sample * row_size_; }
  [[nodiscard]] std::uint64_t byte_position() const override { return position_; }

 private:
  static constexpr std::size_t buffer_size = 96 << 10;  // It stays in the second cache,
  static constexpr std::size_t tile_size = 24 << 10;    // and this in the first.
  static constexpr std::size_t padding = sizeof(std::uint32_t);

  static std::int32_t sample_at(const unsigned char* bytes) {
    return static_cast<std::int32_t>(boost::endian::load_little_u32(bytes) << (32 - 8 * Size));
  }

  /// Hands over a tile of rows at a time, with the number of rows before it.
  template <class Take>
  std::size_t read_tiles(std::size_t rows, const Take& take) {
    const std::size_t tile_rows = std::max<std::size_t>(tile_size / row_size_, 16);
    const std::size_t buffer_rows = std::max(buffer_size / row_size_, tile_rows);
    for (std::size_t done = 0; done < rows; done += buffer_rows) {
      const std::size_t wanted = std::min(rows - done, buffer_rows) * row_size_;
      if (bytes_.size() < wanted + padding) bytes_.resize(wanted + padding);
      const std::size_t size =
          view_.read(position_, {reinterpret_cast<char*>(bytes_.data()), wanted});
      position_ += size;
      const std::size_t got = size / row_size_;
      for (std::size_t row = 0; row < got; row += tile_rows)
        take(&bytes_[row * row_size_], std::min(tile_rows, got - row), done + row);
      if (size < wanted) return done + got;
    }
    return rows;
  }

  template <class Sample>
  std::size_t read_interleaved(std::span<Sample> out) {
    const std::size_t channels = format.channels;
    return read_tiles(out.size() / channels,
                      [&](const unsigned char* tile, std::size_t rows, std::size_t first) {
                        Sample* samples = &out[first * channels];
                        for (std::size_t i = 0; i < rows * channels; ++i)
                          samples[i] = from_integer<Sample>(sample_at(tile + i * Size));
                      });
  }

  template <class Sample>
  std::size_t read_planar(const Lanes<Sample>& out) {
    return read_tiles(
        out.count, [&](const unsigned char* tile, std::size_t rows, std::size_t first) {
          merge_rows(tile, rows);
          const std::size_t stride = row_size_;
          for (std::size_t channel = 0; channel < out.channels.size(); ++channel) {
            if (out.channels[channel] == nullptr || sample_at(&merged_[channel * Size]) == 0)
              continue;
            out.sounds[channel] = 1;
            const unsigned char* in = tile + channel * Size;
            Sample* samples = out.channels[channel] + first;
            for (std::size_t n = 0; n < rows; ++n)
              samples[n] = from_integer<Sample>(sample_at(in + n * stride));
          }
        });
  }

  /// Leaves at the start of `merged_` a row that has every bit that any of the rows has.
  void merge_rows(const unsigned char* tile, std::size_t rows) {
    // Short rows go several at a time, to fill the vectors.
    const std::size_t stripe = row_size_ * std::max<std::size_t>(256 / row_size_, 1);
    const std::size_t size = rows * row_size_;
    merged_.assign(stripe + padding, 0);
    unsigned char* merged = merged_.data();
    std::size_t at = 0;
    for (; at + 4 * stripe <= size; at += 4 * stripe) {
      const unsigned char* in = tile + at;
      for (std::size_t i = 0; i < stripe; ++i)
        merged[i] |= in[i] | in[stripe + i] | in[2 * stripe + i] | in[3 * stripe + i];
    }
    for (; at < size; at += stripe) {
      const std::size_t count = std::min(stripe, size - at);
      for (std::size_t i = 0; i < count; ++i) merged[i] |= tile[at + i];
    }
    for (std::size_t i = stripe; i-- > row_size_;) merged[i - row_size_] |= merged[i];
  }

  FileView view_;
  std::size_t row_size_;  ///< The bytes of one sample of every channel.
  std::uint64_t position_ = 0;
  std::vector<unsigned char> bytes_;
  std::vector<unsigned char> merged_;
};

}  // namespace

std::unique_ptr<SampleDecoder> integer_decoder(const AudioStream& stream) {
  if (stream.integer_bytes == 2) return std::make_unique<IntegerDecoder<2>>(stream);
  if (stream.integer_bytes == 3) return std::make_unique<IntegerDecoder<3>>(stream);
  return std::make_unique<IntegerDecoder<4>>(stream);
}

}  // namespace mda
