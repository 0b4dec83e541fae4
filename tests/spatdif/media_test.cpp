#include <doctest/doctest.h>

#include <algorithm>

#include "spatdif/stage.hpp"

namespace mda::test {
namespace {

Signal in_turn(std::initializer_list<Signal> pieces) {
  Signal all;
  for (const Signal& piece : pieces) all.insert(all.end(), piece.begin(), piece.end());
  return all;
}

/// Of a channel of mono.wav or six.wav.
Signal stretch(std::size_t begin, std::size_t end, unsigned channel = 1) {
  return part_of(noise(4800, channel), begin, end - begin);
}

Signal backwards(Signal signal) {
  std::reverse(signal.begin(), signal.end());
  return signal;
}

TEST_CASE_FIXTURE(Stage, "media is bit-exact, starts on its sample, and gives way to the next") {
  play(R"(meta/media/third/location six.wav
    meta/media/third/channel 3
    time 0.0123125
    .media/location mono.wav
    .media/time-offset 1 ms
    time 0.05
    .media third
    time 0.06
    .media/type none
    time 0.07)");
  CHECK(heard() == in_turn({Signal(591), stretch(48, 1857), stretch(0, 480, 3), Signal(480)}));
}

TEST_CASE_FIXTURE(Stage, "loops repeat, turn round, wait and count") {
  const std::string media = ".media/location mono.wav\n";
  play(media + ".loop/type repeat 3\n.loop/points 10 90 ms\n.loop/wait-time 0.001");
  const Signal pass = stretch(480, 4320);
  CHECK(heard() == in_turn({stretch(0, 4320), Signal(48), pass, Signal(48), pass}));

  play(media + ".media/time-offset 0.09\n.loop/type palindrome 3\n.loop/points 0.001 eof");
  CHECK(heard() == in_turn({stretch(4320, 4800), backwards(stretch(48, 4800)), stretch(48, 4800)}));

  CHECK(contains(play(media + ".loop/type repeat\ntime 0.25"), "an endless loop was stopped"));
  CHECK(heard() == in_turn({stretch(0, 4800), stretch(0, 4800), stretch(0, 2400)}));

  play(media + ".loop/type repeat\n.loop/points 0 0.01\ntime 0.025\n.loop/type none", "--strict");
  CHECK(heard() == in_turn({stretch(0, 480), stretch(0, 480), stretch(0, 4800)}));
}

TEST_CASE_FIXTURE(Stage, "--media supplies a source that names no audio, or live audio") {
  play("time 0.01\n.position 0 1 0", "--media a=mono.wav");
  CHECK(heard() == in_turn({Signal(480), stretch(0, 4800)}));
  fails("mdaenc scene.osc -o x.mda", 1, "supply it with mdaenc --media NAME=FILE for \"a\"");
  fails("mdaenc scene.osc -o x.mda --media b=mono.wav", 2, "--media names \"b\", but the sources");
  fails("mdaenc scene.osc -o x.mda --media a", 2, "is not NAME=FILE");
  fails("mdaenc scene.osc -o x.mda --media a=absent.wav", 3, "absent.wav: cannot open");
  fails("mdaenc mono.wav -o x.mda --media a=mono.wav", 2, "--media applies only to SpatDIF");

  const std::string live = ".present 1\ntime 0.01\n.media/type live\n.media/channel 4";
  play(live, "--media a=six.wav");
  CHECK(heard() == in_turn({Signal(480), stretch(0, 4800, 4)}));
  play(live, "--media a=mono.wav");
  CHECK(heard() == in_turn({Signal(480), stretch(0, 4800)}));
}

}  // namespace
}  // namespace mda::test
