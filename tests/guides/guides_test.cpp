// Follows each guide of docs/guides on stand-ins for the reader's files. The script `follow` runs
// the commands and checks the output that is quoted; the sound that a guide promises is checked
// here.
#include <doctest/doctest.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>

#include "adm/masters.hpp"

namespace mda::test {
namespace {

constexpr std::size_t second = 48000;

/// Tones of different pitch, so that each channel can be told from the others in any mix.
Sound tones(std::size_t count, double first_hertz) {
  Sound sound;
  for (std::size_t n = 0; n < count; ++n)
    sound.channels.push_back(tone(second, first_hertz + 50 * static_cast<double>(n), 0.05));
  return sound;
}

/// How much of `source` there is in `mix`, over the last half second, when ramps have ended.
double gain_of(const Signal& source, const Signal& mix) {
  REQUIRE(mix.size() == source.size());
  double product = 0;
  double power = 0;
  for (std::size_t n = second / 2; n < second; ++n) {
    product += source[n] * mix[n];
    power += source[n] * source[n];
  }
  return product / power;
}

Sound with_added(Sound mix, std::size_t channel, const Signal& signal) {
  for (std::size_t n = 0; n < signal.size(); ++n) mix.channels.at(channel).at(n) += signal[n];
  return mix;
}

std::string free_udp_port() {
  const int probe = socket(AF_INET, SOCK_DGRAM, 0);
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  socklen_t size = sizeof address;
  REQUIRE(bind(probe, reinterpret_cast<sockaddr*>(&address), size) == 0);
  REQUIRE(getsockname(probe, reinterpret_cast<sockaddr*>(&address), &size) == 0);
  close(probe);
  return std::to_string(ntohs(address.sin_port));
}

std::string place_in_room(double x, double y, double z) {
  return adm_block(fmt::format(R"(<cartesian>1</cartesian><position coordinate="X">{}</position>)"
                               R"(<position coordinate="Y">{}</position>)"
                               R"(<position coordinate="Z">{}</position>)",
                               x, y, z));
}

struct Reader : Shell {
  static std::string guide(const std::string& name) {
    return read_text(source_path("docs/guides/" + name));
  }

  [[nodiscard]] Outcome attempt(const std::string& markdown) const {
    write("guide.md", markdown);
    return run("PATH=$PWD:$PATH '" + source_path("tests/guides/follow") + "' guide.md");
  }

  void follow(const std::string& markdown) const {
    const Outcome outcome = attempt(markdown);
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  }

  /// In place of a program that needs a sound card.
  void stand_in(const std::string& program, const std::string& script) const {
    write(program, "#!/bin/sh\n" + script + "\n");
    ok("chmod +x " + program);
  }

  /// As a workstation exports it: a 7.1.2 bed, and then objects at places in the room.
  void write_master(const Sound& tracks) const {
    const char* const bed_channels[] = {"01", "02", "03", "04", "0a", "0b", "1c", "1d", "13", "14"};
    std::string bed = id_ref("PackFormatID", "AP_00010016");
    std::string entries = chna_entry(1, 11) + chna_entry(2, 12);
    char track = 0;
    for (const char* channel : bed_channels) {
      const int uid = 100 + ++track;
      bed += id_ref("TrackUID", fmt::format("ATU_{:08x}", uid));
      entries += chna_entry(uid, track, fmt::format("AC_000100{}_00AP_00010016", channel));
    }
    const std::string xml =
        adm_of(R"(<audioProgramme audioProgrammeID="APR_1001" audioProgrammeName="Atmos_Master">)" +
               id_ref("ContentID", "ACO_1001") +
               R"(</audioProgramme><audioContent audioContentID="ACO_1001">)" +
               id_ref("ObjectID", "AO_1003") + id_ref("ObjectID", "AO_1001") +
               id_ref("ObjectID", "AO_1002") + "</audioContent>" +
               adm_object(3, bed, R"(audioObjectName="Bed")") +
               adm_object(1, plays(1), R"(audioObjectName="Rain")") +
               adm_object(2, plays(2), R"(audioObjectName="Door")") +
               formats(1, place_in_room(0.5, 0, 1)) + formats(2, place_in_room(-1, -1, 0)));
    write("master.wav", tracks);
    write("master.wav",
          wave_of(text("master.wav").substr(12) + riff_chunk("axml", xml) + chna_of(entries)));
  }

  /// A 5.1 bed, and a voice on the left.
  void write_programme(const std::string& name, const std::string& options = "") const {
    write("music.wav", music);
    write("voice.wav", Sound{{voice}});
    encode(
        "entities: [{type: bed, name: Music, audio: music.wav},"
        " {name: Voice, audio: voice.wav, azimuth: -90, content: dialog}]",
        options);
    ok("mv scene.mda " + name);
  }

