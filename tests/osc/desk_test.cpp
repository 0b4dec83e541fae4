// Messages in and sound out, with no socket and a clock of the test's own.
#include "osc/in/desk.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "mda/codec.hpp"
#include "osc/in/patch.hpp"
#include "support/files.hpp"
#include "support/rendering.hpp"

namespace mda::osc {
namespace {

using namespace std::chrono_literals;
using Arguments = std::vector<Argument>;

constexpr std::size_t step_size = 480;
enum Speaker { left, right, centre, lfe, left_surround, right_surround };

std::string big(std::uint64_t value, int bytes) {
  std::string text;
  while (bytes-- > 0) text += static_cast<char>(value >> (8 * bytes));
  return text;
}

std::string bundle(std::uint64_t tag, const std::vector<std::string>& elements) {
  std::string packet = std::string("#bundle\0", 8) + big(tag, 8);
  for (const std::string& element : elements) packet += big(element.size(), 4) + element;
  return packet;
}

/// One channel carries a constant, so that each output sample is a gain.
class Rig : FrameSink, DiagnosticSink, NoteSink {
 public:
  explicit Rig(std::size_t channels, const std::string& scene = "") : channels_(channels) {
    test::write_sound(folder_ / "in.wav", test::noises(channels, 16));
    patch_ = patch_channels(
        InputFile(folder_ / "in.wav"),
        scene.empty() ? std::nullopt : std::optional(InputFile("s.yaml", scene)), {});
    encoder_.emplace(LiveSettings{.program_uri = "urn:a",
                                  .channels = static_cast<std::uint16_t>(channels),
                                  .diagnostics = this,
                                  .slices_per_frame = 4},
                     static_cast<FrameSink&>(*this));
    desk.emplace(patch_, FrameRate{}, log_);
    REQUIRE(desk->begin(*encoder_));
  }

  std::vector<Message> send(const std::string& address, const Arguments& arguments = {}) {
    return desk->take(packet_of({address, arguments}), now);
  }

  /// In real time, or else all at this moment.
  void play(std::size_t steps, bool is_burst = false) {
    for (std::size_t i = 0; i < steps; ++i) {
      if (!is_burst) now += 10ms;
      const std::vector<float> constant(step_size, 0.25F);
      std::vector<const float*> channels(channels_);
      channels[sounding - 1] = constant.data();
      desk->advance(step_size, now, *encoder_);
      encoder_->push(channels, step_size);
    }
  }

  /// The gains at each sample so far, which must be whole frames.
  test::Sound gains(const char* layout = "5.1") const {
    Renderer renderer(*built_in_layout(layout));
    const test::Outputs out(renderer.channel_count(), 1920);
    test::Sound sound;
    Decoder decoder;
    decoder.push(stream);
    decoder.finish();
    while (decoder.next() == Decoder::Step::frame) {
      renderer.render(decoder.frame(), out.pointers);
      out.append_to(sound, decoder.frame().duration);
    }
    for (test::Signal& channel : sound.channels) {
      for (double& sample : channel) sample *= 4;
    }
    return sound;
  }

  /// Plays on until all has settled, and checks each loudspeaker of 5.1.
  void expect(const std::map<int, double>& wanted, double tolerance = 0.01) {
    play(8);
    const test::Sound sound = gains();
    for (int i = 0; i < 6; ++i) {
      CAPTURE(i);
      CHECK(std::abs(sound.channels[i].back() - (wanted.contains(i) ? wanted.at(i) : 0)) <
            tolerance);
    }
  }

  std::uint64_t count(Trouble trouble) { return desk->tally().count(trouble); }
  std::uint64_t tag_in(std::chrono::milliseconds delay) const {
    const auto since =
        std::chrono::duration_cast<std::chrono::milliseconds>((now + delay).time_since_epoch())
            .count();
    return (static_cast<std::uint64_t>(since / 1000 + 2208988800) << 32) +
           (static_cast<std::uint64_t>(since % 1000) << 32) / 1000;
  }

