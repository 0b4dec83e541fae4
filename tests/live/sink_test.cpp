// A sink that calls the object that is reporting to it is refused, and changes nothing.
#include <doctest/doctest.h>

#include <functional>

#include "live/studio.hpp"

namespace mda::test {
namespace {

struct Meddler : Findings {
  void report(const Diagnostic& diagnostic) noexcept override {
    Findings::report(diagnostic);
    if (meddle) meddle();
  }
  std::function<void()> meddle;
};

std::vector<Stream> frames_with_gaps() {
  Studio studio({.channels = 1});
  studio.encoder.set(0, object_on(1, 0, -30));
  studio.push(6 * frame_samples);
  return {studio.frames[0], studio.frames[2], studio.frames[5]};
}

template <class AnyPlayer>
Sound played_by(AnyPlayer& player, Meddler& sink, bool meddles) {
  const std::vector<Stream> frames = frames_with_gaps();
  const Outputs out(2, 8000);
  sink.meddle = [&] {
    if (!meddles) return;
    player.push(frames[0]);
    CHECK(player.read(out.pointers, 100) == 0);
    player.renderer().reset();
    player.renderer().select(78);
    CHECK(!player.renderer().adjust(1, {}));
  };
  Sound sound;
  for (const Stream& frame : frames) {
    player.push(frame);
    player.renderer().select(77);
    out.append_to(sound, player.read(out.pointers, 8000));
  }
  sink.meddle = {};
  CHECK(sink.has("frame-gap"));
  CHECK(sink.has("selection-unknown"));
  CHECK(sink.has("call-from-sink") == meddles);
  return sound;
}

TEST_CASE("a player refuses calls from its sink") {
  const auto on_demand = [](bool meddles) {
    Meddler sink;
    Player player(*built_in_layout("stereo"), {.diagnostics = &sink});
    return played_by(player, sink, meddles).channels;
  };
  const auto live = [](bool meddles) {
    Meddler sink;
    LivePlayer player(*built_in_layout("stereo"), {{.diagnostics = &sink}});
    return played_by(player, sink, meddles).channels;
  };
  CHECK((on_demand(true) == on_demand(false)));
  CHECK((live(true) == live(false)));
}

TEST_CASE("a decoder refuses calls from its sink") {
  const Stream stream = joined(frames_with_gaps());
  Meddler sink;
  Decoder decoder({.diagnostics = &sink});
  sink.meddle = [&] {
    decoder.reset();
    decoder.push(stream);
    decoder.finish();
    CHECK(decoder.next() == Decoder::Step::end);
  };
  decoder.push(stream);
  std::uint64_t length = 0;
  for (Decoder::Step step; (step = decoder.next()) < Decoder::Step::need_input;)
    length += step == Decoder::Step::gap ? decoder.gap() : decoder.frame().duration;
  CHECK(length == 6 * frame_samples);
  CHECK(decoder.next() == Decoder::Step::need_input);
  CHECK(sink.has("call-from-sink"));
}

TEST_CASE("an encoder and a renderer refuse calls from their sinks") {
  const Slice slice{100};
  const Frame good{"urn:a", 48000, 0, 100, {}, {}, {&slice, 1}};
  const Frame bad{"urn:a", 48000, 0, 99, {}, {}, {&slice, 1}};
  Meddler sink;
  Encoder encoder({.diagnostics = &sink});
  sink.meddle = [&] { CHECK(encoder.encode(good).empty()); };
  CHECK(encoder.encode(bad).empty());
  CHECK(sink.has("call-from-sink"));
  CHECK(!encoder.encode(good).empty());

  sink.codes.clear();
  Renderer renderer(*built_in_layout("mono"), {.diagnostics = &sink});
  const Outputs out(1, 100);
  sink.meddle = [&] {
    renderer.render(good, out.pointers);
    renderer.render_gap(100, out.pointers);
  };
  renderer.render(bad, out.pointers);
  CHECK(out.samples[0][98] == 0);
  CHECK(out.samples[0][99] != 0);
  CHECK(sink.has("call-from-sink"));
}

}  // namespace
}  // namespace mda::test
