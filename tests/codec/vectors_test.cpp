#include <doctest/doctest.h>

#include <sstream>

#include "codec/field_list.hpp"
#include "support/files.hpp"
#include "support/hex.hpp"
#include "support/simd.hpp"
#include "support/streams.hpp"

namespace mda::test {
namespace {

Stream vector_stream(const std::string& name) {
  return read_bytes(vector_path("bitstream/" + name + ".mda"));
}

std::string field_text(const FieldRow& row) {
  return row.name + " = " + (row.kind == FieldRow::Kind::text ? '"' + row.code + '"' : row.code);
}

TEST_CASE("every stream reads to the fields listed beside it") {
  for (const std::string name : {"minimal", "core", "broadcast", "hoa", "other-encoder"}) {
    CAPTURE(name);
    std::istringstream listing(read_text(vector_path("bitstream/" + name + ".txt")));
    std::string field;
    std::getline(listing, field);
    for (const FieldRow& row : list_fields(vector_stream(name))) {
      std::string place;
      std::uint64_t bits = 0;
      REQUIRE(std::getline(listing >> place >> bits >> std::ws, field));
      REQUIRE(field_text(row) == field);
      REQUIRE(std::to_string(row.bit_offset / 8) + "." + std::to_string(row.bit_offset % 8) ==
              place);
      REQUIRE(row.bit_count == bits);
    }
    CHECK((listing >> std::ws).eof());
  }
}

TEST_CASE("canonical streams are valid, and rewrite to the same bytes") {
  for (const std::string name : {"minimal", "core", "broadcast", "hoa"}) {
    CAPTURE(name);
    const Stream stream = vector_stream(name);
    const Decoded decoded = decode_all(stream, {.validate = true});
    CHECK_MESSAGE(decoded.findings.errors == 0, decoded.findings.text());
    CHECK(to_hex(rewrite(stream)) == to_hex(stream));
  }
}

TEST_CASE("another encoder's stream loses nothing but its spelling") {
  const auto without_spelling = [](const Stream& stream) {
    std::vector<std::string> fields;
    for (FieldRow row : list_fields(stream)) {
      if (row.kind == FieldRow::Kind::padding || row.name == "length" ||
          row.name.starts_with("crc") || row.name == "assetURI.count") {
        continue;
      }
      if (row.name == "assetURI") row.code.erase(0, row.code.rfind(':'));
      fields.push_back(field_text(row));
    }
    return fields;
  };
  const Stream stream = vector_stream("other-encoder");
  CHECK(without_spelling(rewrite(stream)) == without_spelling(stream));
  CHECK(decode_all(stream).findings.codes == std::vector<std::string>{"crc-variant"});
  CHECK(decode_all(stream, {.validate = true}).findings.errors == 0);
  CHECK(decode_all(rewrite(stream), {.validate = true}).findings.text().empty());
}

TEST_CASE("a frame made from the model has the bytes of the outside vector") {
  const float samples[] = {0x1p-23F, -0x1p-23F, 1, -1};
  const Asset asset{1, Encoding::pcm24, std::span<const float>(samples)};
  const Entity object{1, Object{.source = {1}}};
  const Slice slice{4, {&object, 1}};
  const Frame frame{"urn:example:programme:1", 48000, 0, 4, {}, {&asset, 1}, {&slice, 1}};
  on_every_simd_target(
      [&] { CHECK(to_hex(Encoder().encode(frame)) == to_hex(vector_stream("minimal"))); });
}

TEST_CASE("the model is in human units, and its audio is the stream's own bytes") {
  const Stream stream = vector_stream("broadcast");
  Decoder decoder;
  decoder.push(stream);
  REQUIRE(decoder.next() == Decoder::Step::frame);
  const Frame& frame = decoder.frame();

  const auto& program = *find_extension<ProgramExtension>(frame.extensions);
  CHECK(program.loudness[0].non_dialog->values[0] == -69.5F);
  CHECK(program.loudness[0].range->values[0] == 61.2F);
  CHECK(program.drc->profiles[0].curve->points[0].in == Decibels{-50});

  const Entity& dialogue = frame.slices[0].entities[1];
  CHECK(name_of(dialogue) == "Dialogue \xc3\xa9");
  CHECK(std::get<Object>(dialogue.body).position->azimuth == Degrees{4.5703125F});
  const auto& extension = *find_extension<ObjectExtension>(dialogue.extensions);
  CHECK(extension.snap == 0.75F);
  CHECK(extension.dialog_fraction == 1.0F);
  CHECK(extension.interactivity->gain == Decibels{9.25F});

  const auto& audio = std::get<PackedAudio>(frame.assets[0].samples);
  CHECK(audio.bit == 5);
  CHECK((audio.data > stream.data() && audio.data < &stream.back()));
  std::int32_t second[1] = {};
  read_samples(frame.assets[0], 1, second);
  CHECK(static_cast<std::uint32_t>(second[0]) == 0xf3753300);
}

TEST_CASE("random programmes round-trip, however the stream is cut") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const std::vector<Stream> frames = random_frames(seed, 4);
    const Stream stream = joined(frames);
    REQUIRE((rewrite(stream) == stream));
    const Decoded decoded = decode_all(stream, {.validate = true}, 1 + seed * seed);
    REQUIRE((decoded.frames == frames));
    REQUIRE(decoded.findings.text() == "");
  }
}

TEST_CASE("digital silence is written as an empty asset") {
  const std::vector<float> zeros(100);
  const Asset asset{1, Encoding::pcm24, std::span(zeros)};
  const Slice slice{100};
  Encoder encoder;
  Decoder decoder;
  decoder.push(encoder.encode(Frame{"urn:a", 48000, 0, 100, {}, {&asset, 1}, {&slice, 1}}));
  REQUIRE(decoder.next() == Decoder::Step::frame);
  CHECK(sample_count(decoder.frame().assets[0]) == 0);
}

TEST_CASE("unknown packets between frames keep their place") {
  const std::vector<Stream> frames = random_frames(1, 2);
  const Stream packet = from_hex("7f 03 815aa5");
  const Stream stream = joined({packet, frames[0], packet, packet, frames[1], packet});
  CHECK((rewrite(stream) == stream));
  const Decoded decoded = decode_all(stream, {.validate = true}, 1);
  CHECK(decoded.packets == 4);
  CHECK(decoded.findings.text() == "");
}

}  // namespace
}  // namespace mda::test
