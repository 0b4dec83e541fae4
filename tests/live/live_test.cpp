#include "mda/live.hpp"

#include <doctest/doctest.h>

#include "mda/formats.hpp"
#include "model/drc_curves.hpp"
#include "support/allocations.hpp"
#include "support/rendering.hpp"
#include "support/streams.hpp"

namespace mda::test {
namespace {

struct Recorder : FrameSink {
  Recorder() { stream.reserve(1 << 22); }
  void write(Bytes frame) noexcept override { append(stream, frame); }
  Stream stream;
};

constexpr Limits tight{.frame_bytes = 1 << 16,
                       .metadata_bytes = 1 << 19,
                       .entities_per_slice = 64,
                       .hoa_order = 3,
                       .preallocate = true};
constexpr std::size_t total = 8008;
const Signal voice = noise(total, 1);
const std::vector<float> voice_samples(voice.begin(), voice.end());

/// A voice from sample 100 that jumps right at 3000, and an LFE from 2000 to 5000.
void broadcast(LiveEncoder& encoder, std::size_t block) {
  const Extension name = NameExtension{"Voice"};
  const Entity left{1, object_at(-90), {&name, 1}};
  const Entity right{1, object_at(90), {&name, 1}};
  bool ok = encoder.remove(5000, 2) && encoder.set(100, left) && encoder.set(2000, {2, Lfe{{1}}});
  for (std::size_t done = 0; done < total; done += block) {
    if (done <= 2999 && done + block > 2999)
      ok = ok && encoder.set(2999, right) && encoder.set(3000, right);
    const float* channels[] = {&voice_samples[done], &voice_samples[done], nullptr};
    ok = ok && encoder.push(channels, std::min(block, total - done));
  }
  if (!ok || !encoder.flush()) throw std::runtime_error("the encoder refused");
}

constexpr LiveSettings usual{
    .program_uri = "urn:example:live", .channels = 3, .frame_rate = {30000, 1001}, .limits = tight};

Stream recorded(std::size_t block) {
  Recorder recorder;
  LiveEncoder encoder(usual, recorder);
  broadcast(encoder, block);
  return recorder.stream;
}

TEST_CASE("frames follow the video cadence, and are valid") {
  const Decoded decoded = decode_all(recorded(512), {.validate = true});
  CHECK(decoded.starts == std::vector<std::uint64_t>{0, 1602, 3203, 4805, 6406});
  CHECK(decoded.length == total);
  CHECK(decoded.findings.text() == "");
}

TEST_CASE("changes land on their samples") {
  Player player(*built_in_layout("7.1"));
  const Sound sound = play_stream(player, recorded(512));
  const auto only = [](std::size_t begin, std::size_t end) {
    Signal part(total);
    std::copy(&voice[begin], voice.data() + end, &part[begin]);
    return part;
  };
  CHECK(largest_difference(sound.channels[6], only(100, 3000)) == 0);
  CHECK(largest_difference(sound.channels[7], only(3000, total)) == 0);
  CHECK(largest_difference(sound.channels[3], only(2000, 5000)) == 0);
  CHECK(player.sample_rate() == 48000);
}

TEST_CASE("results do not depend on how the input was cut") {
  const Stream stream = recorded(total);
  for (const std::size_t block : {1, 7, 1601, 1602}) CHECK((recorded(block) == stream));

  Stream damaged = joined(random_frames(4, 12));
  damaged.erase(damaged.begin() + 4000, damaged.begin() + 4100);
  Player whole(*built_in_layout("7.1.4"));
  const Sound wanted = play_stream(whole, damaged);
  for (const std::size_t size : {1, 13, 997}) {
    Player player(*built_in_layout("7.1.4"));
    CHECK(largest_difference(play_stream(player, damaged, size, 1 + size % 100), wanted) == 0);
  }
}

TEST_CASE(
    "a frame is out as soon as its last sample is in, and is heard as soon as its last byte is") {
  Recorder recorder;
  LiveEncoder encoder(usual, recorder);
  const float* channels[3] = {};
  encoder.push(channels, 1601);
  CHECK(recorder.stream.empty());
  encoder.push(channels, 1);
  Player player(*built_in_layout("mono"));
  player.push(recorder.stream);
  CHECK(player.read(Outputs(1, 2000).pointers, 2000) == 1602);
}

TEST_CASE("after set-up nothing allocates, even on damaged input") {
  Recorder recorder;
  LiveEncoder live(usual, recorder);
  std::size_t before = allocations_so_far();
  broadcast(live, 64);
  CHECK(allocations_so_far() == before);

  Stream stream = joined({joined(random_frames(7, 40)), recorder.stream});
  for (std::size_t i = 5000; i < stream.size(); i += 9000) stream[i] ^= std::byte{0x84};
  Decoder decoder({.limits = tight, .validate = true});
  Encoder encoder({.limits = tight});
  Player player(*built_in_layout("22.2"), {.limits = tight});
  const Outputs out(24, 256);
  std::size_t bytes = 0;
  std::size_t samples = 0;
  before = allocations_so_far();
  for (std::size_t done = 0; done < stream.size(); done += 777) {
    const Bytes piece =
        Bytes(stream).subspan(done, std::min<std::size_t>(777, stream.size() - done));
    decoder.push(piece);
    for (Decoder::Step step; (step = decoder.next()) < Decoder::Step::need_input;) {
      if (step == Decoder::Step::frame) bytes += encoder.encode(decoder.frame()).size();
    }
    player.push(piece);
    if (piece.end() == Bytes(stream).end()) player.finish();
    player.renderer().select(static_cast<std::uint32_t>(done));
    for (std::size_t count = 256; count == 256; samples += count)
      count = player.read(out.pointers, 256);
  }
  CHECK(allocations_so_far() == before);
  CHECK(bytes > stream.size() / 2);
  CHECK(samples > total / 2);

  before = allocations_so_far();
  const Decoder counted;
  CHECK(allocations_so_far() > before);
}

TEST_CASE("a bad change is refused when it is given, and the stream goes on") {
  Recorder recorder;
  Findings findings;
  LiveSettings heard = usual;
  heard.diagnostics = &findings;
  LiveEncoder encoder(heard, recorder);
  const float* channels[3] = {};
  CHECK(encoder.push(channels, 10));
  CHECK(!encoder.set(9, {1, Object{}}));
  CHECK(!encoder.set(10, {1, object_at(0, 91)}));
  CHECK(!encoder.set(10, {1, Lfe{{3}}}));
  CHECK(!encoder.push(std::span(channels, 2), 10));
  CHECK(findings.codes == std::vector<std::string>{"change-too-late", "value-out-of-range",
                                                   "asset-missing", "channel-count"});

  CHECK(encoder.push(channels, 1592));
  const Extension priority = ObjectExtension{.priority = 3};
  CHECK((encoder.set(1602, {1, Object{}, {&priority, 1}}) && encoder.push(channels, 1601)));
  const Decoded decoded = decode_all(recorder.stream, {.validate = true});
  CHECK(decoded.length == 3203);
  CHECK(decoded.findings.text() == "");

  heard.sample_rate = 44100;
  CHECK_THROWS_AS(LiveEncoder(heard, recorder), std::invalid_argument);
}

TEST_CASE("headphones, Ambisonics and the listening options do not allocate") {
  const float loudness = -30;
  const LoudnessProfile profile{.integrated = Loudness{{&loudness, 1}}};
  const Extension program =
      ProgramExtension{.loudness = {&profile, 1}, .drc = Drc{ready_made_drc_profiles}};
  const Extension interactive = ObjectExtension{Interactivity{Degrees{30}}};
  const Entity channel{3, HoaChannel{.number = 15}};
  const Entity entities[] = {{1, object_at(10), {&interactive, 1}},
                             {2, HoaObject{3, {}, {&channel, 1}}}};
  const Slice slice{total, entities};
  const Asset asset{0, Encoding::pcm24, std::span<const float>(voice_samples)};
  for (const char* layout : {"binaural", "5.1", "ambix3"}) {
    Renderer renderer(load_layout(layout), {.limits = tight});
    const Outputs out(renderer.channel_count(), total);
    const std::size_t before = allocations_so_far();
    renderer.set_drc_profile("night");
    renderer.set_target_loudness(-23.0F);
    renderer.set_dialog_gain({3});
    renderer.adjust(1, {.azimuth = {10}});
    for (const std::uint32_t rate : {48000, 48000, 48000, 96000})
      renderer.render({"urn:a", rate, 0, total, {&program, 1}, {&asset, 1}, {&slice, 1}},
                      out.pointers);
    CHECK(allocations_so_far() == before);
    CHECK(out.samples[0].back() != 0);
  }
}

}  // namespace
}  // namespace mda::test
