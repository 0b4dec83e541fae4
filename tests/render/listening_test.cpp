#include <doctest/doctest.h>

#include <cmath>
#include <functional>
#include <utility>

#include "model/drc_curves.hpp"
#include "support/findings.hpp"
#include "support/rendering.hpp"

namespace mda::test {
namespace {

double decibels(double amplitude) {
  return 20 * std::log10(amplitude);
}

double largest_step(const Signal& signal) {
  double largest = 0;
  for (std::size_t n = 1; n < signal.size(); ++n)
    largest = std::max(largest, std::abs(signal[n] - signal[n - 1]));
  return largest;
}

struct Receiver {
  static constexpr std::uint16_t frame_length = 480;

  /// One output, over frames of 10 ms that each hold `signal`.
  Signal play(const Signal& signal, int frames, std::size_t channel = 0) {
    const Extension of_object[] = {extension};
    const Extension of_frame[] = {program};
    const Entity entity{1, object, of_object};
    Signal all;
    for (int i = 0; i < frames; ++i) {
      const Signal part = render_slices(renderer, {{frame_length, {&entity, 1}}}, signal, of_frame)
                              .channels[channel];
      all.insert(all.end(), part.begin(), part.end());
    }
    return all;
  }

  /// The decibels by which a steady signal is changed, once any glide has ended.
  double level() { return decibels(play(steady, 10).back() / steady.back()); }

  Signal gains() {
    const Extension extensions[] = {extension};
    return gains_of(renderer, Entity{1, object, extensions});
  }

