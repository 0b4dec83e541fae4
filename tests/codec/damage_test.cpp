#include <doctest/doctest.h>

#include <algorithm>

#include "codec/field_list.hpp"
#include "support/hex.hpp"
#include "support/streams.hpp"

namespace mda::test {
namespace {

/// Whether the frame was decoded as before, at the same time as before.
bool survives(const Decoded& clean, std::size_t index, const Decoded& damaged) {
  const auto found = std::find(damaged.frames.begin(), damaged.frames.end(), clean.frames[index]);
  return found != damaged.frames.end() &&
         damaged.starts[found - damaged.frames.begin()] == clean.starts[index];
}

/// Replaces the length of one packet by a long one, which may reach over later frames.
void lengthen_a_packet(Stream& frame, std::size_t extra, std::mt19937& random) {
  std::vector<FieldRow> lengths = list_fields(frame);
  std::erase_if(lengths, [](const FieldRow& row) { return row.name != "length"; });
  const FieldRow& row = lengths[random() % lengths.size()];
  const std::size_t length = std::stoul(row.code) + extra;
  const auto place = frame.begin() + static_cast<std::ptrdiff_t>(row.bit_offset / 8);
  Stream field = {std::byte{0x83}};
  for (const int shift : {24, 16, 8, 0}) field.push_back(static_cast<std::byte>(length >> shift));
  frame.insert(frame.erase(place, place + static_cast<std::ptrdiff_t>(row.bit_count / 8)),
               field.begin(), field.end());
}

enum Damage {
  flipped_bit,
  wrong_length,
  swallowed_frame,
  cut_end,
  cut_middle,
  missing,
  garbage_after,
  overwritten,
  kinds
};

void damage(std::vector<Stream>& frames, std::size_t victim, Damage kind, std::mt19937& random) {
  Stream& frame = frames[victim];
  const auto anywhere = [&] {
    return frame.begin() + static_cast<std::ptrdiff_t>(random() % frame.size());
  };
  const auto [from, to] = std::minmax({anywhere(), anywhere()});
  const auto noise = [&] { return static_cast<std::byte>(random()); };
  switch (kind) {
    case flipped_bit:
      *anywhere() ^= static_cast<std::byte>(1 << random() % 8);
      break;
    case wrong_length:
      lengthen_a_packet(frame, 1 + random() % (std::size_t{1} << random() % 31), random);
      break;
    case swallowed_frame:
      lengthen_a_packet(frame, frames[victim + 1].size(), random);
      break;
    case cut_end:
      frame.erase(from, frame.end());
      break;
    case cut_middle:
      frame.erase(from, to + 1);
      break;
    case missing:
      frame.clear();
      break;
    case garbage_after:
      std::generate_n(std::back_inserter(frame), 1 + random() % 500, noise);
      break;
    default:
      std::generate(from, to + 1, noise);
  }
}

TEST_CASE("damage costs only the frame that it touches") {
  for (unsigned seed = 0; seed < 4000; ++seed) {
    static std::vector<Stream> frames;
    static Decoded clean;
    if (seed % 40 == 0) {
      frames = random_frames(seed, 6);
      clean = decode_all(joined(frames));
    }
    std::mt19937 random(seed);
    const auto kind = static_cast<Damage>(seed % kinds);
    const std::size_t victim = 1 + random() % 3;
    std::vector<Stream> pieces = frames;
    damage(pieces, victim, kind, random);
    const Stream stream = joined(pieces);
    const Decoded decoded = decode_all(stream);
    CAPTURE(seed);
    CAPTURE(decoded.findings.text());

    REQUIRE(decoded.length == clean.length);
    for (std::size_t i = 0; i < frames.size(); ++i) {
      if (i != victim || kind == garbage_after) REQUIRE(survives(clean, i, decoded));
    }
    if (decoded.frames.size() < frames.size()) REQUIRE(!decoded.findings.codes.empty());
    const Decoded in_pieces = decode_all(stream, {}, 1 + random() % 700);
    REQUIRE((in_pieces.frames == decoded.frames));
    REQUIRE(in_pieces.findings.text() == decoded.findings.text());
  }
}

TEST_CASE("a flipped bit in the first or the last header leaves the length as it was") {
  const std::vector<Stream> frames = random_frames(3, 3);
  const Decoded clean = decode_all(joined(frames));
  for (const std::size_t victim : {0, 2}) {
    for (std::size_t bit = 0; bit < 8 * 170; ++bit) {
      std::vector<Stream> pieces = frames;
      pieces[victim][bit / 8] ^= static_cast<std::byte>(0x80 >> bit % 8);
      const Decoded decoded = decode_all(joined(pieces));
      CAPTURE(victim);
      CAPTURE(bit);
      CAPTURE(decoded.findings.text());
      REQUIRE(decoded.length == clean.length);
      REQUIRE(survives(clean, 1, decoded));
    }
  }
}

TEST_CASE("a stream can be joined at any byte, even when its audio holds a frame header") {
  const std::vector<Stream> decoy = random_frames(5, 1, "urn:example:decoy");
  Stream audio(decoy[0].begin(), decoy[0].begin() + 301);
  audio.insert(audio.begin(), 3, std::byte{});
  const Asset asset{1, Encoding::pcm24,
                    PackedAudio{audio.data(), 303, 5}};  // So it is byte-aligned.
  const Slice slice{101};
  Encoder encoder;
  std::vector<Stream> frames(3);
  for (std::size_t i = 0; i < frames.size(); ++i) {
    append(frames[i],
           encoder.encode(Frame{"urn:a", 48000, 101 * i, 101, {}, {&asset, 1}, {&slice, 1}}));
  }
  const Stream stream = joined(frames);
  REQUIRE(to_hex(frames[0]).find(to_hex(Bytes(decoy[0]).first(290))) != std::string::npos);
  CHECK(decode_all(stream).findings.text() == "");

  for (std::size_t start = 1; start <= frames[0].size(); ++start) {
    CAPTURE(start);
    const Decoded decoded = decode_all(Bytes(stream).subspan(start), {.first_byte = start});
    REQUIRE((decoded.frames == std::vector<Stream>{frames[1], frames[2]}));
    REQUIRE(decoded.length == 202);
    REQUIRE(decoded.findings.text() == "");
  }
}

TEST_CASE("the place of the damage is reported") {
  std::vector<Stream> frames = random_frames(1, 3);
  frames[1][20] ^= std::byte{1};
  const Findings findings = decode_all(joined(frames)).findings;
  CHECK(findings.codes == std::vector<std::string>{"crc-mismatch", "bytes-skipped", "frame-gap"});
  CHECK(findings.lines[0].starts_with("frame 1, byte " + std::to_string(frames[0].size()) +
                                      ", fCRC"));
}

TEST_CASE("programmes play one after another") {
  const Stream first = joined(random_frames(1, 2, "urn:example:a"));
  const Stream second = joined(random_frames(2, 2, "urn:example:b"));
  const Decoded both = decode_all(joined({first, second}));
  CHECK(both.length == decode_all(first).length + decode_all(second).length);
  CHECK(both.findings.text() == "");

  const Decoded twice = decode_all(joined({first, first}));
  CHECK(twice.length == 2 * decode_all(first).length);
  CHECK(twice.findings.errors == 0);
  CHECK(twice.findings.has("frame-overlap"));
}

TEST_CASE("what is not MDA is named as such") {
  for (const Stream& stream : {Stream{}, from_hex("52494646 24000000 57415645"), Stream(5000)}) {
    CHECK(decode_all(stream).findings.codes == std::vector<std::string>{"no-frame"});
  }
}

TEST_CASE("headers that all lead into one long run of packets cannot make the search quadratic") {
  // Without the bound on wasted work this takes some 10^10 steps, and the test times out.
  constexpr std::size_t headers = 20000;
  const Slice slice{1};
  Stream header;
  append(header, Encoder().encode(Frame{"urn:a", 48000, 0, 1, {}, {}, {&slice, 1}}));
  const Stream good = header;
  header.resize(header.size() - 6);
  Stream stream;
  for (std::size_t i = headers; i-- > 0;) {
    append(stream, header);
    append(stream, from_hex("7f83"));
    for (const int shift : {24, 16, 8, 0})
      stream.push_back(static_cast<std::byte>(i * (header.size() + 6) >> shift));
  }
  for (int i = 0; i < 500000; ++i) stream.insert(stream.end(), {std::byte{0x7f}, std::byte{}});
  append(stream, good);
  CHECK((decode_all(stream).frames == std::vector<Stream>{good}));
}

}  // namespace
}  // namespace mda::test
