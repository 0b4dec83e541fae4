// mdadec --osc, heard by oscdump and by a socket of our own that does not use liblo.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <chrono>
#include <cmath>
#include <csignal>
#include <fstream>
#include <future>

#include "osc/udp.hpp"
#include "tools/shell.hpp"

namespace mda::test {
namespace {

using Numbers = std::vector<double>;

struct Received {
  std::string address;
  std::string types;
  Numbers numbers;
  std::string text;
};

std::uint32_t take_word(std::string_view& bytes) {
  std::uint32_t word = 0;
  for (const char byte : bytes.substr(0, 4)) word = word << 8 | static_cast<unsigned char>(byte);
  bytes = bytes.substr(4);
  return word;
}

std::string take_string(std::string_view& bytes) {
  std::string text(bytes.substr(0, bytes.find('\0')));
  bytes = bytes.substr(text.size() / 4 * 4 + 4);
  return text;
}

Received parse_message(std::string_view bytes) {
  Received message;
  message.address = take_string(bytes);
  message.types = take_string(bytes).substr(1);
  for (const char type : message.types) {
    if (type == 'f') message.numbers.push_back(std::bit_cast<float>(take_word(bytes)));
    if (type == 'i') message.numbers.push_back(take_word(bytes));
    if (type == 's') message.text = take_string(bytes);
  }
  return message;
}

osc::UdpSocket socket_on_free_port() {
  return osc::UdpSocket::listening_on(osc::endpoint_called("0"));
}

class SendFixture : public Shell {
 public:
  /// $PORT is where this fixture listens.
  std::future<Outcome> start(const std::string& command) {
    received.clear();
    const std::string script = fmt::format("PORT={}; {}", socket_.own_endpoint().port(), command);
    return std::async(std::launch::async, [this, script] { return run(script); });
  }

  Outcome listen_to(std::future<Outcome> running) {
    while (running.wait_for(std::chrono::milliseconds(2)) != std::future_status::ready) drain();
    drain();
    return running.get();
  }

  /// Returns what mdadec printed. The tracks are in tracks.wav.
  std::string send(const std::string& command) {
    const Outcome outcome = listen_to(start(command + " --osc $PORT -fo tracks.wav"));
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    return outcome.err;
  }

  void drain() {
    std::string buffer(65536, '\0');
    while (const std::optional<osc::Datagram> datagram = socket_.receive(buffer)) {
      largest_datagram = std::max(largest_datagram, datagram->size);
      std::string_view bytes(buffer.data(), datagram->size);
      REQUIRE(bytes.starts_with(std::string_view("#bundle\0\0\0\0\0\0\0\0\1", 16)));
      for (bytes.remove_prefix(16); !bytes.empty();) {
        const std::uint32_t size = take_word(bytes);
        received.push_back(parse_message(bytes.substr(0, size)));
        bytes = bytes.substr(size);
      }
    }
  }

  [[nodiscard]] std::vector<Received> sent_to(const std::string& address) const {
    std::vector<Received> found;
    std::copy_if(received.begin(), received.end(), std::back_inserter(found),
                 [&address](const Received& message) { return message.address == address; });
    return found;
  }

  /// The first argument of each message, without repeats.
  [[nodiscard]] Numbers changes_of(const std::string& address) const {
    Numbers values;
    for (const Received& message : sent_to(address)) values.push_back(message.numbers.at(0));
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
  }

  /// To within the steps that a stream has.
  void check_always(const std::string& address, const Numbers& wanted, double tolerance) const {
    INFO(address);
    const std::vector<Received> messages = sent_to(address);
    REQUIRE(!messages.empty());
    for (const Received& message : messages)
      CHECK(largest_difference(message.numbers, wanted) <= tolerance);
  }

  std::vector<Received> received;
  std::size_t largest_datagram = 0;

