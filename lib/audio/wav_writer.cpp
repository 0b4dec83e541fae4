#include "audio/wav_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <boost/endian/conversion.hpp>
#include <cmath>
#include <utility>

#include "audio/riff.hpp"

namespace mda {
namespace {

constexpr std::uint64_t size_unknown = 0xFFFFFFFF;

std::size_t sample_size(SampleFormat format) {
  return format == SampleFormat::s16 ? 2 : format == SampleFormat::s24 ? 3 : 4;
}

template <std::size_t Size>
void store(char* out, std::uint32_t word) {
  boost::endian::endian_store<std::uint32_t, Size, boost::endian::order::little>(
      reinterpret_cast<unsigned char*>(out), word);
}

/// It writes up to 4 bytes beyond the last sample.
template <std::size_t Size>
void store_top_bytes(std::span<const std::int32_t> samples, char* out) {
  const auto top = [samples](std::size_t i) -> std::uint64_t {
    return static_cast<std::uint32_t>(samples[i]) >> (32 - 8 * Size);
  };
  std::size_t i = 0;
  for (; i + 1 < samples.size(); i += 2) {
    boost::endian::store_little_u64(reinterpret_cast<unsigned char*>(out + i * Size),
                                    top(i) | top(i + 1) << (8 * Size));
  }
  if (i < samples.size()) store<4>(out + i * Size, static_cast<std::uint32_t>(top(i)));
}

std::string format_chunk(const WavFormat& format) {
  const std::size_t size = sample_size(format.samples);
  const std::uint64_t tag = format.samples == SampleFormat::f32 ? 3 : 1;
  std::string chunk = chunk_header("fmt ", format.is_bw64 ? 16 : 40);
  append_little_endian(chunk, format.is_bw64 ? tag : 0xFFFE, 2);
  append_little_endian(chunk, format.channels, 2);
  append_little_endian(chunk, format.sample_rate, 4);
  append_little_endian(chunk, format.sample_rate * format.channels * size, 4);
  append_little_endian(chunk, format.channels * size, 2);
  append_little_endian(chunk, 8 * size, 2);
  if (format.is_bw64) return chunk;
  append_little_endian(chunk, 22, 2);
  append_little_endian(chunk, 8 * size, 2);
  append_little_endian(chunk, format.channel_mask, 4);
  append_little_endian(chunk, tag, 4);
  return chunk.append("\x00\x00\x10\x00\x80\x00\x00\xAA\x00\x38\x9B\x71", 12);
}

/// EBU Tech 3285, version 1, with nothing but the time.
std::string broadcast_chunk(std::uint64_t time_reference) {
  constexpr std::size_t size = 602;
  constexpr std::size_t texts = 338;
  if (time_reference == 0) return {};
  std::string body(texts, '\0');
  append_little_endian(body, time_reference, 8);
  append_little_endian(body, 1, 2);
  body.resize(size);
  return chunk_header("bext", size) + body;
}

std::string track_list_chunk(const std::vector<std::string_view>& names) {
  if (names.empty()) return {};
  std::string xml = fmt::format(
      R"(<?xml version="1.0" encoding="UTF-8"?><BWFXML><TRACK_LIST><TRACK_COUNT>{}</TRACK_COUNT>)",
      names.size());
  for (std::size_t i = 0; i < names.size(); ++i) {
    xml += fmt::format(
        "<TRACK><CHANNEL_INDEX>{0}</CHANNEL_INDEX><INTERLEAVE_INDEX>{0}</INTERLEAVE_INDEX>"
        "<NAME>{1}</NAME></TRACK>",
        i + 1, names[i]);
  }
  xml += "</TRACK_LIST></BWFXML>";
  xml.resize(xml.size() + xml.size() % 2, ' ');
  return chunk_header("iXML", xml.size()) + xml;
}

}  // namespace

std::string chunk_header(std::string_view id, std::uint64_t size) {
  std::string header(id);
  append_little_endian(header, std::min(size, size_unknown), 4);
  return header;
}

WavWriter::WavWriter(OutputFile& file, const WavFormat& format,
                     const std::optional<WavSizes>& sizes)
    : file_(file), format_(format), will_have_sizes_(sizes || file.can_rewrite()) {
  header_size_ = header({}).size();
  file_.write(header(sizes));
}

std::size_t WavWriter::block_size() const {
  return format_.channels * sample_size(format_.samples);
}

std::string WavWriter::header(const std::optional<WavSizes>& sizes) const {
  const bool has_sizes = sizes.has_value();
  const auto [length, bytes_after] = sizes.value_or(WavSizes{});
  const std::uint64_t data_size = length * block_size();
  const std::uint64_t riff_size =
      has_sizes ? header_size_ - 8 + data_size + data_size % 2 + bytes_after : size_unknown;
  const bool is_large = has_sizes && riff_size >= size_unknown;
  std::string bytes = chunk_header(!is_large         ? "RIFF"
                                   : format_.is_bw64 ? "BW64"
                                                     : "RF64",
                                   riff_size) +
                      "WAVE";
  if (will_have_sizes_) {
    bytes += chunk_header(is_large ? "ds64" : "JUNK", 28);
    for (const std::uint64_t size : {riff_size, data_size, length})
      append_little_endian(bytes, is_large ? size : 0, 8);
    append_little_endian(bytes, 0, 4);
  }
  return bytes + format_chunk(format_) + broadcast_chunk(format_.time_reference) +
         track_list_chunk(format_.track_names) +
         chunk_header("data", has_sizes && !is_large ? data_size : size_unknown);
}

template <std::size_t Size>
void WavWriter::convert(std::span<const float* const> channels, std::span<const float* const> fine,
                        std::size_t count) {
  constexpr double steps = std::uint64_t{1} << (8 * Size - 1);
  constexpr double rounder = 0x1.8p52;  // Adding it leaves the rounded integer in the low bits.
  const std::size_t stride = block_size();
  double peak = peak_ * steps;
  std::uint64_t clipped = 0;
  for (std::size_t channel = 0; channel < channels.size(); ++channel) {
    const float* in = channels[channel];
    const float* extra = fine.empty() ? nullptr : fine[channel];
    char* out = &bytes_[channel * Size];
    for (std::size_t n = 0; n < count; ++n) {
      double scaled = (extra != nullptr ? double{in[n]} + extra[n] : in[n]) * steps;
      if (!(std::abs(scaled) <= steps - 1)) [[unlikely]] {
        clipped += std::abs(scaled) > steps ? 1 : 0;
        peak = std::max(peak, std::abs(scaled));
        scaled = std::isnan(scaled) ? 0 : std::clamp(scaled, -steps, steps - 1);
      }
      store<Size>(out + n * stride,
                  static_cast<std::uint32_t>(std::bit_cast<std::uint64_t>(scaled + rounder)));
    }
  }
  peak_ = peak / steps;
  clipped_ += clipped;
}

void WavWriter::write(std::span<const float* const> channels, std::span<const float* const> fine,
                      std::size_t count) {
  bytes_.resize(std::max(bytes_.size(), (count + 1) * block_size()));
  if (format_.samples == SampleFormat::s16) convert<2>(channels, fine, count);
  if (format_.samples == SampleFormat::s24) convert<3>(channels, fine, count);
  if (format_.samples == SampleFormat::s32) convert<4>(channels, fine, count);
  if (format_.samples == SampleFormat::f32) {
    char* out = bytes_.data();
    for (std::size_t n = 0; n < count; ++n) {
      for (const float* channel : channels) {
        store<4>(out, std::bit_cast<std::uint32_t>(channel[n]));
        out += 4;
      }
    }
  }
  send(count);
}

void WavWriter::write(std::span<const std::int32_t> interleaved) {
  const std::size_t size = sample_size(format_.samples);
  bytes_.resize(std::max(bytes_.size(), interleaved.size() * size + 4));
  if (size == 2) store_top_bytes<2>(interleaved, bytes_.data());
  if (size == 3) store_top_bytes<3>(interleaved, bytes_.data());
  if (size == 4) store_top_bytes<4>(interleaved, bytes_.data());
  send(interleaved.size() / format_.channels);
}

void WavWriter::write(std::span<const double> interleaved) {
  bytes_.resize(std::max(bytes_.size(), interleaved.size() * 4));
  for (std::size_t i = 0; i < interleaved.size(); ++i)
    store<4>(&bytes_[i * 4], std::bit_cast<std::uint32_t>(static_cast<float>(interleaved[i])));
  send(interleaved.size() / format_.channels);
}

void WavWriter::write_silence(std::uint64_t count) {
  constexpr std::uint64_t block = 4096;
  if (count != 0) bytes_.assign(std::min(count, block) * block_size(), '\0');
  for (; count != 0; count -= std::min(count, block)) send(std::min(count, block));
}

void WavWriter::send(std::size_t count) {
  file_.write({bytes_.data(), count * block_size()});
  length_ += count;
}

void WavWriter::end_audio() {
  // With no size the audio runs to the end, so a pad byte would be taken for part of it.
  if (!has_audio_ended_ && file_.size() % 2 != 0 && will_have_sizes_) file_.write({"\0", 1});
  has_audio_ended_ = true;
}

void WavWriter::finish() {
  end_audio();
  if (!file_.can_rewrite()) return;
  const std::uint64_t data_size = length_ * block_size();
  const std::uint64_t audio_end = header_size_ + data_size + data_size % 2;
  file_.rewrite(0, header(WavSizes{length_, file_.size() - audio_end}));
}

}  // namespace mda
