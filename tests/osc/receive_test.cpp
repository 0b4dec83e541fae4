// mdaenc --osc, with liblo's oscsend and oscdump, on ports of loopback that are free.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cmath>

#include "osc/udp.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

/// `start OPTION...` runs the encoder on a pipe, with in.wav as ffmpeg streams it. `feed N` sends
/// the next N frames' worth and waits until they are in live.mda. `finish` sends the rest.
const std::string live_steps = R"(
ffmpeg -v error -i in.wav -c:a pcm_s24le -f wav - > stream.wav
row=$((3 * channels)) frames=0
wait_for() {
  until eval "$1"; do ((SECONDS < 30)) || { cat log >&2; return 1; }; sleep 0.01; done
}
start() {
  mkfifo pipe
  set -m
  mdaenc - --osc 0 -o live.mda "$@" < pipe 2> log &
  encoder=$!
  set +m
  exec 3> pipe 4< stream.wav
  wait_for 'grep -q listening log'
  port=$(sed -n 's/.*listening for OSC on 127.0.0.1://p' log)
  head -c $(($(grep -abo data stream.wav | sed -n '1s/:.*//p') + 8)) <&4 >&3
}
feed() {
  head -c $(($1 * 1920 * row)) <&4 >&3
  frames=$((frames + $1))
  wait_for "mdadump live.mda 2>&1 | grep 'Frames *$frames of' > /dev/null"
}
send() { oscsend 127.0.0.1 "$port" "$@"; }
finish() { cat <&4 >&3; exec 3>&-; wait $encoder; }
)";

Outcome run_live(const Shell& shell, const Sound& input, const std::string& script) {
  shell.write("in.wav", input);
  return shell.ok("channels=" + std::to_string(input.channels.size()) + live_steps + script +
                  "\nmdadump --check --strict live.mda > /dev/null; cat log >&2");
}

std::string free_port() {
  return std::to_string(
      osc::UdpSocket::listening_on(osc::endpoint_called("0")).own_endpoint().port());
}

double error_in(const Signal& heard, const Signal& wanted, std::size_t first, std::size_t end) {
  return largest_difference(part_of(heard, first, end - first),
                            part_of(wanted, first, end - first));
}

TEST_CASE("oscsend steers each channel from the audio's position, and the length is exact") {
  const Shell shell;
  const Sound input = noises(2, 48000 + 777);
  const Outcome outcome = run_live(shell, input, R"(
    start
    send /adm/obj/2/mute i 1
    feed 10
    send /adm/obj/1/aed fff 30 0 1
    send /adm/obj/2/mute i 0
    send /spatdif/source/2/position fffs 110 0 1 aed
    send /nonsense i 1
    finish)");
  CHECK(contains(outcome.err, "unknown addresses: 1"));
  const Sound heard = shell.render("live.mda --layout 5.1");
  REQUIRE(heard.length() == input.length());
  CHECK(error_in(heard.channels[2], input.channels[0], 0, 19200) < 1e-6);
  CHECK(rms(heard.channels[0], 0, 19200) == 0);
  CHECK(error_in(heard.channels[0], input.channels[0], 20160, input.length()) < 1e-3);
  CHECK(error_in(heard.channels[5], input.channels[1], 20160, input.length()) < 1e-3);
  CHECK(rms(heard.channels[2], 20160) < 1e-3);
}

TEST_CASE("oscdump hears the answer to a query, while the audio is stalled") {
  const Shell shell;
  const std::string reply = free_port();
  run_live(
      shell, noises(1, 9600),
      "oscdump -L " + reply + " > answers & trap \"kill $!\" EXIT; start --osc-reply " + reply + R"(
    feed 2
    send /adm/obj/1/aed fff -45 10 0.5
    wait_for 'send /adm/obj/1/aed; grep -q aed answers'
    finish)");
  CHECK(contains(shell.text("answers"), "/adm/obj/1/aed fff -45.000000 10.000000 0.500000"));
}

TEST_CASE("an interrupt keeps all the audio that has come") {
  const Shell shell;
  const Sound input = noises(1, 48000);
  for (const std::string signal : {"INT", "TERM"}) {
    run_live(shell, input,
             "rm -f pipe live.mda; start; feed 7; kill -" + signal + " $encoder; wait $encoder");
    const Sound heard = shell.render("live.mda --layout 5.1");
    REQUIRE(heard.length() == 7 * 1920);
    CHECK(error_in(heard.channels[2], input.channels[0], 0, heard.length()) < 1e-6);
  }
}