  std::optional<Desk> desk;
  WallTime now{1'800'000'000s};
  std::size_t sounding = 1;
  std::vector<std::byte> stream;
  std::vector<std::string> notes;

 private:
  void write(Bytes frame) noexcept override {
    stream.insert(stream.end(), frame.begin(), frame.end());
  }
  void report(const Diagnostic& found) noexcept override { FAIL_CHECK(to_string(found)); }
  void take(const Note& note) noexcept override { notes.push_back(note.text); }

  std::size_t channels_;
  test::ScratchFolder folder_;
  Log log_{this};
  Timeline patch_;
  std::optional<LiveEncoder> encoder_;
};

float answer_to(Rig& rig, const std::string& address, std::size_t index = 0) {
  const std::vector<Message> answers = rig.send(address);
  REQUIRE(answers.size() == 1);
  CHECK(answers[0].address == address);
  return static_cast<float>(number_in(answers[0].arguments.at(index)).value_or(NAN));
}

TEST_CASE("each vocabulary has its own sense of azimuth, and they can alternate") {
  Rig rig(2);
  rig.expect({{centre, 1}});
  rig.send("/adm/obj/1/aed", {30.0F, 0.0F, 1.0F});
  rig.expect({{left, 1}});
  rig.send("/spatdif/source/1/position", {110, 0, 1, "aed"});
  rig.expect({{right_surround, 1}});
  rig.send("/adm/obj/2/azim", {0.0F});
  rig.expect({{right_surround, 1}});
  CHECK(answer_to(rig, "/adm/obj/1/azim") == -110);
  rig.send("/adm/obj/1/azim", {-30});
  rig.expect({{right, 1}});
  rig.send("/spatdif/source/1/position", {-0.5F, 0.8660254F, 0.0F});
  rig.expect({{left, 1}});
  CHECK(rig.notes.empty());
}

TEST_CASE("Cartesian places have the gains of BS.2127's room panner") {
  Rig rig(1);
  rig.send("/adm/obj/1/xyz", {-1.0F, 1.0F, 0.0F});
  rig.expect({{left, 1}});
  rig.send("/adm/obj/1/y", {-1.0F});
  rig.expect({{left_surround, 1}});
  CHECK(rig.gains("7.1.4").channels[4].back() == doctest::Approx(1).epsilon(0.01));
  rig.send("/adm/obj/1/xy", {0.0F, 0.0F});
  rig.expect({{centre, std::sqrt(0.5)}, {left_surround, 0.5}, {right_surround, 0.5}}, 0.015);
}

TEST_CASE("a change starts at the audio's position, and has no step in it") {
  Rig rig(1);
  rig.play(10);
  rig.send("/adm/obj/1/aed", {30.0F, 0.0F, 1.0F});
  rig.play(10);
  rig.send("/adm/obj/1/mute", {1});
  rig.play(8);
  const test::Sound sound = rig.gains();
  const test::Signal& heard = sound.channels[left];
  CHECK(heard[4799] == 0);
  CHECK(heard[4900] > 0);
  CHECK(heard[5760] > 0.99);
  CHECK(heard[9599] > 0.99);
  CHECK(heard[10560] == 0);
  double steepest = 0;
  for (std::size_t n = 1; n < heard.size(); ++n)
    steepest = std::max(steepest, std::abs(heard[n] - heard[n - 1]));
  CHECK(steepest < 0.003);
}

TEST_CASE("gain, mute and presence are separate") {
  Rig rig(1);
  rig.send("/adm/obj/1/gain", {0.5F});
  rig.send("/adm/obj/1/mute", {1});
  rig.expect({});
  rig.send("/adm/obj/1/mute", {0});
  rig.expect({{centre, 0.5}});
  rig.send("/spatdif/source/1/media/gain", {-20, "dB"});
  rig.expect({{centre, 0.1}}, 0.001);
  rig.send("/spatdif/source/1/present", {"false"});
  rig.expect({});
  rig.send("/spatdif/source/1/position", {"30 0 1 aed"});
  rig.expect({{right, 1}});
  rig.send("/adm/obj/1/mute", {1});
  rig.send("/spatdif/source/1/present", {0});
  rig.send("/spatdif/source/1/present", {1});
  rig.expect({});
  rig.send("/spatdif/source/1/present", {0});
  rig.send("/adm/obj/1/mute", {0});
  rig.expect({{centre, 1}});
}

TEST_CASE("width spreads an object and keeps its power") {
  Rig rig(1);
  rig.send("/adm/obj/1/w", {0.5F});
  rig.play(8);
  double power = 0;
  const test::Sound sound = rig.gains();
  for (const test::Signal& channel : sound.channels) power += channel.back() * channel.back();
  CHECK(power == doctest::Approx(1).epsilon(0.01));
  CHECK(sound.channels[left].back() > 0.3);
  CHECK(sound.channels[left].back() == doctest::Approx(sound.channels[right].back()).epsilon(0.02));
}

TEST_CASE("bundles act at their time, in whatever order they come") {
  Rig rig(1);
  rig.play(4);
  const auto move = [](float azimuth) { return packet_of({"/adm/obj/1/azim", {azimuth}}); };
  static_cast<void>(rig.desk->take(bundle(rig.tag_in(400ms), {move(-30)}), rig.now));
  static_cast<void>(rig.desk->take(bundle(1, {bundle(rig.tag_in(200ms), {move(30)})}), rig.now));
  rig.play(48);
  const test::Sound sound = rig.gains();
  CHECK(sound.channels[left][11519] == 0);
  CHECK(sound.channels[left][11520 + 960] > 0.99);
  CHECK(sound.channels[left][21119] > 0.99);
  CHECK(sound.channels[right][21120 + 960] > 0.99);
  static_cast<void>(rig.desk->take(bundle(rig.tag_in(-5000ms), {move(0)}), rig.now));
  rig.expect({{centre, 1}});
}

TEST_CASE("bundles keep their order and spacing when the audio comes in bursts") {
  for (const int burst : {12, 50}) {
    Rig rig(1);
    const auto mute_in = [&rig](std::chrono::milliseconds delay, int mute) {
      static_cast<void>(rig.desk->take(
          bundle(rig.tag_in(delay), {packet_of({"/adm/obj/1/mute", {mute}})}), rig.now));
    };
    for (int step = 1; step <= 600; ++step) {
      rig.now += 10ms;
      if (step % burst == 0) rig.play(burst, true);
      if (step > 150 && step < 500 && step % 26 == 0) mute_in(20ms, 1);
      if (step > 156 && step < 506 && step % 26 == 6) mute_in(20ms, 0);
    }
    const test::Signal heard = rig.gains().channels[centre];
    for (std::size_t step = 156; step < 500; step += 26) {
      CHECK(heard[(step + 2) * step_size - 1] > 0.99);
      CHECK(heard[(step + 8) * step_size - 1] == 0);
      CHECK(heard[(step + 10) * step_size] > 0.99);
    }
  }
}

TEST_CASE("a message outdoes a bundle that was due before it, though the audio has stalled") {
  Rig rig(1);
  rig.play(8);
  static_cast<void>(
      rig.desk->take(bundle(rig.tag_in(30ms), {packet_of({"/adm/obj/1/gain", {0}})}), rig.now));
  rig.now += 500ms;
  rig.send("/adm/obj/1/gain", {0.5F});
  rig.expect({{centre, 0.5}});
}

TEST_CASE("SpatDIF's times schedule statements, and interpolation glides to them") {
  Rig rig(1);
  rig.send("/spatdif/source/1/position", {-30, 0, 1, "aed"});
  rig.send("/spatdif/source/1/interpolation/type", {1});
  rig.send("/spatdif/time", {1.0F});
  rig.send("/spatdif/source/1/position", {30, 0, 1, "aed"});
  rig.send("/spatdif/time", {1.1F});
  rig.send("/spatdif/source/1/interpolation/type", {0});
  rig.send("/spatdif/time", {1.2F});
  rig.send("/spatdif/source/1/position", {0, 0, 1, "aed"});
  rig.play(124);
  const test::Sound sound = rig.gains();
  CHECK(sound.channels[left][0] > 0.99);
  CHECK(sound.channels[left][12000] == doctest::Approx(std::sqrt(0.5)).epsilon(0.01));
  CHECK(sound.channels[centre][24000] > 0.995);
  CHECK(sound.channels[right][48000] > 0.995);
  CHECK(sound.channels[right][57599] > 0.995);
  CHECK(sound.channels[centre].back() > 0.995);
}

TEST_CASE("SpatDIF's distance cues, snapping and hardware outputs work as in files") {
  Rig rig(1);
  rig.send("/spatdif/meta/extensions", {"distance-cues"});
  rig.send("/spatdif/source/1/position", {0, 4, 0});
  rig.expect({{centre, 0.25}});
  rig.send("/spatdif/source/1/position", {20, 0, 1, "aed"});
  rig.send("/spatdif/source/1/direct-to-one", {1});
  rig.expect({{right, 1}});
  rig.send("/spatdif/source/1/hardware-out/physical-channel", {5});
  rig.expect({{left_surround, 1}});
}

TEST_CASE("wildcards set and query several objects") {
  Rig rig(12);
  const auto gains = [&rig] {
    std::string all;
    for (const Message& answer : rig.send("/adm/obj/*/gain"))
      all += text_of(answer.arguments) + " ";
    return all;
  };
  rig.send("/adm/obj/*/gain", {0.5F});
  rig.send("/adm/obj/{1,12}/gain", {2.0F});
  rig.send("/adm/obj/[3-5]/g?in", {0.0F});
  rig.send("/a*/obj/1[!0,2]/gain", {1.0F});
  rig.send("/spatdif/source/{6,7}/media/gain", {3});
  CHECK(gains() == "2 0.5 0 0 0 3 3 0.5 0.5 0.5 1 2 ");
  CHECK(rig.send("/adm/obj/2/*").size() == 14);  // All but dmax, which has no default.
  CHECK(rig.notes.empty());
}

TEST_CASE("each of ADM-OSC's values is clamped, kept and given back") {
  Rig rig(1);
  const std::vector<std::tuple<std::string, float, float>> cases = {
      {"azim", 200, 180}, {"elev", -95, -90}, {"dist", 3, 1}, {"x", -2, -1},
      {"y", 2, 1},        {"z", 7, 1},        {"w", -1, 0},   {"gain", -1, 0},
      {"mute", 2, 1},     {"dref", 2, 1},     {"dmax", -1, 0}};
  for (const auto& [method, sent, kept] : cases) {
    rig.send("/adm/obj/1/" + method, {sent});
    CHECK(answer_to(rig, "/adm/obj/1/" + method) == kept);
  }
  CHECK(rig.count(Trouble::clamped) == cases.size());
  rig.send("/adm/lis/ypr", {10.0F, 20.0F, 300.0F});
  CHECK(answer_to(rig, "/adm/lis/ypr", 2) == 180);
  rig.send("/adm/lis/xyz", {0.5F, 0.0F, 0.0F});
  CHECK(answer_to(rig, "/adm/lis/xyz") == 0.5F);
  rig.send("/adm/env/change", {"verse"});
  CHECK(text_of(rig.send("/adm/env/change").at(0).arguments) == "verse");
  CHECK(rig.count(Trouble::not_carried) == 4);
  std::string name;
  for (int i = 0; i < 130; ++i) name += "é";
  rig.send("/adm/obj/1/name", {name});
  CHECK(text_of(rig.send("/adm/obj/1/name").at(0).arguments) == name.substr(0, 256));
}

TEST_CASE("junk changes nothing, is counted, and is mentioned only a few times") {
  Rig rig(2);
  const std::string good = packet_of({"/adm/obj/1/azim", {90.0F}});
  for (int i = 0; i < 100; ++i) {
    for (const std::string& junk : {std::string(), std::string("hello"), good.substr(0, 20),
                                    bundle(1, {good, "junk"}), bundle(1, {good}) + big(99, 4)})
      CHECK(rig.desk->take(junk, rig.now).empty());
    rig.send("/other/" + std::to_string(i), {1});
    rig.send("/adm/obj/" + std::to_string(i + 3) + "/azim", {90.0F});
    rig.send("/adm/obj/1/azim", {NAN});
    rig.send("/adm/obj/1/aed", {90.0F});
    rig.send("/adm/obj/1/name", {"\xFF"});
    rig.send("/spatdif/source/1/position", {"left"});
    rig.send("/spatdif/source/1/media/location", {"take.wav"});
  }
  rig.expect({{centre, 1}});
  CHECK(rig.count(Trouble::malformed) == 500);
  CHECK(rig.count(Trouble::unknown_address) == 100);
  CHECK(rig.count(Trouble::unknown_object) == 100);
  CHECK(rig.count(Trouble::bad_value) == 400);
  CHECK(rig.count(Trouble::names_file) == 100);
  CHECK(rig.notes.size() <= 10);
}

TEST_CASE("a flood costs no more bits than one message a step, and cannot block nearer bundles") {
  const auto size_with = [](int messages_a_step) {
    Rig rig(4);
    for (int step = 0; step < 20; ++step) {
      for (int i = messages_a_step; i > 0; --i) rig.send("/adm/obj/*/azim", {step + i});
      rig.play(1);
    }
    return rig.stream.size();
  };
  CHECK(size_with(100) == size_with(1));

  Rig rig(512);
  const std::string far = bundle(rig.tag_in(100000ms), {packet_of({"/adm/obj/1/gain", {0}})});
  for (int i = 0; i < 300; ++i) static_cast<void>(rig.desk->take(far, rig.now));
  CHECK(rig.count(Trouble::too_many) == 300 - 256);
  static_cast<void>(
      rig.desk->take(bundle(rig.tag_in(20ms), {packet_of({"/adm/obj/1/azim", {30}})}), rig.now));
  rig.expect({{left, 1}});
}

TEST_CASE("a scene names and groups channels, and its bed stays put") {
  Rig rig(9,
          "entities:\n"
          "- {type: bed, layout: 5.1, name: Crowd}\n"
          "- type: switch\n"
          "  members: [{name: Host, azimuth: 30, gain: -6}, {name: Gast}]\n");
  rig.sounding = 5;
  rig.send("/adm/obj/5/azim", {0});
  rig.send("/adm/obj/*/gain", {0.5F});
  rig.expect({{left_surround, 0.5}});
  CHECK(rig.count(Trouble::not_movable) == 1);
  rig.sounding = 4;
  rig.expect({{lfe, 0.5}});
  rig.send("/spatdif/source/Crowd/media/gain", {0.1F});
  rig.expect({{lfe, 0.1}});
  rig.sounding = 7;
  rig.expect({{right, 0.5}});
  rig.send("/spatdif/source/Host/position", {-30, 0, 1, "aed"});
  rig.expect({{left, 0.5}});
  rig.sounding = 8;
  rig.expect({});
  rig.sounding = 9;
  rig.send("/spatdif/source/bee/media/channel", {9});
  rig.send("/spatdif/source/bee/position", {110, 0, 1, "aed"});
  rig.expect({{right_surround, 0.5}});
  CHECK(text_of(rig.send("/adm/obj/8/name").at(0).arguments) == "Gast");
}

}  // namespace
}  // namespace mda::osc
