#include "audio/audio_metadata.hpp"

#include <algorithm>
#include <bit>
#include <boost/crc.hpp>
#include <cmath>

#include "audio/audio_file.hpp"
#include "audio/container_readers.hpp"
#include "audio/riff.hpp"
#include "audio/wav_writer.hpp"
#include "support/error.hpp"
#include "support/text/words.hpp"
#include "support/text/xml_reader.hpp"

namespace mda {
namespace {

constexpr std::size_t most_metadata_bytes = 1 << 22;

/// Wave64 and AIFF carry these chunks as WAV does. RIFX would have its numbers the other way round.
std::string riff_chunk_contents(const InputFile& file, std::string_view id) {
  std::optional<Chunk> chunk;
  if (is_riff_wave(file)) {
    const std::vector<Chunk> chunks = read_chunks(file);
    if (const Chunk* found = find_chunk(chunks, id)) chunk = *found;
  } else if (file.peek(0, 4) != "RIFX") {
    chunk = chunk_called(file, id);
  }
  if (!chunk) return {};
  return file.peek(chunk->begin,
                   std::min<std::uint64_t>(chunk->size.value_or(0), most_metadata_bytes));
}

/// A TRACK's INTERLEAVE_INDEX is its place in the file, and its CHANNEL_INDEX a recorder's input.
class TrackListReader : public XmlHandler {
 public:
  explicit TrackListReader(std::size_t channels) : names(channels) {}

  void start(std::string_view name, const XmlAttributes& /*attributes*/) override {
    if (name != "TRACK") return;
    place_ = ++tracks_;
    name_.clear();
    function_.clear();
  }

  void end(std::string_view name, std::string_view text) override {
    if (name == "INTERLEAVE_INDEX") place_ = parse_unsigned(text).value_or(0);
    if (name == "NAME") name_ = text;
    if (name == "FUNCTION") function_ = text;
    if (name == "TRACK" && place_ >= 1 && place_ <= names.size())
      names[place_ - 1] = name_.empty() ? function_ : name_;
  }

  std::vector<std::string> names;

 private:
  std::uint64_t tracks_ = 0;
  std::uint64_t place_ = 0;
  std::string name_;
  std::string function_;
};

void read_ixml(const InputFile& file, std::size_t channels, AudioMetadata& metadata) {
  std::string text = riff_chunk_contents(file, "iXML");
  if (!text.contains("<TRACK")) return;
  TrackListReader reader(channels);
  try {
    read_xml(InputFile("iXML", std::move(text)), reader);
  } catch (const FileError& error) {
    metadata.unused.push_back(fmt::format("its track names could not be read ({})", error.what()));
    return;
  }
  const auto is_empty = [](const std::string& name) { return name.empty(); };
  if (!std::all_of(reader.names.begin(), reader.names.end(), is_empty))
    metadata.track_names = std::move(reader.names);
}

bool is_square(std::uint64_t number) {
  const auto root = static_cast<std::uint64_t>(std::sqrt(static_cast<double>(number)));
  return number != 0 && root * root == number;
}

/// After its UUID: rows, columns, and floats that turn the file's channels into ACN and SN3D.
AmbisonicsMetadata ambix_extended(const InputFile& file, std::string_view body,
                                  std::size_t channels) {
  constexpr std::uint64_t most_rows = 256;
  const std::uint64_t rows = big_endian(body, 0, 4);
  const std::uint64_t columns = big_endian(body, 4, 4);
  if (!is_square(rows) || rows > most_rows || columns == 0 || columns > channels ||
      body.size() < 8 + 4 * rows * columns) {
    refuse(file.name(),
           fmt::format("its AmbiX adaptor matrix of {} by {} is damaged, or does not suit {}", rows,
                       columns, counted(channels, "channel")));
  }
  AmbisonicsMetadata ambix{"its AmbiX adaptor matrix", uri::sn3d, columns};
  for (std::size_t i = 0; i < rows * columns; ++i) {
    const auto bits = static_cast<std::uint32_t>(big_endian(body, 8 + 4 * i, 4));
    ambix.matrix.push_back(std::bit_cast<float>(bits));
  }
  return ambix;
}

std::optional<AmbisonicsMetadata> caf_ambisonics(const InputFile& file, std::size_t channels) {
  constexpr std::string_view ambix_uuids[] = {
      {"\x1A\xD3\x18\xC3\x00\xE5\x55\x76\xBE\x2D\x0D\xCA\x24\x60\xBC\x89", 16}, "IEM.AT/AMBIX/XML"};
  enum LayoutTag { b_format = 107, acn_sn3d = 190, acn_n3d = 191 };
  constexpr std::size_t header_size = 12;
  constexpr int most_chunks = 10000;
  std::optional<AmbisonicsMetadata> tagged;
  std::uint64_t at = 8;
  for (int count = 0; count < most_chunks && at + header_size <= *file.size(); ++count) {
    const std::string header = file.peek(at, header_size);
    const std::uint64_t size = std::min(big_endian(header, 4, 8), *file.size());
    at += header_size;
    if (header.starts_with("uuid") &&
        std::count(ambix_uuids, ambix_uuids + 2, file.peek(at, 16)) != 0 && size >= 16) {
      return ambix_extended(file, file.peek(at + 16, std::min(size - 16, most_metadata_bytes)),
                            channels);
    }
    const std::uint64_t tag = header.starts_with("chan") ? big_endian(file.peek(at, 2), 0, 2) : 0;
    if (tag == b_format) tagged = {"its layout tag", uri::fuma, channels};
    if (tag == acn_sn3d) tagged = {"its layout tag", uri::sn3d, channels};
    if (tag == acn_n3d) tagged = {"its layout tag", uri::n3d, channels};
    at += size;
  }
  return tagged;
}

/// The first page of an Ogg Opus file, which holds only its header (RFC 7845, 5.1).
struct OpusHead {
  static constexpr std::size_t page_header = 27;
  static constexpr std::size_t fixed_size = 21;