  Sound music = tones(6, 200);
  Signal voice = tone(second, 1000, 0.1);
};

TEST_CASE_FIXTURE(Reader, "atmos-master.md") {
  const Sound tracks = tones(12, 200);
  write_master(tracks);
  follow(guide("atmos-master.md"));
  const Sound heard = sound("show-5.1.wav");
  CHECK(residue(heard, sound("master-5.1.wav")) < -40);
  for (std::size_t channel = 0; channel < 4; ++channel)
    CHECK(std::abs(gain_of(tracks.channels[channel], heard.channels[channel]) - 1) < 1e-4);
  CHECK(residue(render("show.mda"), render("master.wav")) < -35);
  // The door is in the rear left corner.
  CHECK(std::abs(gain_of(tracks.channels[11], heard.channels[4]) - 1) < 1e-3);
}

TEST_CASE_FIXTURE(Reader, "two-languages.md") {
  const Signal french = tone(second, 1500, 0.1);
  write("music.wav", music);
  write("english.wav", Sound{{voice}});
  write("french.wav", Sound{{french}});
  follow(guide("two-languages.md"));
  CHECK(largest_difference(sound("plain.wav"), with_added(music, 2, voice)) < 1e-6);
  const Signal louder = scaled(french, std::pow(10, 6.0 / 20));
  CHECK(largest_difference(sound("clear.wav"), with_added(music, 2, louder)) < 1e-6);
}

TEST_CASE_FIXTURE(Reader, "check-a-stream.md") {
  write_programme("delivery.mda", "--loudness");
  follow(guide("check-a-stream.md"));
  CHECK(contains(text("report.html"), "Voice"));
  const Sound heard = sound("delivery.wav");
  REQUIRE(heard.channels.size() == 2);
  CHECK(std::abs(gain_of(voice, heard.channels[0]) - 1) < 1e-3);
}

TEST_CASE_FIXTURE(Reader, "your-room.md") {
  write_programme("show.mda");
  stand_in("ffplay", "cat > played.wav");
  follow(guide("your-room.md"));

  ok("ffmpeg -v fatal -i played.wav -af bandpass=1000:width_type=h:width=20 voice-at-ears.wav");
  const Sound ears = sound("voice-at-ears.wav");
  REQUIRE(ears.channels.size() == 2);
  CHECK(ears.length() == second);
  CHECK(rms(ears.channels[0]) > 1.5 * rms(ears.channels[1]));

  CHECK(std::abs(gain_of(voice, sound("show-7.1.4.wav").channels.at(6)) - 1) < 1e-3);
  const Sound silence{std::vector(5, Signal(second))};
  CHECK(largest_difference(sound("rear-left.wav"), with_added(silence, 2, voice)) < 1e-6);
  const Sound room = sound("show-room.wav");
  CHECK(std::abs(gain_of(voice, room.channels.at(0)) - std::sqrt(0.5)) < 1e-3);
  CHECK(std::abs(gain_of(voice, room.channels.at(2)) - std::sqrt(0.5)) < 1e-3);
  CHECK(largest_difference(room.channels.at(4), music.channels[3]) < 1e-6);
}

TEST_CASE_FIXTURE(Reader, "live.md") {
  const Sound inputs = tones(4, 200);
  write("card.wav", inputs);
  stand_in("arecord", "until [ -f on-air ]; do sleep 0.02; done; sox card.wav -t s32 -");
  follow(replaced(guide("live.md"), "4001", free_udp_port()));
  const Sound heard = render("match.mda --layout 5.1");
  CHECK(std::abs(gain_of(inputs.channels[0], heard.channels[0]) - 1) < 1e-3);
  CHECK(std::abs(gain_of(inputs.channels[1], heard.channels[1]) - 1) < 1e-3);
  CHECK(std::abs(gain_of(inputs.channels[2], heard.channels[2]) - 0.5) < 2e-3);
  CHECK(std::abs(gain_of(inputs.channels[3], heard.channels[0]) - 1) < 1e-3);
}

TEST_CASE_FIXTURE(Reader, "iab.md") {
  write_programme("show.mda");
  follow(guide("iab.md"));
  const Sound wanted = render("show.mda --layout 7.1");
  CHECK(residue(sound("iab.wav"), wanted) < -40);
  CHECK(residue(sound("back.wav"), wanted) < -40);
  CHECK(residue(render("cinema.iab --layout 7.1"), wanted) < -40);
}

TEST_CASE("every guide is followed, here or against the installed package") {
  const std::string here = read_text(source_path("tests/guides/guides_test.cpp"));
  const std::string package = read_text(source_path("tests/package/try-package"));
  for (const auto& entry : std::filesystem::directory_iterator(source_path("docs/guides"))) {
    const std::string name = entry.path().filename();
    const bool is_followed =
        contains(here, "guide(\"" + name + "\")") || contains(package, "docs/guides/" + name);
    CHECK_MESSAGE(is_followed, name);
  }
}

TEST_CASE_FIXTURE(Reader, "a guide that is wrong fails") {
  const auto complaint = [this](const std::string& commands, const std::string& after = "") {
    const Outcome outcome = attempt("```sh\n" + commands + "\n```\n" + after);
    CHECK(outcome.status == 1);
    return outcome.err;
  };
  CHECK(contains(complaint("false | cat\ntrue"), "the status was 1"));
  CHECK(contains(complaint("true # This ends with status 1."), "the status was 0"));
  CHECK(contains(complaint("false\nfalse # This ends with status 1."), "an earlier command"));
  CHECK(contains(complaint("echo 12", "```text\n1\n```\n"), "not printed: 1"));
  CHECK(contains(complaint("echo a; echo b", "```text\nb\na\n```\n"), "not printed: a"));
  CHECK(contains(complaint("true", "```bash\nfalse\n```\n"), "not commands"));
  CHECK(contains(complaint("true", "    false\n"), "would not be run"));
}

}  // namespace
}  // namespace mda::test
