// Opus of mapping family 3, which ffmpeg cannot write, so libopus and libogg do.
#include <doctest/doctest.h>
#include <ogg/ogg.h>
#include <opus/opus_projection.h>

#include <memory>

#include "audio/riff.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

class OggPages {
 public:
  OggPages() { ogg_stream_init(&stream_, 1); }
  OggPages(const OggPages&) = delete;
  OggPages& operator=(const OggPages&) = delete;
  ~OggPages() { ogg_stream_clear(&stream_); }

  void add(std::string data, std::size_t granule, bool is_last = false) {
    ogg_packet packet{.packet = reinterpret_cast<unsigned char*>(data.data()),
                      .bytes = std::ssize(data),
                      .e_o_s = is_last ? 1 : 0,
                      .granulepos = static_cast<ogg_int64_t>(granule)};
    ogg_stream_packetin(&stream_, &packet);
    for (ogg_page page; ogg_stream_flush(&stream_, &page) != 0;) {
      bytes.append(reinterpret_cast<const char*>(page.header), page.header_len);
      bytes.append(reinterpret_cast<const char*>(page.body), page.body_len);
    }
  }

  std::string bytes;

 private:
  ogg_stream_state stream_{};
};

std::string projected_opus(const Sound& field) {
  constexpr int frame = 960;
  int streams = 0;
  int coupled = 0;
  const std::unique_ptr<OpusProjectionEncoder, void (*)(OpusProjectionEncoder*)> encoder(
      opus_projection_ambisonics_encoder_create(48000, 4, 3, &streams, &coupled,
                                                OPUS_APPLICATION_AUDIO, nullptr),
      opus_projection_encoder_destroy);
  REQUIRE(encoder != nullptr);
  opus_int32 gain = 0;
  opus_int32 delay = 0;
  std::string matrix(32, '\0');
  opus_projection_encoder_ctl(encoder.get(), OPUS_SET_BITRATE_REQUEST, 512'000);
  opus_projection_encoder_ctl(encoder.get(), OPUS_GET_LOOKAHEAD_REQUEST, &delay);
  opus_projection_encoder_ctl(encoder.get(), OPUS_PROJECTION_GET_DEMIXING_MATRIX_GAIN_REQUEST,
                              &gain);
  opus_projection_encoder_ctl(encoder.get(), OPUS_PROJECTION_GET_DEMIXING_MATRIX_REQUEST,
                              matrix.data(), 32);
  std::string head = "OpusHead\1\4";
  append_little_endian(head, delay, 2);
  append_little_endian(head, 48000, 4);
  append_little_endian(head, gain, 2);
  head += {3, static_cast<char>(streams), static_cast<char>(coupled)};
  OggPages pages;
  pages.add(head + matrix, 0);
  pages.add("OpusTags" + std::string(8, '\0'), 0);
  for (std::size_t start = 0; start < field.length(); start += frame) {
    std::vector<float> samples;
    for (std::size_t n = start; n < start + frame; ++n) {
      for (const Signal& channel : field.channels)
        samples.push_back(static_cast<float>(channel[n]));
    }
    std::string packet(4000, '\0');
    packet.resize(opus_projection_encode_float(encoder.get(), samples.data(), frame,
                                               reinterpret_cast<unsigned char*>(packet.data()),
                                               4000));
    pages.add(packet, start + frame, start + frame == field.length());
  }
  return pages.bytes;
}

TEST_CASE_FIXTURE(Shell, "Opus mapping family 3 is demixed, as a file and in a scene") {
  Sound field;
  for (const double hertz : {300, 500, 700, 1100})
    field.channels.push_back(tone(19200, hertz, 0.1));
  write("field.opus", projected_opus(field));
  ok("mdaenc field.opus -o m.mda");
  encode("entities: [{type: hoa, audio: field.opus}]");
  for (const std::string stream : {"m.mda", "scene.mda"}) {
    const Sound heard = render(stream + " --layout ambix1");
    for (std::size_t channel = 0; channel < 4; ++channel) {
      CHECK(largest_difference(part_of(heard.channels[channel], 4800, 9600),
                               part_of(field.channels[channel], 4800, 9600)) < 0.01);
    }
  }
}

}  // namespace
}  // namespace mda::test
