// Sends the cues of cue.ssl through a LiveEncoder, and prints those that a Decoder finds.
#include <array>
#include <cstdio>
#include <mda/codec.hpp>
#include <mda/live.hpp>
#include <string>
#include <vector>

#include "cue_reader.hpp"
#include "cue_writer.hpp"

namespace ssl = mda::ssl;

struct Recording : mda::FrameSink {
  std::vector<std::byte> stream;
  void write(mda::Bytes frame) noexcept override {
    stream.insert(stream.end(), frame.begin(), frame.end());
  }
};

/// In a stream, text can start in the middle of a byte.
std::string text_of(ssl::ByteView bytes) {
  std::string text(bytes.size(), ' ');
  bytes.copy_to(reinterpret_cast<std::byte*>(text.data()));
  return text;
}

const std::string cue_name = text_of(acme::constant::cue_name);

bool send(mda::LiveEncoder& encoder, std::uint64_t time, const acme::Cue& cue) {
  ssl::ByteBuffer buffer(1024);
  ssl::BitWriter out(buffer);
  acme::write_Cue(out, "cue", cue);
  const mda::Bytes payload = out.written();
  if (!out.ok()) {
    std::fprintf(stderr, "cannot write %s\n", out.failure().field);
    return false;
  }
  const std::array<mda::Extension, 1> extensions = {mda::UnknownExtension{{cue_name}, payload}};
  return encoder.set(time, {.id = 1, .body = mda::Object{}, .extensions = extensions});
}

void print_cues(const mda::Entity& entity, std::uint64_t time) {
  for (const mda::Extension& extension : entity.extensions) {
    const auto* unknown = std::get_if<mda::UnknownExtension>(&extension);
    if (unknown == nullptr || unknown->name.uri() != cue_name) continue;

    ssl::Arena arena(4096);
    ssl::BitReader in(unknown->payload, arena);
    acme::Cue cue;
    acme::read_Cue(in, "cue", cue);
    if (!in.ok()) {
      std::fprintf(stderr, "cannot read %s\n", in.failure().field);
      continue;
    }
    std::printf("sample %llu: cue %d, dimmer %d, %s\n", static_cast<unsigned long long>(time),
                cue.number, cue.dimmer, cue.text ? text_of(*cue.text).c_str() : "no text");
  }
}

int main() {
  Recording recording;
  mda::LiveEncoder encoder({.program_uri = "urn:example:show", .channels = 1}, recording);
  const std::array<const float*, 1> silence = {nullptr};
  const bool sent =
      send(encoder, 0, {.number = 7, .dimmer = -3, .text = ssl::bytes<"House lights">}) &&
      send(encoder, 1920, {.number = 4095, .dimmer = 31}) && encoder.push(silence, 3840);
  if (!sent) return 1;

  mda::Decoder decoder;
  decoder.push(recording.stream);
  decoder.finish();
  for (mda::Decoder::Step step; (step = decoder.next()) != mda::Decoder::Step::end;) {
    if (step != mda::Decoder::Step::frame) continue;
    std::uint64_t time = decoder.frame().offset;
    for (const mda::Slice& slice : decoder.frame().slices) {
      for (const mda::Entity& entity : slice.entities) print_cues(entity, time);
      time += slice.duration;
    }
  }
}
