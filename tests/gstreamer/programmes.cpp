#include "gstreamer/programmes.hpp"

#include <doctest/doctest.h>

namespace mda::test {

void make_show(const Shell& shell) {
  shell.write("bed.wav", noises(6, 24000));
  shell.write("a.wav", {{noise(96000, 11)}});
  shell.write("b.wav", {{noise(96000, 12)}});
  shell.write("c.wav", {{noise(96480, 13)}});
  shell.encode(R"(
firstSample: 172800000
entities:
  - {type: bed, audio: bed.wav, layout: 5.1}
  - type: switch
    members:
      - {name: English, audio: a.wav, content: dialog}
      - {name: French, id: 77, audio: b.wav, content: dialog}
  - {audio: c.wav, start: 3, path: [{time: 0, azimuth: -100}, {time: 2, azimuth: 60, elevation: 50}]}
  - {audio: a.wav, start: 3, azimuth: 120, aperture: 40, coherent: false}
)");
}

void make_sphere(const Shell& shell) {
  shell.write("all.wav", noises(34, 4800));
  std::string scene = "entities:\n  - {type: lfe, audio: all.wav, channel: 34}\n";
  for (int i = 0; i < 33; ++i) {
    scene += "  - {audio: all.wav, gain: -12, channel: " + std::to_string(i + 1) +
             ", azimuth: " + std::to_string(i % 11 * 33 - 170) +
             ", elevation: " + std::to_string(i / 11 * 40 - 25) + "}\n";
  }
  shell.encode(scene);
}

Sound part_of(const Sound& sound, std::size_t first, std::size_t count) {
  REQUIRE(first + count <= sound.length());
  Sound part{{}, sound.sample_rate};
  for (const Signal& channel : sound.channels)
    part.channels.push_back(part_of(channel, first, count));
  return part;
}

Sound channels_of(const Sound& sound, const std::vector<std::size_t>& order) {
  Sound chosen{{}, sound.sample_rate};
  for (const std::size_t channel : order) chosen.channels.push_back(sound.channels.at(channel));
  return chosen;
}

void check_seamless(const Received& received, GstClockTime begin, GstClockTime end) {
  GstClockTime due = begin;
  for (const Received::Buffer& buffer : received.buffers) {
    REQUIRE(buffer.time == due);
    REQUIRE(buffer.is_discontinuous == (due == begin));
    due += buffer.duration;
  }
  CHECK(due == end);
}

}  // namespace mda::test
