#include "report/programs.hpp"

#include <fstream>

#include "support/streams.hpp"

namespace mda::test {
namespace {

void write_to(std::ofstream& file, Bytes bytes) {
  file.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
}

}  // namespace

void write_short_program(const Shell& shell) {
  shell.write("bed.wav", noises(2, 144000));
  shell.write("tone.wav", Sound{{tone(96000, 1000, 0.178)}});
  shell.encode("entities:\n- {type: bed, id: 1, audio: bed.wav, gain: -40}\n- {id: 20, name: '" +
               awkward_name +
               "', audio: tone.wav, start: 0.5, aperture: 20, path: [{time: 0, azimuth: -90}, "
               "{time: 2, azimuth: 30, elevation: 60}]}");
  std::vector<Stream> frames = decode_all(read_bytes(shell.path("scene.mda"))).frames;
  frames.at(25).resize(200);
  std::ofstream file(shell.path("damaged.mda"), std::ios::binary);
  write_to(file, joined(frames));
}

void write_two_hours(const Shell& shell) {
  constexpr std::uint16_t length = 61440;
  std::ofstream file(shell.path("long.mda"), std::ios::binary);
  Encoder encoder;
  const Asset silence{};
  std::vector<Entity> entities(128);
  for (std::uint32_t frame = 0; frame < 5625; ++frame) {
    for (std::uint32_t n = 0; n < 128; ++n) {
      entities[n] = {n, Object{.position = Position{Degrees{static_cast<float>(n + frame)},
                                                    Degrees{static_cast<float>(n % 60)}},
                               .aperture = Degrees{n % 4 == 0 ? 30.0F : 0.0F}}};
    }
    const Slice slice{length, entities};
    write_to(file, encoder.encode(Frame{"urn:example:long",
                                        48000,
                                        std::uint64_t{frame} * length,
                                        length,
                                        {},
                                        {&silence, 1},
                                        {&slice, 1}}));
  }
}

}  // namespace mda::test
