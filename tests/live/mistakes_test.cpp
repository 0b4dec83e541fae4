// No call on a live encoder takes the programme off air, and none that is wrong passes in silence.
#include <doctest/doctest.h>

#include <functional>
#include <map>

#include "live/studio.hpp"

namespace mda::test {
namespace {

constexpr Limits small_limits{.frame_bytes = 1 << 16,
                              .metadata_bytes = 1 << 19,
                              .entities_per_slice = 64,
                              .preallocate = true};

/// Object 1 is on the left with a steady 0.5. Whatever else is added belongs on the right.
void check_still_on_air(const Studio& studio, const LiveSettings& settings, std::size_t length) {
  const Sound sound = studio.heard_on("7.1");
  CHECK(sound.length() == length);
  CHECK(distance_from(0.5, sound.channels[6]) == 0);
  const Decoded decoded =
      decode_all(joined(studio.frames), {settings.limits, true, settings.profile});
  INFO(decoded.findings.text());
  CHECK(decoded.findings.errors == 0);
}

struct Mistake {
  const char* finding;
  LiveSettings settings;
  std::function<void(LiveEncoder&, std::uint64_t)> make;
};

void add_objects(LiveEncoder& encoder, std::uint64_t time, int count, bool has_own_channel) {
  for (int i = 0; i < count; ++i)
    encoder.set(time, object_on(2 + i, has_own_channel ? 1 + i : 1, 30));
}

TEST_CASE("a mistake is reported, and costs only its own entity") {
  const Entity twin = object_on(1, 1, 30);
  const Entity member = object_on(3, 1, 30);
  const Extension too_simple = ProgramExtension{.complexity = Complexity{.max_objects = 1}};
  const Mistake mistakes[] = {
      {"id-repeated", {.channels = 2}, [&](auto& e, auto t) { e.set(t, {2, Group{{&twin, 1}}}); }},
      {"id-repeated",
       {.channels = 2},
       [&](auto& e, auto t) { e.set(t, {2, Group{{&member, 1}}}) && e.set(t + 5, member); }},
      {"profile-objects",
       {.channels = 2, .profile = Profile::baseline},
       [](auto& e, auto t) { add_objects(e, t, 4, false); }},
      {"limit-entities-per-slice",
       {.channels = 2, .limits = small_limits},
       [](auto& e, auto t) { add_objects(e, t, 64, false); }},
      {"id-changes-type", {.channels = 2}, [](auto& e, auto t) { e.set(t, {1, Lfe{{1}}}); }},
      {"limit-frame-bytes",
       {.channels = 16, .limits = small_limits},
       [](auto& e, auto t) { add_objects(e, t, 15, true); }},
      {"complexity-corrected",
       {.channels = 2},
       [&](auto& e, auto t) { e.set_program_extensions({&too_simple, 1}) && e.set(t, member); }},
      {"id-unknown", {.channels = 2}, [](auto& e, auto t) { e.remove(t, 9); }},
      {"id-unknown", {.channels = 2}, [](auto& e, auto t) { e.remove(t + 100, 9); }},
      {"id-of-member",
       {.channels = 2},
       [&](auto& e, auto t) { e.set(t, {2, Group{{&member, 1}}}) && e.remove(t + 9, 3); }},
      {"id-not-member", {.channels = 2}, [&](auto& e, auto t) { e.set_member(t, twin); }},
      {"layout-unknown", {.channels = 2}, [](auto& e, auto t) { e.set_bed(t, {10, "5,1"}); }},
      {"asset-missing", {.channels = 2}, [](auto& e, auto t) { e.set_bed(t, {10, "5.1"}); }},
      {"value-out-of-range", {.channels = 2}, [](auto& e, auto t) { e.set_gain(t, 1, {NAN}); }},
      {"change-far-ahead",
       {.channels = 2, .first_offset = 1728000000},
       [&](auto& e, auto t) { e.set(1728000000 + t, member); }},
  };
  for (const Mistake& mistake : mistakes) {
    INFO(std::string(mistake.finding));
    Studio studio(mistake.settings);
    studio.encoder.set(0, object_on(1, 0, -90));
    CHECK(studio.push(2500));
    mistake.make(studio.encoder, 2500);
    CHECK(studio.push(5 * frame_samples - 2500));
    CHECK(studio.findings.has(mistake.finding));
    check_still_on_air(studio, mistake.settings, 5 * frame_samples);
  }
}

TEST_CASE("a burst of changes far ahead leaves room for the operator") {
  Studio studio({.channels = 2, .limits = small_limits});
  studio.encoder.set(0, object_on(1, 0, -30));
  for (std::uint64_t i = 0; i < 6000; ++i)
    studio.encoder.set(96000 + 4800 * i, object_on(2, 1, 30));
  CHECK(studio.findings.has("limit-metadata-bytes"));
  studio.push(frame_samples);
  CHECK(studio.encoder.set(frame_samples, object_on(1, 0, 30)));
  studio.push(2 * frame_samples);
  CHECK(distance_from(0.5, studio.heard_on().channels[1], 2 * frame_samples) < 1e-3);
}

/// Calls of every kind, with few ids, so that many of them clash.
class Operator {
 public:
  explicit Operator(unsigned seed) : random_(seed) {}

