// Apple Lossless. libsndfile's decoder loses the second channel of a pair in frames that are stored
// uncompressed at more than 16 bits, and prints to the terminal when a file is damaged.
//
// A packet has an element for each channel or pair. An element holds the Rice-coded errors of a
// predictor that adapts as it goes, and apart from them the lowest bytes, which are only noise.
#include <algorithm>
#include <bit>

#include "audio/riff.hpp"
#include "audio/sample_decoder.hpp"
#include "support/error.hpp"

namespace mda {
namespace {

/// Past the end it gives zeros.
class AlacBits {
 public:
  explicit AlacBits(std::string packet) : size_(8 * packet.size()), bytes_(std::move(packet)) {
    bytes_.append(8, '\0');
  }

  [[nodiscard]] std::uint32_t peek(unsigned count) const {
    if (has_overrun()) return 0;
    std::uint64_t word = 0;
    for (std::size_t i = 0; i < 5; ++i)
      word = word << 8 | static_cast<unsigned char>(bytes_[position_ / 8 + i]);
    const std::uint64_t mask = (std::uint64_t{1} << count) - 1;
    return static_cast<std::uint32_t>(word >> (40 - position_ % 8 - count) & mask);
  }

  std::uint32_t take(unsigned count) {
    const std::uint32_t value = peek(count);
    position_ += count;
    return value;
  }

  /// A quotient in unary and a remainder of about `k` bits, or nine ones and then the number.
  std::uint32_t take_rice(unsigned k, unsigned plain_bits) {
    const auto ones = static_cast<std::uint32_t>(std::countl_one(peek(9) << 23));
    position_ += std::min(ones + 1, 9U);
    if (ones == 9) return take(plain_bits);
    const std::uint32_t remainder = peek(k);
    position_ += remainder > 1 ? k : k - 1;
    return (ones << k) - ones + std::max(remainder, 1U) - 1;
  }

  [[nodiscard]] bool has_overrun() const { return position_ > size_; }

 private:
  std::size_t size_;
  std::string bytes_;
  std::size_t position_ = 0;
};

std::int32_t signed_word(std::int64_t value, unsigned bits) {
  return static_cast<std::int32_t>(static_cast<std::uint32_t>(value) << (32 - bits)) >> (32 - bits);
}

struct AlacPredictor {
  explicit AlacPredictor(AlacBits& bits)
      : mode(bits.take(4)), shift(bits.take(4)), rice_factor(bits.take(3)), weights(bits.take(5)) {
    for (std::int64_t& weight : weights) weight = signed_word(bits.take(16), 16);
  }

  /// Turns errors into samples.
  void restore(std::span<std::int32_t> values, unsigned bits) {
    constexpr std::size_t only_differences = 31;
    const auto accumulate = [values, bits](std::size_t end) {
      for (std::size_t n = 1; n < std::min(end, values.size()); ++n)
        values[n] = signed_word(std::int64_t{values[n]} + values[n - 1], bits);
    };
    const std::size_t order = weights.size();
    if (mode != 0) accumulate(values.size());
    if (order == only_differences) accumulate(values.size());
    if (order == 0 || order == only_differences) return;
    accumulate(order + 1);
    for (std::size_t n = order + 1; n < values.size(); ++n) {
      const std::int64_t base = values[n - order - 1];
      std::int64_t sum = (std::int64_t{1} << shift) / 2;
      for (std::size_t k = 0; k < order; ++k) sum += weights[k] * (values[n - 1 - k] - base);
      std::int64_t error = values[n];
      values[n] = signed_word(base + error + (signed_word(sum, 32) >> shift), bits);
      // The weights move by one, oldest first, until they account for the error.
      const std::int64_t direction = std::clamp<std::int64_t>(error, -1, 1);
      for (std::size_t k = order; k > 0 && error * direction > 0; --k) {
        const std::int64_t difference = base - values[n - k];
        const std::int64_t step = std::clamp<std::int64_t>(difference, -1, 1) * direction;
        weights[k - 1] -= step;
        error -= static_cast<std::int64_t>(order - k + 1) * (step * difference >> shift);
      }
    }
  }

