// A receiver with default limits, on a stream that stays open, is soon back after any damage.
#include <doctest/doctest.h>

#include <random>

#include "live/studio.hpp"

namespace mda::test {
namespace {

enum class Content { noise, silence, bursts };

/// Bursts are loud and silent by turns, so that frames differ in size a hundredfold.
std::vector<Stream> on_air(Content content, std::uint16_t channels, std::size_t frame_count) {
  Studio studio({.channels = channels});
  for (std::uint16_t i = 0; i < channels; ++i) studio.encoder.set(0, object_on(i + 1, i, 10));
  const Signal signal = noise(frame_samples * frame_count + channels, channels);
  const std::vector<float> audio(signal.begin(), signal.end());
  for (std::size_t frame = 0; frame < frame_count; ++frame) {
    const bool is_loud = content == Content::noise || (content == Content::bursts && frame % 6 < 2);
    std::vector<const float*> pointers(channels);
    for (std::size_t i = 0; i < channels && is_loud; ++i)
      pointers[i] = &audio[frame * frame_samples + i];
    studio.encoder.push(pointers, frame_samples);
  }
  return studio.frames;
}

enum class Damage { lost, repeated, garbled, flipped };

/// How many whole frames arrive after the damage before one of them comes out.
std::size_t frames_missed(const std::vector<Stream>& frames, Damage damage, std::mt19937& random) {
  constexpr std::size_t first_hit = 2;
  std::size_t begin = frames[0].size() + frames[1].size();
  std::size_t hit = first_hit + random() % 6;
  for (std::size_t i = first_hit; i < hit; ++i) begin += frames[i].size();
  // Lengths are most at risk at the start and the end of a frame.
  const std::size_t size = frames[hit].size();
  const std::size_t near_edge = random() % std::min<std::size_t>(size, 120);
  const std::size_t places[] = {random() % size, near_edge, size - 1 - near_edge};
  begin += places[random() % 3];
  const std::size_t end = begin + (damage == Damage::flipped ? 1 : 188 + random() % 1213);

  Stream sent;
  std::size_t next = 0;
  while (sent.size() < end) append(sent, frames.at(next++));
  const Stream run(sent.data() + begin, sent.data() + end);
  if (damage == Damage::lost) sent.erase(sent.begin() + begin, sent.begin() + end);
  if (damage == Damage::repeated) sent.insert(sent.begin() + end, run.begin(), run.end());
  if (damage == Damage::flipped) sent[begin] ^= static_cast<std::byte>(1 << random() % 8);
  for (std::size_t i = begin; i < end && damage == Damage::garbled; ++i)
    sent[i] = static_cast<std::byte>(random());

  Decoder decoder;
  const auto comes_out = [&](Bytes bytes) {
    decoder.push(bytes);
    bool is_out = false;
    for (Decoder::Step step; (step = decoder.next()) < Decoder::Step::need_input;) {
      if (step == Decoder::Step::frame && decoder.frame().offset >= next * frame_samples)
        is_out = true;
    }
    return is_out;
  };
  comes_out(sent);
  std::size_t missed = 0;
  while (next + missed < frames.size() && !comes_out(frames[next + missed])) ++missed;
  return missed;
}

TEST_CASE("after a lost, repeated or damaged run of bytes, at most two frames pass") {
  std::mt19937 random(1);
  for (const Content content : {Content::noise, Content::silence, Content::bursts}) {
    for (const std::uint16_t channels : std::array<std::uint16_t, 4>{1, 2, 12, 30}) {
      const std::vector<Stream> frames =
          on_air(content, channels, content == Content::noise ? 16 : 60);
      for (const Damage damage :
           {Damage::lost, Damage::repeated, Damage::garbled, Damage::flipped}) {
        const int trials = (damage == Damage::lost ? 600 : 150) / (channels > 2 ? 3 : 1);
        std::size_t worst = 0;
        for (int i = 0; i < trials; ++i)
          worst = std::max(worst, frames_missed(frames, damage, random));
        CAPTURE(content);
        CAPTURE(channels);
        CAPTURE(damage);
        CHECK(worst <= 2);
      }
    }
  }
}

TEST_CASE("a large frame whose audio holds whole frames decodes however it is cut") {
  // These are even the frames that follow it in the same programme.
  const std::vector<Stream> inner = on_air(Content::noise, 1, 60);
  Stream payload = joined({inner.begin() + 35, inner.end()});
  constexpr std::uint16_t duration = 65535;
  payload.resize(3 * std::size_t{duration} + 1);

  std::vector<Asset> assets;
  assets.reserve(8);
  for (std::uint8_t bit = 0; bit < 8; ++bit)
    assets.push_back({bit, Encoding::pcm24, PackedAudio{payload.data(), 3 * duration, bit}});
  const Entity entity = object_on(1, 0, 0);
  const Slice slice{duration, {&entity, 1}};
  Encoder encoder;
  Stream large;
  append(large, encoder.encode({"urn:example:live", 48000, 0, duration, {}, assets, {&slice, 1}}));
  REQUIRE(std::search(large.begin(), large.end(), inner[36].begin(), inner[36].end()) !=
          large.end());

  for (const std::size_t piece : {std::size_t{7}, std::size_t{188}, std::size_t{1316}, SIZE_MAX}) {
    const Decoded decoded = decode_all(large, {}, piece);
    CHECK((decoded.frames == std::vector<Stream>{large}));
    CHECK(decoded.findings.text() == "");
  }
}

TEST_CASE("bytes lost from a header neither add time nor take it away") {
  for (const std::uint64_t first_offset : {0, 351000}) {
    Studio studio({.channels = 1, .first_offset = first_offset});
    studio.encoder.set(0, object_on(1, 0, -30));
    studio.push(6 * frame_samples);
    for (const std::size_t victim : {0, 3, 5}) {
      for (std::ptrdiff_t place = 60; place < 125; ++place) {
        for (std::ptrdiff_t count = 1; count < 9; ++count) {
          std::vector<Stream> frames = studio.frames;
          Stream& frame = frames[victim];
          frame.erase(frame.begin() + place, frame.begin() + place + count);
          const std::uint64_t length = decode_all(joined(frames)).length;
          CAPTURE(victim);
          CAPTURE(place);
          CAPTURE(count);
          // Nothing after the last frame can tell how long it was.
          const bool is_end_lost = victim == 5 && length == 5 * frame_samples;
          if (!is_end_lost) REQUIRE(length == 6 * frame_samples);
          REQUIRE(decode_all(joined(frames), {}, 97).length == length);
        }
      }
    }
  }
}

}  // namespace
}  // namespace mda::test