  bool call(LiveEncoder& encoder, std::uint64_t now) {
    arena_.reset();
    const std::uint64_t times[] = {now, now, now + below(3), now + below(6000), now - below(2)};
    const std::uint64_t time = times[below(5)];
    const Extension program =
        ProgramExtension{.complexity = Complexity{static_cast<std::uint8_t>(below(9)),
                                                  static_cast<std::uint8_t>(below(200))}};
    switch (below(12)) {
      case 0:
      case 1:
        return encoder.remove(time, id());
      case 2:
        return encoder.fade_out(time, id(), below(3000));
      case 3:
        return encoder.set_member(time, entity(1));
      case 4:
        return encoder.set_gain(time, id(), {30 - static_cast<float>(below(150))});
      case 5:
        return encoder.ramp_to(time, entity(0), below(5000));
      case 6:
        return encoder.set_program_extensions({&program, below(2)});
      default:
        return encoder.set(time, entity(0));
    }
  }

  unsigned below(unsigned bound) { return static_cast<unsigned>(random_() % bound); }

 private:
  std::uint32_t id() { return 2 + below(below(4) == 0 ? 200 : 20); }

  Entity entity(int depth) {
    const unsigned kind = below(depth < 3 ? 10 : 7);
    if (kind == 0) return {id(), Lfe{{1}}};
    if (kind < 7) {
      const std::uint32_t own_id = depth != 0 && below(20) == 0 ? 1 : id();
      return object_on(own_id, static_cast<int>(1 + below(16)), below(40) == 0 ? NAN : 30);
    }
    const std::span<Entity> members = arena_.make_array<Entity>(below(5));
    for (Entity& member : members) member = entity(depth + 1);
    return kind == 7 ? Entity{id(), Switch{members}} : Entity{id(), Group{members}};
  }