TEST_CASE("a live scene's bed is exact, and air absorbs a far source") {
  const Shell shell;
  Sound input = noises(3, 20000);
  input.channels[2] = tone(20000, 16000, 0.5);
  shell.write("desk.yaml", "frameRate: 29.97\nentities: [{type: bed, layout: stereo, name: Band}]");
  run_live(shell, input, R"(
    start desk.yaml
    send /spatdif/source/3/attenuation-model i 0
    send /spatdif/source/3/position fff 0 100 0
    finish)");
  const Sound heard = shell.render("live.mda --layout 5.1");
  CHECK(largest_difference(heard.channels[0], input.channels[0]) == 0);
  CHECK(largest_difference(heard.channels[1], input.channels[1]) == 0);
  // A first-order filter at 100 Hz, as the bilinear transform warps it.
  CHECK(rms(heard.channels[2], 9600) / rms(input.channels[2]) ==
        doctest::Approx(0.00378).scale(0).epsilon(0.02));
  const std::string summary = shell.ok("mdadump live.mda").out;
  CHECK(contains(summary, "Band"));
  CHECK(contains(summary, " 13 of "));
}

TEST_CASE("mdadec's messages and tracks make the same sound again, in both vocabularies") {
  const Shell shell;
  const Sound input = noises(2, 14400);
  shell.write("in.wav", input);
  shell.encode(
      "entities: [{audio: in.wav, channel: 1, azimuth: -30, gain: -6},"
      " {audio: in.wav, channel: 2, azimuth: 110, elevation: 20}]");
  const Sound wanted = shell.render("scene.mda --layout 7.1.4");
  for (const std::string vocabulary : {"adm", "spatdif"}) {
    const std::string port = free_port();
    shell.ok(
        fmt::format("mdadec scene.mda --osc {0} --osc-vocabulary {1} -o - 2> /dev/null |"
                    "mdaenc - --osc {0} -fo again.mda 2> log",
                    port, vocabulary));
    CHECK_FALSE(contains(shell.text("log"), "warning"));
    CHECK(largest_difference(shell.render("again.mda --layout 7.1.4"), wanted) < 1e-6);
  }
}

TEST_CASE("a channel mask that is not used gets a note, whose remedy gives the bed") {
  const Shell shell;
  const Sound input = noises(6, 960);
  shell.write("in.wav", input);
  const std::string live =
      "ffmpeg -v quiet -channel_layout 5.1 -i in.wav -c:a pcm_s24le -f wav - |"
      "mdaenc - --osc 0 -fo live.mda";
  const std::string said = shell.ok(live).err;
  CHECK(contains(said, "every channel, the LFE too, is an object that stays straight ahead"));
  const std::string remedy = " --layout L,R,C,LFE,Ls,Rs";
  CHECK(contains(said, remedy));
  CHECK_FALSE(contains(shell.ok(live + remedy).err, "was not used"));
  CHECK(largest_difference(shell.render("live.mda --layout 5.1"), input) == 0);
  CHECK_FALSE(contains(shell.ok("mdaenc - --osc 0 -fo live.mda < in.wav").err, "was not used"));
}

TEST_CASE("mistakes in setting up are refused before anything is on air") {
  const Shell shell;
  shell.write("in.wav", noises(2, 960));
  const auto with_scene = [&shell](const std::string& entities, const std::string& message) {
    shell.write("s.yaml", "entities: " + entities);
    shell.fails("mdaenc - s.yaml --osc 0 -o x.mda < in.wav", 1, message);
  };
  with_scene("[{channel: 1}, {channel: 1}]", "channel 1 is used twice");
  with_scene("[{}, {}, {}]", "no channel is left");
  with_scene("[{type: bed, layout: 5.1}]", "this needs 6 channels");
  with_scene("[{audio: in.wav}]", "all audio comes from the input");
  with_scene("[{start: 2}]", "a live scene says only how things start");
  shell.fails("mdaenc - --osc 0 -o x.mda", 1, "it is empty");
  shell.fails("echo text | mdaenc - --osc 0 -o x.mda", 1, "needs audio");
  shell.fails("ffmpeg -v quiet -i in.wav -f flac - | mdaenc - --osc 0 -o x.mda", 1, "only WAV");
  shell.fails("{ cat in.wav; head -c 99999 /dev/zero; } | mdaenc - --osc 0 -o x.mda", 1,
              "must state no size");
  shell.fails("mdaenc - --osc 0 --loudness -o x.mda", 2, "--loudness");
  shell.fails("mdaenc - --osc 0 -fo in.wav < in.wav", 2, "in.wav");
  const auto taken = osc::UdpSocket::listening_on(osc::endpoint_called("0"));
  shell.fails("mdaenc in.wav -o x.mda --osc " + taken.own_endpoint().name(), 3, "cannot listen");
}

}  // namespace
}  // namespace mda::test
