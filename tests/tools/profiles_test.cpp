#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cmath>
#include <tuple>

#include "tools/shell.hpp"

namespace mda::test {
namespace {

/// A bed, an LFE, a switch, HOA, and thirty moving objects of rising priority.
struct Crowd : Shell {
  Crowd() {
    write("noise.wav", noises(32, 9600));
    std::string scene = R"(entities:
- {type: bed, name: Music, audio: noise.wav, layout: 5.1, channel: 1, gain: -12}
- {type: lfe, audio: noise.wav, channel: 9}
- {type: hoa, audio: noise.wav, channels: [0, 1, 2, 3], channel: 1, gain: -12}
- type: switch
  members: [{name: English, audio: noise.wav, channel: 31}, {name: French, audio: noise.wav, channel: 32}]
)";
    for (int i = 1; i <= 30; ++i) {
      scene += fmt::format(
          "- {{name: o{0}, audio: noise.wav, channel: {0}, priority: {0}, start: 0.00{0}, "
          "coherent: {1}, aperture: {0}, "
          "path: [{{time: 0, azimuth: {2}}}, {{time: 0.2, azimuth: 0, elevation: {0}}}]}}\n",
          i, i != 2, 12 * i);
    }
    encode(scene);
  }

  double error_against_original(const std::string& options) const {
    const Sound wanted = render("scene.mda " + options);
    return largest_difference(render("fitted.mda " + options), wanted) / rms(wanted.channels[0]);
  }
};

TEST_CASE_FIXTURE(
    Crowd, "a fitted programme meets its profile, and on the bed's layout renders as before") {
  for (const auto& each :
       {std::tuple<std::string, std::string, std::string>{"baseline", "stereo", "kept id 14;"},
        {"main", "5.1", "\"o22\", id 14;"},
        {"high", "7.1.4", "\"o18\", id 14;"}}) {
    INFO(std::get<0>(each));
    const auto& [profile, layout, kept] = each;
    const Outcome outcome = ok("mdaenc scene.mda -fo fitted.mda --verify --profile " + profile);
    INFO(outcome.err);
    CHECK(contains(outcome.err, kept));
    CHECK(contains(outcome.err, "rendered into a " + layout + " bed"));
    ok("mdadump --check --strict fitted.mda --profile " + profile);
    const Outcome breach = run("mdadump --check scene.mda --profile " + profile);
    CHECK(breach.status == 1);
    CHECK(contains(breach.out, "7.5.2] (and 5 more)\n"));
    CHECK(error_against_original("--layout " + layout) < 0.001);
    CHECK(error_against_original("--select French --layout " + layout) < 0.001);
  }
}

TEST_CASE_FIXTURE(Shell, "of the versions for several rooms, a fitted programme plays just one") {
  const Sound sound = noises(3, 4800);
  write("a.wav", sound);
  std::string scene = R"(entities:
- {audio: a.wav, channel: 1, azimuth: -30, priority: 9, channelExceptions: [{target: stereo, gains: []}]}
- {audio: a.wav, channel: 2, channelExceptions: [{target: stereo, gains: [{channel: R}]}, {gains: []}]}
)";
  for (int i = 0; i < 3; ++i) scene += "- {audio: a.wav, channel: 3, gain: -inf, priority: 5}\n";
  encode(scene);
  CHECK(contains(ok("mdaenc scene.mda -o fitted.mda --profile baseline").err,
                 "only that for stereo was kept"));
  for (const std::string layout : {"stereo", "5.1"}) {
    const Sound heard = render("fitted.mda --layout " + layout);
    CHECK(rms(heard.channels[0]) == 0);
    CHECK(largest_difference(heard.channels[1], sound.channels[1]) < 1e-5);
  }
}

TEST_CASE_FIXTURE(Shell, "an object and its stand-in for a matched layout are kept together") {
  write("a.wav", noises(2, 4800));
  std::string scene =
      "entities:\n- {audio: a.wav, channel: 1, azimuth: 135, elevation: 30, priority: 255}\n";
  for (int i = 0; i < 17; ++i) scene += "- {audio: a.wav, channel: 2, azimuth: -110, gain: -30}\n";
  encode(scene);
  ok("mdadec scene.mda --to adm -o m.wav; mdaenc m.wav --match stereo -o whole.mda");
  CHECK_FALSE(
      contains(ok("mdaenc m.wav --match stereo --profile main -o fitted.mda").err, "versions"));
  CHECK(largest_difference(render("fitted.mda --layout 7.1.4").channels[11],
                           render("whole.mda --layout 7.1.4").channels[11]) < 1e-6);
  CHECK(largest_difference(render("fitted.mda").channels[1], render("whole.mda").channels[1]) <
        1e-3);
}

TEST_CASE_FIXTURE(Shell, "alternatives too big for the profile each get a bed of their own") {
  write("a.wav", noises(12, 4800));
  encode(R"(entities:
- type: switch
  members:
  - {type: bed, name: Home, audio: a.wav, layout: "L,R,C,Ls,Rs", channel: 1}
  - {type: bed, name: Away, audio: a.wav, layout: "L,R,C,Ls,Rs", channel: 7})");
  ok("mdaenc scene.mda -o fitted.mda --profile baseline; mdadump --check --profile baseline "
     "fitted.mda");
  for (const std::string name : {"Home", "Away"}) {
    CHECK(largest_difference(render("fitted.mda --select " + name),
                             render("scene.mda --select " + name)) < 1e-5);
  }
}

TEST_CASE_FIXTURE(Shell, "the user is told how much louder a folded object is on other layouts") {
  write("noise.wav", noises(1, 4800));
  write("silence.wav", Sound{{Signal(4800)}});
  const auto fit = [this](const std::string& folded) {
    std::string scene = "entities:\n- {audio: noise.wav, gain: -12, " + folded + "}\n";
    for (int i = 0; i < 26; ++i) scene += "- {audio: silence.wav, priority: 9}\n";
    encode(scene);
    return ok("mdaenc scene.mda -fo fitted.mda --profile high").err;
  };
  const auto rise_in = [this](const std::string& layout) {
    const auto power_of = [&](const std::string& file) {
      double power = 0;
      for (const Signal& channel : render(fmt::format("{} --layout {}", file, layout)).channels)
        power += std::pow(rms(channel), 2);
      return power;
    };
    return std::lround(10 * std::log10(power_of("fitted.mda") / power_of("scene.mda")));
  };
  const std::string wide = fit("aperture: 180");
  CHECK(contains(wide, "note: scene.mda: sounds that the bed spreads"));
  for (const std::string layout : {"5.1", "stereo", "mono"})
    CHECK(contains(wide, fmt::format(" {} dB in {},", rise_in(layout), layout)));
  CHECK(contains(wide, " dB on headphones"));

  const std::string between = fit("azimuth: 15");
  CHECK(contains(between, " 3 dB in mono"));
  CHECK_FALSE(contains(fit("azimuth: 30"), "louder"));
}

TEST_CASE_FIXTURE(Shell, "a programme that fits is left as it is") {
  write("a.wav", noises(6, 4800));
  CHECK(contains(ok("mdaenc a.wav -o a.mda --profile main").err, "already fit"));
  CHECK(largest_difference(render("a.mda --layout 5.1"), sound("a.wav")) == 0);
}

}  // namespace
}  // namespace mda::test