  std::mt19937 random_;
  Arena arena_;
};

TEST_CASE("a tone is heard throughout random calls, right and wrong") {
  for (unsigned seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    const LiveSettings settings{
        .channels = 16,
        .profile = static_cast<Profile>(seed % 4),
        .limits = seed % 3 == 0 ? Limits{} : small_limits,
        .slices_per_frame = static_cast<std::uint16_t>(seed % 5 == 0 ? 4 : 0)};
    Studio studio(settings);
    studio.encoder.set(0, object_on(1, 0, -90));
    constexpr std::size_t length = 20 * frame_samples;
    const Signal wanted = tone(length, 440, 0.5);
    const std::vector<float> audio(wanted.begin(), wanted.end());
    const std::vector<float> other(length, 0.001F);
    Operator person(seed);
    std::map<bool, int> results;
    for (std::size_t now = 0; now < length;) {
      for (unsigned i = person.below(8); i != 0 && now != 0; --i) {
        const std::size_t before = studio.findings.codes.size();
        const bool is_taken = person.call(studio.encoder, now);
        REQUIRE((is_taken || studio.findings.codes.size() > before));
        ++results[is_taken];
      }
      std::vector<const float*> channels(16, other.data());
      channels[0] = &audio[now];
      const std::size_t count = std::min<std::size_t>(1 + person.below(400), length - now);
      REQUIRE(studio.encoder.push(channels, count));
      now += count;
    }
    CHECK(results[true] > 100);
    CHECK(results[false] > 20);
    CHECK(largest_difference(studio.heard_on("7.1").channels[6], wanted) < 1e-6);
    const Decoded decoded =
        decode_all(joined(studio.frames), {settings.limits, true, settings.profile});
    INFO(decoded.findings.text());
    CHECK(decoded.findings.errors == 0);
  }
}

TEST_CASE("settings that cannot work are refused at set-up") {
  for (const LiveSettings& settings : {LiveSettings{.channels = 0},
                                       {.channels = 1, .limits = {.metadata_bytes = 100}},
                                       {.channels = 1, .limits = {.frame_bytes = 1000}},
                                       {.channels = 1, .limits = {.entities_per_slice = 0}},
                                       {.channels = 1, .frame_rate = {25, 0}}}) {
    CHECK_THROWS_AS(Studio{settings}, std::invalid_argument);
  }
}

TEST_CASE("samples that cannot be stored are reported, and made safe") {
  for (const auto& [sample, heard, finding] : {std::tuple{NAN, 0, "sample-not-finite"},
                                               {INFINITY, 1, "sample-not-finite"},
                                               {-2.0F, -1, "sample-clipped"}}) {
    Studio studio({.channels = 1});
    studio.encoder.set(0, object_on(1, 0, -90));
    studio.push(frame_samples, {sample});
    CHECK(studio.findings.codes == std::vector<std::string>{finding});
    CHECK(distance_from(heard, studio.heard_on("7.1").channels[6]) < 1e-6);
  }
}

TEST_CASE("the loudness of silence is stored as the lowest that a stream can hold") {
  for (const float value : {-INFINITY, -80.0F}) {
    Studio studio({.channels = 1});
    const LoudnessProfile profile{.momentary = Loudness{{&value, 1}}};
    const Extension program = ProgramExtension{.loudness = {&profile, 1}};
    CHECK(studio.encoder.set_program_extensions({&program, 1}));
    studio.push(frame_samples);
    Decoder decoder;
    decoder.push(studio.frames.at(0));
    REQUIRE(decoder.next() == Decoder::Step::frame);
    const auto* stored = find_extension<ProgramExtension>(decoder.frame().extensions);
    CHECK(stored->loudness[0].momentary->values[0] == -70);
  }
}

TEST_CASE("misuse of a decoder or a player is reported") {
  Studio studio({.channels = 1});
  studio.encoder.set(0, object_on(1, 0, -30));
  studio.push(2 * frame_samples);
  Findings findings;

  Decoder decoder({.diagnostics = &findings});
  decoder.push(studio.frames[0]);
  decoder.push(studio.frames[1]);
  CHECK(findings.has("push-too-soon"));

  Player player(*built_in_layout("5.1"), {.diagnostics = &findings});
  Outputs out(2, frame_samples);
  out.pointers[1] = nullptr;
  player.renderer().select(77);
  player.renderer().set_dialog_gain({NAN});
  player.push(studio.frames[0]);
  CHECK(player.read(out.pointers, frame_samples) == frame_samples);
  CHECK(out.samples[0][100] == doctest::Approx(0.5).epsilon(1e-3));
  for (const char* code : {"output-missing", "selection-unknown", "choice-not-a-number"})
    CHECK(findings.has(code));
}

TEST_CASE("a caller's own invalid frame is reported, and gives finite sound") {
  const Entity fine = object_on(1, 0, 0);
  const Entity wrong[] = {object_on(1, 0, NAN),      object_on(1, 0, 0, NAN), object_on(1, 3, 0),
                          {1, object_at(0, 0, 360)}, {1, Switch{}},           {1, HoaObject{-1}}};
  std::vector<Slice> slices = {{960, {&fine, 1}}, {0, {&fine, 1}}};
  for (const Entity& entity : wrong) slices.push_back({480, {&entity, 1}});
  for (const Slice& slice : slices) {
    Findings findings;
    Renderer renderer(*built_in_layout("stereo"), {.diagnostics = &findings});
    const Sound sound = render_slices(renderer, {slice}, Signal(480, 0.5));
    CHECK(!findings.codes.empty());
    CHECK(rms(sound.channels[0]) + rms(sound.channels[1]) < 1);
  }
}

// NOLINTBEGIN(bugprone-use-after-move, clang-analyzer-cplusplus.Move)
TEST_CASE("an object that has been moved from refuses every call") {
  Studio studio({.channels = 1});
  const LiveEncoder new_encoder = std::move(studio.encoder);
  CHECK(!studio.encoder.set(0, object_on(1, 0, 0)));
  CHECK(!studio.push(10));

  Decoder decoder;
  const Decoder new_decoder = std::move(decoder);
  CHECK(decoder.next() == Decoder::Step::end);

  Player player(*built_in_layout("stereo"));
  const Player new_player = std::move(player);
  CHECK(player.read(Outputs(2, 10).pointers, 10) == 0);
  CHECK(player.renderer().channel_count() == 0);
}
// NOLINTEND(bugprone-use-after-move, clang-analyzer-cplusplus.Move)

TEST_CASE("a dialogue gain beyond reason is held, and does not mute") {
  Findings findings;
  Renderer renderer(*built_in_layout("mono"), {.diagnostics = &findings});
  renderer.set_dialog_gain({200});
  CHECK(gains_of(renderer, Object{.content_kind = Label{uri::dialog}})[0] == doctest::Approx(1e5));
  renderer.set_target_loudness(200);
  CHECK(findings.codes == std::vector<std::string>(2, "choice-out-of-range"));
}

TEST_CASE("groups and switches that hold themselves are silent, and are reported") {
  std::array<Entity, 2> loop;
  loop = {Entity{1, Group{loop}}, Entity{2, Switch{loop}}};
  Findings findings;
  Renderer renderer(*built_in_layout("mono"), {.diagnostics = &findings});
  renderer.select(7);
  CHECK(gains_of(renderer, loop[0]) == Signal{0});
  CHECK(findings.has("limit-entities-per-slice"));
  CHECK(gains_of(renderer, Object{}) == Signal{1});
}

}  // namespace
}  // namespace mda::test