  unsigned mode;
  unsigned shift;
  unsigned rice_factor;
  std::vector<std::int64_t> weights;
};

class AlacDecoder final : public SampleDecoder {
 public:
  explicit AlacDecoder(const AudioStream& stream)
      : bytes_(stream.bytes),
        packet_ends_(stream.packet_ends),
        packet_length_(big_endian(stream.codec_settings, 0, 4)),
        word_bits_(setting(stream, 5)),
        rice_rate_(setting(stream, 6)),
        first_mean_(setting(stream, 7)),
        most_rice_bits_(setting(stream, 8)) {
    format.channels = setting(stream, 9);
    format.sample_rate = static_cast<std::uint32_t>(big_endian(stream.codec_settings, 20, 4));
    format.integer_bits = static_cast<int>((word_bits_ + 7) / 8 * 8);
    if (packet_length_ == 0 || packet_length_ > 1 << 16 || word_bits_ < 16 || word_bits_ > 32 ||
        most_rice_bits_ > 24 || format.channels == 0 || format.channels > 16)
      refuse(bytes_.file().name(), "the settings of its ALAC codec are damaged");
    format.speakers = stated_speakers(stream, format.channels).value_or(format.speakers);
    decode_packet(packet_ends_.size() - 1);
    format.length = packet_ * packet_length_ + samples_.size() / format.channels;
  }

  std::size_t read(std::span<std::int32_t> out) override { return read_scaled(out, 1); }
  std::size_t read(std::span<double> out) override { return read_scaled(out, 0x1p-31); }
  void seek(std::uint64_t sample) override { position_ = sample; }
  [[nodiscard]] std::uint64_t byte_position() const override { return packet_ends_[packet_]; }

 private:
  static unsigned setting(const AudioStream& stream, std::size_t at) {
    return static_cast<unsigned>(big_endian(stream.codec_settings, at, 1));
  }

  void require(bool is_sound) const {
    if (is_sound) return;
    refuse(bytes_.file().name(),
           fmt::format("the ALAC audio is damaged near sample {}", packet_ * packet_length_));
  }

  template <class Sample>
  std::size_t read_scaled(std::span<Sample> out, Sample scale) {
    std::size_t done = 0;
    for (; done < out.size() && position_ < format.length; ++position_) {
      if (position_ / packet_length_ != packet_) decode_packet(position_ / packet_length_);
      const std::size_t first = position_ % packet_length_ * format.channels;
      for (std::size_t i = 0; i < format.channels; ++i) out[done++] = samples_[first + i] * scale;
    }
    return done / format.channels;
  }

  void decode_packet(std::size_t index) {
    enum Element { single = 0, pair = 1, lfe = 3 };
    packet_ = index;
    const std::uint64_t begin = index == 0 ? 0 : packet_ends_[index - 1];
    AlacBits bits(bytes_.peek(begin, packet_ends_[index] - begin));
    for (std::size_t channel = 0; channel < format.channels;) {
      const std::uint32_t element = bits.take(3);
      const unsigned width = element == pair ? 2 : 1;
      require((element <= pair || element == lfe) && channel + width <= format.channels);
      decode_element(bits, channel, width);
      require(!bits.has_overrun());
      channel += width;
    }
    require(index + 1 == packet_ends_.size() ||
            samples_.size() == packet_length_ * format.channels);
  }

  void decode_element(AlacBits& bits, std::size_t channel, unsigned width) {
    bits.take(4);  // Its number.
    require(bits.take(12) == 0);
    const bool states_length = bits.take(1) != 0;
    const unsigned low_bits = 8 * bits.take(2);
    const bool is_compressed = bits.take(1) == 0;
    const std::size_t length = states_length ? bits.take(32) : packet_length_;
    require(length <= packet_length_ &&
            (channel == 0 || samples_.size() == length * format.channels));
    samples_.resize(length * format.channels);
    std::vector<std::uint32_t> words(length * width);
    if (is_compressed) {
      decompress(bits, width, low_bits, words);
    } else {
      for (std::uint32_t& word : words) word = bits.take(word_bits_);
    }
    for (std::size_t i = 0; i < words.size(); ++i) {
      samples_[i / width * format.channels + channel + i % width] =
          static_cast<std::int32_t>(words[i] << (32 - word_bits_));
    }
  }