  explicit OpusHead(const InputFile& file) {
    if (file.peek(0, 4) != "OggS") return;
    const std::string lacing = file.peek(page_header, little_endian(file.peek(26, 1), 0, 1));
    std::size_t size = 0;
    for (const char length : lacing) size += static_cast<unsigned char>(length);
    packet = file.peek(page_header + lacing.size(), size);
    page_size = page_header + lacing.size() + size;
  }

  [[nodiscard]] std::uint64_t byte(std::size_t offset) const {
    return little_endian(packet, offset, 1);
  }
  [[nodiscard]] std::uint64_t family() const {
    return packet.starts_with("OpusHead") ? byte(18) : 0;
  }
  [[nodiscard]] std::size_t channels() const { return byte(9); }
  [[nodiscard]] std::size_t coded_channels() const { return byte(19) + byte(20); }

  std::string packet;
  std::size_t page_size = 0;
};

/// RFC 8486, 3.3: a full set in ACN and SN3D, and perhaps a stereo pair that does not turn with the
/// head.
AmbisonicsMetadata opus_ambisonics(const InputFile& file, std::size_t channels) {
  const bool has_stereo = !is_square(channels);
  if (has_stereo && (channels < 2 || !is_square(channels - 2))) {
    refuse(file.name(),
           fmt::format("its Opus mapping family is for Ambisonics, which cannot have {}",
                       counted(channels, "channel")));
  }
  return {
      "its Opus mapping family", uri::sn3d, has_stereo ? channels - 2 : channels, {}, has_stereo};
}

/// The same stream, with a header that gives its coded channels as they are (family 255).
InputFile with_plain_mapping(const InputFile& file, const OpusHead& head) {
  std::string packet = head.packet.substr(0, OpusHead::fixed_size);
  packet[9] = static_cast<char>(head.coded_channels());
  packet[18] = '\xFF';
  for (std::size_t i = 0; i < head.coded_channels(); ++i) packet += static_cast<char>(i);

  constexpr std::size_t checksum_at = 22;
  std::string page = file.peek(0, checksum_at) + std::string(4, '\0');
  page += static_cast<char>(packet.size() / 255 + 1);
  page.append(packet.size() / 255, '\xFF');
  page += static_cast<char>(packet.size() % 255) + packet;
  boost::crc_optimal<32, 0x04C11DB7> crc;
  crc.process_bytes(page.data(), page.size());
  std::string checksum;
  append_little_endian(checksum, crc.checksum(), 4);
  page.replace(checksum_at, 4, checksum);

  OutputFile copy;
  copy.write(page);
  for (std::uint64_t at = head.page_size; at < file.size(); at += most_metadata_bytes)
    copy.write(file.peek(at, most_metadata_bytes));
  return copy.read_back(file.path());
}

}  // namespace

AudioMetadata read_audio_metadata(const InputFile& file, std::size_t channels) {
  AudioMetadata metadata;
  read_ixml(file, channels, metadata);
  if (file.size() && file.peek(0, 4) == "caff")
    metadata.ambisonics = caf_ambisonics(file, channels);
  if (const std::uint64_t family = OpusHead(file).family(); family == 2 || family == 3)
    metadata.ambisonics = opus_ambisonics(file, channels);
  return metadata;
}

std::uint64_t time_reference_of(const InputFile& file) {
  constexpr std::size_t time_reference_at = 338;
  return little_endian(riff_chunk_contents(file, "bext"), time_reference_at, 8);
}

std::optional<InputFile> demixed_opus(const InputFile& file) {
  const OpusHead head(file);
  if (head.family() != 3) return std::nullopt;
  const std::size_t outputs = head.channels();
  const std::size_t inputs = head.coded_channels();
  if (outputs == 0 || inputs == 0 || inputs > UINT8_MAX ||
      head.packet.size() < OpusHead::fixed_size + 2 * outputs * inputs)
    refuse(file.name(), "the demixing matrix of its Opus header is damaged");
  // Column by column, with 15 bits of fraction.
  std::vector<double> matrix(outputs * inputs);
  for (std::size_t i = 0; i < matrix.size(); ++i)
    matrix[i] =
        static_cast<std::int16_t>(little_endian(head.packet, OpusHead::fixed_size + 2 * i, 2)) *
        0x1p-15;

  file.spool();
  AudioFile coded(with_plain_mapping(file, head));
  OutputFile copy;
  WavWriter wav(copy, {coded.format().sample_rate, outputs, SampleFormat::f32});
  std::vector<double> in(1024 * inputs);
  std::vector<double> out;
  while (const std::size_t count = coded.read(in)) {
    out.assign(count * outputs, 0);
    for (std::size_t n = 0; n < count; ++n) {
      for (std::size_t i = 0; i < matrix.size(); ++i)
        out[n * outputs + i % outputs] += matrix[i] * in[n * inputs + i / outputs];
    }
    wav.write(std::span<const double>(out));
  }
  wav.finish();
  return copy.read_back(file.path());
}

}  // namespace mda