 private:
  osc::UdpSocket socket_ = socket_on_free_port();
};

Signal placed_at(std::size_t first, const Signal& signal, std::size_t length) {
  Signal whole(length);
  std::copy(signal.begin(), signal.end(), &whole.at(first));
  return whole;
}

}  // namespace

TEST_CASE_FIXTURE(SendFixture, "oscdump reads both vocabularies, and the tracks have no gain") {
  const Sound sound = noises(2, 5000);
  write("in.wav", sound);
  encode(R"(entities:
  - {name: Bee, audio: in.wav, channel: 1, azimuth: -45, elevation: 90, gain: -20}
  - {name: Wind, audio: in.wav, channel: 2, azimuth: 90, aperture: 180})");
  const int port = socket_on_free_port().own_endpoint().port();
  const Outcome outcome = ok(fmt::format("PORT={}", port) +
                             R"(
    oscdump -L $PORT > dump.txt &
    trap "kill $!" EXIT
    wait_for() {
      for _ in $(seq 1000); do
        oscsend 127.0.0.1 $PORT $1
        grep -q $1 dump.txt && return
        sleep 0.02
      done
      false
    }
    wait_for /ready
    mdadec scene.mda --osc $PORT -o adm.wav
    mdadec scene.mda --osc 127.0.0.1:$PORT --osc-vocabulary spatdif -o spatdif.wav
    wait_for /done
    cut -d' ' -f2- dump.txt)");
  CHECK(contains(outcome.out, R"(/adm/obj/1/name s "Bee"
/adm/obj/1/aed fff 45.000000 90.000000 1.000000
/adm/obj/1/w f 0.000000
/adm/obj/1/gain f 0.100000
/adm/obj/1/mute i 0
/adm/obj/2/name s "Wind"
/adm/obj/2/aed fff -90.000000 0.000000 1.000000
/adm/obj/2/w f 1.000000
/adm/obj/2/gain f 1.000000
/adm/obj/2/mute i 0
)"));
  CHECK(contains(outcome.out, R"(/spatdif/source/1/present i 1
/spatdif/source/1/position fffs -45.000000 90.000000 1.000000 "aed"
/spatdif/source/1/media/type s "live"
/spatdif/source/1/media/channel i 1
/spatdif/source/1/media/gain f 0.100000
)"));
  CHECK(contains(outcome.err, "track 2: Wind (id 2)"));
  CHECK(contains(outcome.err, "warning: scene.mda: SpatDIF has no size"));
  CHECK(largest_difference(this->sound("adm.wav"), sound) == 0);
  CHECK(largest_difference(this->sound("spatdif.wav"), sound) == 0);
}

TEST_CASE_FIXTURE(SendFixture, "a move is sent 50 times a second, and never after its audio") {
  constexpr std::size_t period = 960;
  constexpr std::size_t periods = 60;
  write("in.wav", noises(1, periods * period));
  // Each slice is ten periods long, and the path crosses the back.
  encode(R"(frameSize: 9600
entities:
  - {audio: in.wav, path: [{time: 0, azimuth: 150}, {time: 1.2, azimuth: -150}]})",
         "--slice-size 9600");
  ok("mkfifo tracks");
  const auto began = std::chrono::steady_clock::now();
  std::future<Outcome> running = start("mdadec scene.mda --osc $PORT -o - > tracks");
  std::ifstream tracks(path("tracks"), std::ios::binary);
  constexpr int header_size = 68;
  tracks.ignore(header_size);
  const auto turned = [](double adm_azimuth) { return std::fmod(360 - adm_azimuth, 360) - 150; };
  std::string block(3 * period, '\0');
  std::size_t played = 0;
  while (tracks.read(block.data(), std::ssize(block))) {
    drain();
    ++played;
    CHECK(turned(changes_of("/adm/obj/1/aed").back()) >= static_cast<double>(played) - 0.1);
  }
  CHECK(played == periods);
  CHECK(tracks.gcount() == 0);
  CHECK(listen_to(std::move(running)).status == 0);
  CHECK(std::chrono::steady_clock::now() - began >= std::chrono::milliseconds(1200));

  // The first slice has nothing to ramp from. After it, each period turns one degree.
  const Numbers azimuths = changes_of("/adm/obj/1/aed");
  REQUIRE(azimuths.size() == 51);
  for (std::size_t i = 0; i < azimuths.size(); ++i) {
    CHECK(std::abs(azimuths[i]) <= 180);
    CHECK(std::abs(turned(azimuths[i]) - static_cast<double>(10 + i)) < 0.1);
  }
  // What does not change is sent three times at the start, and again after a second.
  CHECK(sent_to("/adm/obj/1/gain").size() == 4);
}

TEST_CASE_FIXTURE(SendFixture, "a bed is at its loudspeakers, and one member of a switch sounds") {
  const Sound sound = noises(8, 4000);
  write("in.wav", sound);
  encode(R"(entities:
  - {type: bed, name: Music, audio: in.wav, channel: 1, layout: 5.1}
  - type: switch
    members:
      - {name: English, audio: in.wav, channel: 7}
      - {name: French, audio: in.wav, channel: 8, positionExceptions: [{azimuth: 45}]}
  - {type: hoa, audio: in.wav, channel: 1, channels: [0, 1, 2, 3]}
  - type: group
    lock: {}
    members: [{type: lfe, audio: in.wav, channel: 2}, {audio: in.wav, channel: 3}]
  - {audio: in.wav, channel: 7, coherent: false, lock: {}}
  - {audio: in.wav, channel: 1, lock: {locker: "urn:example:lock", keyID: "01"}})");
  const std::string said = send("mdadec scene.mda");
  Sound wanted = sound;
  wanted.channels.pop_back();
  CHECK(largest_difference(this->sound("tracks.wav"), wanted) == 0);
  check_always("/adm/obj/1/aed", {30, 0, 1}, 0);
  check_always("/adm/obj/6/aed", {-110, 0, 1}, 0);
  CHECK(sent_to("/adm/obj/4/name").at(0).text == "Music LFE");
  CHECK(sent_to("/adm/obj/7/name").at(0).text == "English");
  for (const char* loss : {"OSC has no LFE", "HOA object is left out", "locked object is left out"})
    CHECK(contains(said, loss));

  send("mdadec scene.mda --select french --start 0.01 --duration 0.03");
  CHECK(this->sound("tracks.wav").channels.at(6) == part_of(sound.channels[7], 480, 1440));
  check_always("/adm/obj/7/aed", {-45, 0, 1}, 0);

  for (const char* options : {"--strict", "--select German"}) {
    const std::string command = "mdadec scene.mda --osc $PORT -o refused.wav ";
    CHECK(listen_to(start(command + options)).status == 1);
    CHECK(received.empty());
  }
}

TEST_CASE_FIXTURE(SendFixture, "objects come and go, from a file or a pipe") {
  const Signal signal = noise(2400, 1);
  write("in.wav", Sound{{signal}});
  encode(R"(entities:
  - {audio: in.wav, azimuth: 90}
  - {audio: in.wav, azimuth: -90, start: 0.505})");
  const Signal early = placed_at(0, signal, 26640);
  const Signal late = placed_at(24240, signal, 26640);

  CHECK(contains(send("mdadec scene.mda"), "track 2: Object 2 (id 2), from 0.505 s"));
  CHECK(largest_difference(sound("tracks.wav"), Sound{{early, late}}) == 0);
  CHECK(changes_of("/adm/obj/1/mute") == Numbers{0, 1});
  CHECK(changes_of("/adm/obj/2/mute") == Numbers{1, 0});
  check_always("/adm/obj/2/aed", {90, 0, 1}, 0);

  send("cat scene.mda | mdadec - --osc-vocabulary spatdif");
  Sound wanted{{early, late}};
  wanted.channels.resize(17, Signal(26640));
  CHECK(largest_difference(sound("tracks.wav"), wanted) == 0);
  CHECK(changes_of("/spatdif/source/1/present") == Numbers{1, 0});
  CHECK(changes_of("/spatdif/source/2/present") == Numbers{0, 1});
  check_always("/spatdif/source/2/position", {-90, 0, 1}, 0);
  CHECK(sent_to("/spatdif/source/3/position").empty());
}

TEST_CASE_FIXTURE(SendFixture,
                  "with too few tracks, a free one is taken over and a busy one is not") {
  const Sound sound = noises(3, 1920);
  write("in.wav", sound);
  encode(R"(entities:
  - {audio: in.wav, channel: 2, start: 0.04, azimuth: 90}
  - {audio: in.wav, channel: 3, start: 0.01, duration: 0.02}
  - {audio: in.wav, channel: 1, azimuth: -90})");
  CHECK(contains(send("mdadec scene.mda --osc-tracks 1"), "while every track is busy"));
  Signal wanted = sound.channels[0];
  wanted.insert(wanted.end(), sound.channels[1].begin(), sound.channels[1].end());
  CHECK(largest_difference(this->sound("tracks.wav"), Sound{{wanted}}) == 0);
  CHECK(changes_of("/adm/obj/1/aed") == Numbers{90, -90});
}

TEST_CASE_FIXTURE(SendFixture, "many objects with long names and 32 bits fit small datagrams") {
  const Signal signal = noise(1000, 1, 32);
  constexpr int wav_with_32_bits = 0x010004;
  write("in.wav", Sound{{signal}}, wav_with_32_bits);
  std::string name;
  for (int i = 0; i < 128; ++i) name += "é";
  std::string scene = "entities:\n";
  for (int i = 0; i < 40; ++i) scene += fmt::format("  - {{audio: in.wav, name: {}!}}\n", name);
  encode(scene);
  send("mdadec scene.mda");
  CHECK(largest_datagram <= 1232);
  CHECK(sent_to("/adm/obj/40/name").at(0).text == name);
  CHECK(largest_difference(sound("tracks.wav"), Sound{std::vector(40, signal)}) == 0);
}

TEST_CASE_FIXTURE(SendFixture, "an ADM object that is half diffuse keeps its level") {
  write("in.wav", noises(1, 2000));
  encode("entities: [{audio: in.wav, azimuth: -45, coherent: false, gain: -6}]");
  ok("mdadec scene.mda --to adm -o master.wav;"
     "LC_ALL=C sed -i 's|<diffuse>1</diffuse><jumpPosition>1</jumpPosition>|<diffuse>.5</diffuse>  "
     "                           |' master.wav");
  REQUIRE(contains(text("master.wav"), "<diffuse>.5<"));
  CHECK(contains(send("mdadec master.wav"), "OSC has no diffuseness"));
  CHECK(largest_difference(sound("tracks.wav"), sound("in.wav")) == 0);
  check_always("/adm/obj/1/gain", {0.501}, 0.01);
  check_always("/adm/obj/1/aed", {45, 0, 1}, 0);
}

TEST_CASE_FIXTURE(SendFixture, "nobody listens, an interrupt comes, or the usage is wrong") {
  write("in.wav", noises(1, 2000));
  encode("entities: [{audio: in.wav}]");
  const int closed = socket_on_free_port().own_endpoint().port();
  const std::string command = fmt::format("mdadec scene.mda --osc {} -o ", closed);
  CHECK(contains(ok(command + "unheard.wav").err, "nothing is listening"));
  CHECK(largest_difference(sound("unheard.wav"), sound("in.wav")) == 0);

  fails(command + "scene.mda --force", 2, "scene.mda");
  fails(command + "out.wav --layout 5.1", 2, "do not go together");
  fails("mdadec scene.mda --osc 0 -o out.wav", 2, "port 0");
  fails("mdadec scene.mda --osc-vocabulary adm -o out.wav", 2, "needs --osc");

  encode("{duration: 100, entities: [{audio: in.wav}]}");
  fails(command + "out.wav & until ls .mda-*.part || ! kill -0 $!; do sleep 0.02; done; " +
            "kill $!; wait $!",
        128 + SIGTERM, "");
}

}  // namespace mda::test