  void decompress(AlacBits& bits, unsigned width, unsigned low_bits,
                  std::span<std::uint32_t> words) const {
    const unsigned coded_bits = word_bits_ - low_bits + width - 1;
    const unsigned mix_shift = bits.take(8);
    const std::int64_t mix_weight = signed_word(bits.take(8), 8);
    require(low_bits < word_bits_ && coded_bits <= 32 && mix_shift < 32 && most_rice_bits_ != 0);
    std::vector<AlacPredictor> predictors;
    predictors.reserve(width);
    for (unsigned i = 0; i < width; ++i) predictors.emplace_back(bits);
    for (std::uint32_t& word : words) word = bits.take(low_bits);
    const std::size_t length = words.size() / width;
    std::vector<std::int32_t> values(words.size());
    for (unsigned i = 0; i < width; ++i) {
      const std::span<std::int32_t> own = std::span(values).subspan(i * length, length);
      read_errors(bits, rice_rate_ * predictors[i].rice_factor / 4, coded_bits, own);
      predictors[i].restore(own, coded_bits);
    }
    for (std::size_t n = 0; n < length; ++n) {
      std::int64_t left = values[n];
      if (width == 2) {
        std::int64_t right = values[length + n];
        if (mix_weight != 0) {  // They are a weighted mean and a difference.
          left += right - (mix_weight * right >> mix_shift);
          right = left - right;
        }
        words[2 * n + 1] |= static_cast<std::uint32_t>(right) << low_bits;
      }
      words[width * n] |= static_cast<std::uint32_t>(left) << low_bits;
    }
  }

  /// The code follows a running mean of the errors. When that is small, a count of zeros comes
  /// next.
  void read_errors(AlacBits& bits, std::uint32_t rate, unsigned coded_bits,
                   std::span<std::int32_t> errors) const {
    std::uint32_t mean = first_mean_;
    std::uint32_t known_excess = 0;
    for (std::size_t n = 0; n < errors.size();) {
      const auto k = static_cast<unsigned>(31 - std::countl_zero((mean >> 9) + 3));
      const std::uint32_t coded = bits.take_rice(std::min(k, most_rice_bits_), coded_bits);
      const std::uint32_t folded = coded + known_excess;
      errors[n++] = static_cast<std::int32_t>((folded >> 1) ^ (0U - (folded & 1)));
      mean = coded > 0xFFFF ? 0xFFFF : mean + folded * rate - (mean * rate >> 9);
      known_excess = 0;
      if (mean >= 128 || n == errors.size()) continue;
      const unsigned run_k =
          static_cast<unsigned>(std::countl_zero(mean)) - 24 + ((mean + 16) >> 6);
      const std::uint32_t zeros = bits.take_rice(std::min(run_k, most_rice_bits_), 16);
      require(zeros <= errors.size() - n);
      n += zeros;
      known_excess = zeros < 0xFFFF ? 1 : 0;
      mean = 0;
    }
  }

  FileView bytes_;
  std::vector<std::uint64_t> packet_ends_;
  std::size_t packet_length_;
  unsigned word_bits_;
  unsigned rice_rate_;
  unsigned first_mean_;
  unsigned most_rice_bits_;
  std::size_t packet_ = 0;
  std::vector<std::int32_t> samples_;  ///< Of that packet, interleaved.
  std::uint64_t position_ = 0;
};

}  // namespace

std::unique_ptr<SampleDecoder> alac_decoder(const AudioStream& stream) {
  return std::make_unique<AlacDecoder>(stream);
}

}  // namespace mda
