#include "bench/film_load.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "audio/wav_writer.hpp"
#include "bench/cinema_load.hpp"

namespace mda::bench {
namespace {

constexpr int bed_tracks = 10;
constexpr int film_tracks = 128;
constexpr int blocks_a_second = 10;
constexpr std::size_t block_samples = 48000 / blocks_a_second;

/// Objects take turns, and few start together.
bool sounds(int track, int block) {
  return track < bed_tracks || (block + 7 * track) % (5 * blocks_a_second) < blocks_a_second;
}

std::string film_block(int track, int block, FilmMoves moves) {
  const double seconds = static_cast<double>(block) / blocks_a_second;
  const auto wave = [&](double phase, double speed) {
    return 1.4 * std::sin(phase * track + speed * seconds);
  };
  std::string xml = fmt::format(
      R"(<audioBlockFormat audioBlockFormatID="AB_0003{:04x}_{:08x}" rtime="{:02}:{:02}:{:08.5f}" )"
      R"(duration="00:00:00.10000"><cartesian>1</cartesian>)"
      R"(<position coordinate="X">{:.6f}</position><position coordinate="Y">{:.6f}</position>)"
      R"(<position coordinate="Z">{:.6f}</position>)",
      0x1000 + track, block + 1, block / 36000, block / 600 % 60, std::fmod(seconds, 60),
      std::clamp(wave(1.1, 0.5), -1.0, 1.0), std::clamp(wave(2.3, 0.4), -1.0, 1.0),
      std::clamp(wave(3.7, 0.3), 0.0, 1.0));
  if (track % 4 == 0) xml += "<width>0.2</width><depth>0.2</depth><height>0.2</height>";
  if (moves == FilmMoves::steps)
    xml += R"(<jumpPosition interpolationLength="0.005208">1</jumpPosition>)";
  return xml + "</audioBlockFormat>\n";
}

std::string film_xml(int seconds, FilmMoves moves) {
  const auto uid = [](int track) {
    return fmt::format("<audioTrackUIDRef>ATU_{:08x}</audioTrackUIDRef>", track + 1);
  };
  std::string xml =
      R"(<audioFormatExtended><audioObject audioObjectID="AO_1001" )"
      R"(audioObjectName="Bed"><audioPackFormatIDRef>AP_00010016</audioPackFormatIDRef>)";
  for (int track = 0; track < bed_tracks; ++track) xml += uid(track);
  xml += "</audioObject>\n";
  for (int track = bed_tracks; track < film_tracks; ++track) {
    xml += fmt::format(
        R"(<audioObject audioObjectID="AO_{0:04x}" audioObjectName="Object {1}">)"
        R"(<audioPackFormatIDRef>AP_0003{0:04x}</audioPackFormatIDRef>{2}</audioObject>)"
        R"(<audioPackFormat audioPackFormatID="AP_0003{0:04x}">)"
        R"(<audioChannelFormatIDRef>AC_0003{0:04x}</audioChannelFormatIDRef></audioPackFormat>)"
        R"(<audioChannelFormat audioChannelFormatID="AC_0003{0:04x}">)",
        0x1000 + track, track + 1, uid(track));
    for (int block = 0; block < seconds * blocks_a_second; ++block)
      xml += film_block(track, block, moves);
    xml += "</audioChannelFormat>\n";
  }
  return xml + "</audioFormatExtended>";
}

std::string film_chna() {
  constexpr int bed_channels[bed_tracks] = {1, 2, 3, 4, 0xa, 0xb, 0x1c, 0x1d, 0x13, 0x14};
  std::string table{static_cast<char>(film_tracks), 0, static_cast<char>(film_tracks), 0};
  for (int track = 0; track < film_tracks; ++track) {
    table += std::string{static_cast<char>(track + 1), 0} + fmt::format("ATU_{:08x}", track + 1);
    table += track < bed_tracks ? fmt::format("AT_0001{:04x}_01AP_00010016", bed_channels[track])
                                : fmt::format("AC_0003{0:04x}_00AP_0003{0:04x}", 0x1000 + track);
    table += '\0';
  }
  return table;
}

void write_chunk(OutputFile& file, std::string_view id, const std::string& contents) {
  file.write(chunk_header(id, contents.size()));
  file.write(contents);
  file.write(std::string(contents.size() % 2, '\0'));
}

}  // namespace

void write_film(const std::string& path, int seconds, FilmMoves moves) {
  OutputFile file({path, true});
  WavWriter wav(file, {.channels = film_tracks, .is_bw64 = true});
  const std::vector<std::int32_t> noise = cinema_noise(block_samples * film_tracks);
  std::vector<std::int32_t> samples(noise.size());
  for (int block = 0; block < seconds * blocks_a_second; ++block) {
    for (std::size_t i = 0; i < samples.size(); ++i)
      samples[i] = sounds(static_cast<int>(i % film_tracks), block) ? noise[i] : 0;
    wav.write(samples);
  }
  wav.end_audio();
  write_chunk(file, "chna", film_chna());
  write_chunk(file, "axml", film_xml(seconds, moves));
  wav.finish();
  file.commit();
}

}  // namespace mda::bench
