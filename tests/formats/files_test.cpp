// mda/files.hpp, as a program uses it.
#include "mda/files.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <filesystem>

#include "support/audio.hpp"
#include "support/files.hpp"

namespace mda::test {
namespace {

struct KeptNotes : NoteSink {
  void take(const Note& note) noexcept override { notes.push_back(note); }
  std::vector<Note> notes;
};

/// Half a second of a steady 0.5, in the centre and with a size.
void write_own_frames(FileWriter& writer) {
  const std::vector<float> samples(2400, 0.5F);
  const Asset asset{0, Encoding::pcm24, std::span(samples)};
  const Entity entity{7, Object{.aperture = Degrees{0.7F}}};
  const Slice slice{2400, {&entity, 1}};
  for (std::uint64_t offset = 0; offset < 24000; offset += 2400)
    writer.frame({"urn:example:own", 48000, offset, 2400, {}, {&asset, 1}, {&slice, 1}});
}

TEST_CASE("a program's own frames go to every format, and come back") {
  const ScratchFolder folder;
  for (const auto& [format, file, read_as] : {std::tuple{"mda", "mda", "mda"},
                                              {"adm", "adm", "adm"},
                                              {"scene", "scene/scene.yaml", "scene"},
                                              {"spatdif", "spatdif/scene.xml", "spatdif"},
                                              {"wav", "wav", "audio"}}) {
    const std::string name = format;
    INFO(name);
    FileWriter writer(folder / format, {.format = format, .playback = {.layout = "mono"}});
    write_own_frames(writer);
    writer.finish();

    FileReader reader(folder / file);
    CHECK(reader.format() == read_as);
    FileWriter render(folder / "out.wav",
                      {.format = "wav", .may_replace = true, .playback = {.layout = "mono"}});
    render.write(reader);
    render.finish();
    CHECK(largest_difference(read_sound(folder / "out.wav"), Sound{{Signal(24000, 0.5)}}) < 1e-6);
  }
}

TEST_CASE("a reader gives the frames of its range, by programme") {
  struct Counter : FrameConsumer {
    void start_program(std::size_t index, const Frame& /*first*/) override {
      samples.resize(index + 1);
    }
    void frame(const Frame& frame) override { samples.back() += frame.duration; }
    std::vector<int> samples;
  };
  const ScratchFolder folder;
  FileWriter writer(folder / "twice.mda");
  write_own_frames(writer);
  write_own_frames(writer);
  writer.finish();
  Counter counter;
  FileReader(folder / "twice.mda", {.range = {0.4, 0.31}}).read(counter);
  CHECK(counter.samples == std::vector{4800, 10080});
}

TEST_CASE("a loss is a note with a code and a count") {
  const ScratchFolder folder;
  KeptNotes kept;
  FileWriter writer(folder / "out", {.notes = &kept, .format = "spatdif"});
  write_own_frames(writer);
  writer.finish();
  REQUIRE(kept.notes.size() == 1);
  CHECK(kept.notes[0].severity == Severity::warning);
  CHECK(kept.notes[0].code == "loss");
  CHECK(kept.notes[0].count == 1);
  CHECK(kept.notes[0].text.find("a size became a point") != std::string::npos);
}

TEST_CASE("a render refuses levels that are not numbers, and more choices than it can keep") {
  const ScratchFolder folder;
  PlaybackSettings too_many;
  too_many.adjustments.resize(65, {"7"});
  const std::vector<std::pair<PlaybackSettings, const char*>> cases = {
      {{.dialog_gain = {NAN}}, "the dialogue gain must be a number, and at most 100 dB"},
      {{.target_loudness = -INFINITY}, "the target loudness must be a number from -100 to 100"},
      {{.adjustments = {{"7", {.gain = {NAN}}}}}, "the adjustment of \"7\" is not a number"},
      {too_many, "--adjust \"7\": no more than 64 entities can be chosen in one programme"}};
  for (const auto& each : cases) {
    FileWriter writer(folder / "out.wav", {.format = "wav", .playback = each.first});
    CHECK_THROWS_WITH_AS(write_own_frames(writer), each.second, FileError);
  }
}

TEST_CASE("mistakes in a program's own frames are warnings, in outputs that do not refuse them") {
  for (const std::string format : {"wav", "iab"}) {
    const ScratchFolder folder;
    KeptNotes kept;
    FileWriter writer(folder / "out", {.notes = &kept, .format = format});
    const Entity entity{7, Object{.source = {.asset = 5}}};
    const Slice slice{2000, {&entity, 1}};
    for (const std::uint64_t offset : {0U, 3000U})
      writer.frame({"urn:example:own", 48000, offset, 2000, {}, {}, {&slice, 1}});
    writer.gap(2000);
    writer.frame({"urn:example:own", 48000, 7000, 2000, {}, {}, {&slice, 1}});
    writer.finish();
    REQUIRE(kept.notes.size() == 2);
    CHECK(kept.notes[0].code == "asset-missing");
    CHECK(kept.notes[1].text.find("at sample 3000 comes 1000 samples late") != std::string::npos);
  }
}

TEST_CASE("a writer that fails, or is not finished, leaves no file") {
  const ScratchFolder folder;
  {
    FileWriter unfinished(folder / "a.mda");
    write_own_frames(unfinished);
  }
  FileWriter failing(folder / "b.mda");
  write_own_frames(failing);
  CHECK_THROWS_AS(failing.frame({"urn:a", 48000, 0, 100}), FileError);
  CHECK_THROWS_AS(failing.finish(), FileError);
  CHECK(std::filesystem::is_empty(folder.path()));
  CHECK_THROWS_AS(FileWriter(folder / "c", {.format = "mp3"}), FileError);
  CHECK_THROWS_AS(FileReader(folder / "absent"), FileError);
}

}  // namespace
}  // namespace mda::test