  const Signal steady = Signal(frame_length, 0.25);
  Findings findings;
  Renderer renderer{*built_in_layout("stereo"), {.diagnostics = &findings}};
  Object object = object_at(-30);
  ObjectExtension extension;
  ProgramExtension program;
  const float minus_30 = -30;
  const float minus_5 = -5;
  const LoudnessProfile declared{.integrated = Loudness{{&minus_30, 1}},
                                 .true_peak = Loudness{{&minus_5, 1}, uri::dbtp}};
};

TEST_CASE_FIXTURE(Receiver, "no listening option applies until it is asked for") {
  program = {.loudness = {&declared, 1},
             .target_loudness = Loudness{{&minus_5, 1}},
             .drc = Drc{ready_made_drc_profiles, Decibels{6}}};
  extension.dialog_fraction = 1;
  CHECK(play(steady, 100).back() == 0.25);
}

TEST_CASE_FIXTURE(Receiver, "dialogue gain is weighted by the fraction, or else by the content") {
  renderer.set_dialog_gain({12});
  CHECK(gains()[0] == 1);
  object.content_kind = Label{uri::dialog};
  CHECK(decibels(gains()[0]) == doctest::Approx(12));
  extension.dialog_fraction = 0.25F;
  CHECK(decibels(gains()[0]) == doctest::Approx(3));
}

TEST_CASE_FIXTURE(Receiver, "an adjustment stays within the bounds of an interactive object") {
  REQUIRE(renderer.adjust(1, {.azimuth = {90}, .gain = {-9}}));
  CHECK(gains() == Signal{1, 0});
  CHECK(findings.codes == std::vector<std::string>{"not-interactive"});

  extension.interactivity = {.azimuth = Degrees{60}, .gain = Decibels{6}};
  CHECK(gains()[0] == doctest::Approx(0));
  CHECK(decibels(gains()[1]) == doctest::Approx(-6));
  CHECK(findings.has("adjustment-clamped"));
}

TEST_CASE_FIXTURE(Receiver, "an adjustment within the bounds applies in full, without a word") {
  extension.interactivity = {.azimuth = Degrees{60}, .gain = Decibels{6}};
  REQUIRE(renderer.adjust(1, {.azimuth = {30}, .gain = {2}}));
  for (const double gain : gains())
    CHECK(decibels(gain) == doctest::Approx(2 - 3.0103).epsilon(1e-3));
  CHECK(findings.text() == "");
}

TEST_CASE_FIXTURE(
    Receiver,
    "a target loudness is reached from the declared one, with a warning if peaks will clip") {
  program.loudness = {&declared, 1};
  renderer.set_target_loudness(-26.0F);
  CHECK(decibels(play(steady, 1).front() / 0.25) == doctest::Approx(4));
  CHECK(findings.text() == "");
  renderer.set_target_loudness(-23.0F);
  CHECK(decibels(play(steady, 10).back() / 0.25) == doctest::Approx(7));
  CHECK(findings.has("true-peak-clips"));
}

TEST_CASE_FIXTURE(
    Receiver,
    "DRC follows the curve with its time constants, and brings the stream's dialogue gain") {
  const DrcPoint points[] = {{{-30}, {-30}}, {{-10}, {-20}}};
  const DrcProfile profile{"urn:example:drc:half", DrcCurve{uri::lufs, points}};
  program.drc = {{&profile, 1}, Decibels{4}};
  extension.dialog_fraction = 1;
  renderer.set_drc_profile("half");
  // On one channel a tone reads 3.01 dB below its peak. With the dialogue gain this is -20 LUFS.
  const Signal quiet = tone(frame_length, 1000, std::pow(10, -21 / 20.0));
  const Signal loud = play(quiet, 200);
  const auto gain_at = [&](const Signal& out, const Signal& in, std::size_t milliseconds) {
    return rms(out, 48 * milliseconds, 48 * milliseconds + 48) / rms(in) / std::pow(10, 4 / 20.0);
  };
  const double goal = std::pow(10, -5 / 20.0);
  CHECK(gain_at(loud, quiet, 390) == doctest::Approx(1));
  CHECK(gain_at(loud, quiet, 500) ==
        doctest::Approx(goal + (1 - goal) / std::exp(1)).epsilon(0.003));
  CHECK(gain_at(loud, quiet, 1990) == doctest::Approx(goal).epsilon(0.002));

  const Signal faint = tone(frame_length, 1000, 0.001);
  const Signal released = play(faint, 200);
  CHECK((1 - gain_at(released, faint, 1900)) / (1 - gain_at(released, faint, 900)) ==
        doctest::Approx(1 / std::exp(1)).epsilon(0.005));
}

TEST_CASE_FIXTURE(Receiver, "the stream's dialogue gain adds to the listener's, and only once") {
  renderer.use_stream_dialog_gain(true);
  extension.dialog_fraction = 0.5F;
  CHECK(play(steady, 2).back() == 0.25);
  CHECK(findings.codes == std::vector<std::string>{"dialog-gain-absent"});

  const DrcProfile flat{"urn:example:flat", DrcCurve{}};
  program.drc = Drc{{&flat, 1}, Decibels{6}};
  CHECK(level() == doctest::Approx(3));
  renderer.set_dialog_gain({2});
  CHECK(level() == doctest::Approx(4));
  renderer.set_drc_profile("flat");
  CHECK(level() == doctest::Approx(4));
  renderer.set_drc_profile("");
  CHECK(level() == doctest::Approx(4));
  renderer.use_stream_dialog_gain(false);
  CHECK(level() == doctest::Approx(1));
}

TEST_CASE_FIXTURE(Receiver, "the stream's target comes before the listener's, if it is valid") {
  program.loudness = {&declared, 1};
  renderer.use_stream_target_loudness(true);
  CHECK(level() == 0);
  CHECK(findings.codes == std::vector<std::string>{"target-loudness-absent"});

  float target = -26;
  program.target_loudness = Loudness{{&target, 1}, uri::lkfs};
  CHECK(level() == doctest::Approx(4));
  renderer.set_target_loudness(-32.0F);
  CHECK(level() == doctest::Approx(4));
  target = -35;
  CHECK(level() == doctest::Approx(-5));
  for (const Loudness& invalid : {Loudness{}, Loudness{{&target, 1}, uri::dbtp}}) {
    program.target_loudness = invalid;
    CHECK(level() == doctest::Approx(-2));
  }
  program.target_loudness = Loudness{{&target, 1}};
  target = 5;
  CHECK(level() == doctest::Approx(-2));
  target = -26;
  renderer.use_stream_target_loudness(false);
  CHECK(level() == doctest::Approx(-2));
}

TEST_CASE("a DRC profile with no curve gets the built-in curve of its name") {
  // This tone is at -8 LUFS, which film-light lowers by 2.5 dB.
  const Signal loud = tone(Receiver::frame_length, 1000, std::pow(10, -5 / 20.0));
  const auto expect = [&](const std::vector<DrcProfile>& profiles, double gain,
                          const std::vector<std::string>& codes) {
    CAPTURE(profiles[0].uri);
    Receiver receiver;
    receiver.program.drc = Drc{profiles};
    receiver.renderer.set_drc_profile(last_word_of(profiles[0].uri));
    const Signal heard = receiver.play(loud, 150);
    CHECK(std::abs(decibels(rms(heard, heard.size() - 480) / rms(loud)) - gain) < 0.02);
    CHECK(receiver.findings.codes == codes);
  };
  for (const char* name : {"urn:a:film-light", "http://a.example/FilmLight", "urn:a:FILM_LIGHT"})
    expect({{name}}, -2.5, {"drc-curve-built-in"});
  expect({{"urn:x-mdatools:drc:film-light"}}, -2.5, {});
  expect({{"urn:a:film-light"}, {"urn:b:film-light", DrcCurve{}}}, 0, {});
  expect({{"urn:a:film"}}, 0, {"drc-profile-unknown"});
}

TEST_CASE_FIXTURE(Receiver, "each option changes while playing without a click") {
  const float target = -24;
  program = {.loudness = {&declared, 1},
             .target_loudness = Loudness{{&target, 1}},
             .drc = Drc{ready_made_drc_profiles, Decibels{6}}};
  extension = {.interactivity = Interactivity{.azimuth = Degrees{60}}, .dialog_fraction = 1};
  const std::function<void()> changes[] = {[&] { renderer.set_dialog_gain({-12}); },
                                           [&] { renderer.set_target_loudness(-20.0F); },
                                           [&] { renderer.set_drc_profile("night"); },
                                           [&] { renderer.adjust(1, {.azimuth = {60}}); },
                                           [&] { renderer.adjust(1, {}); },
                                           [&] { renderer.set_drc_profile(""); },
                                           [&] { renderer.set_target_loudness({}); },
                                           [&] { renderer.set_dialog_gain({}); },
                                           [&] { renderer.use_stream_dialog_gain(true); },
                                           [&] { renderer.use_stream_dialog_gain(false); },
                                           [&] { renderer.use_stream_target_loudness(true); },
                                           [&] { renderer.use_stream_target_loudness(false); }};
  double last = play(steady, 1).back();
  for (const auto& change : changes) {
    change();
    Signal heard = play(steady, 20);
    CHECK(std::abs(heard.back() - last) > 0.05);
    heard.insert(heard.begin(), std::exchange(last, heard.back()));
    CHECK(largest_step(heard) < 0.001);
  }
}

}  // namespace
}  // namespace mda::test
