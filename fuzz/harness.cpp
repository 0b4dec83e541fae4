#include "harness.hpp"

#include "audio/wav_writer.hpp"
#include "bits/crc.hpp"
#include "codec/framing.hpp"
#include "codec/wire.hpp"
#include "flow/frames.hpp"
#include "support/files.hpp"
#include "support/streams.hpp"

namespace mda::fuzz {

std::vector<std::byte> with_good_crcs(const std::uint8_t* data, std::size_t size) {
  const Bytes given = std::as_bytes(std::span(data, size));
  std::vector<std::byte> bytes(given.begin(), given.end());
  if (size % 16 == 0) return bytes;
  Arena arena(limits.metadata_bytes);
  for (std::size_t start = find_frame_start(bytes, 0); start < size;
       start = find_frame_start(bytes, start + 1)) {
    arena.reset();
    syntax::FrameHeaderPacket header;
    if (wire::read(Bytes(bytes).subspan(start), arena, header).fault != ssl::Fault::none ||
        !header.crc)
      continue;
    const std::uint64_t end = header.crc_coverage.end;
    const unsigned wrong_bits = *header.crc ^ crc16({&bytes[start], 0, end});
    for (unsigned i = 0; i < 16; ++i) {
      const std::uint64_t bit = end + 1 + i;
      bytes[start + bit / 8] ^=
          static_cast<std::byte>((wrong_bits >> (15 - i) & 1) << (7 - bit % 8));
    }
  }
  return bytes;
}

const std::string& audio_folder() {
  static const test::ScratchFolder folder;
  [[maybe_unused]] static const bool is_filled = [] {
    for (const auto& [name, channels] :
         {std::pair{"mono.wav", 1U}, {"four.wav", 4U}, {"six.wav", 6U}}) {
      OutputFile file({folder / name});
      WavWriter wav(file, {48000, channels});
      wav.write(std::vector<std::int32_t>(2500 * std::size_t{channels}, 1 << 28));
      wav.finish();
      file.commit();
    }
    return true;
  }();
  return folder.path();
}

void expect_sound_frames(FrameSource& source) {
  struct Check : FrameConsumer {
    void frame(const Frame& given) override {
      Frame named = given;
      if (named.program_uri.empty()) named.program_uri = "urn:example:fuzz";
      const Extension program = ProgramExtension{};
      if (named.extensions.empty()) named.extensions = {&program, 1};
      const Bytes bytes = encoder.encode(named);
      require(bytes.empty() || test::decode_all(bytes, {limits, true}).findings.errors == 0,
              "what is written is valid");
      ++frames;
    }
    [[nodiscard]] bool is_done() const override { return frames >= 2; }

    Encoder encoder{{limits}};
    int frames = 0;
  } check;
  Log unheard;
  source.play(check, {unheard});
}

}  // namespace mda::fuzz
