#include "spatdif/stage.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "mda/codec.hpp"
#include "support/text/words.hpp"

namespace mda::test {

void check_motion(const Motion& got, const Motion& wanted) {
  constexpr double half = 0.501;  // Floats have their own rounding.
  CHECK(std::abs(std::remainder(got.azimuth - wanted.azimuth, 360)) <= half * azimuth_step);
  CHECK(std::abs(got.elevation - wanted.elevation) <= half * elevation_step);
  CHECK(std::abs(got.radius - wanted.radius) <= half * radius_step);
  if (got.gain != wanted.gain) CHECK(std::abs(got.gain - wanted.gain) <= half * gain_step);
}

Stage::Stage() {
  write("ones.wav", Sound{{Signal(9600, 0.5)}});
  write("mono.wav", noises(1, 4800));
  write("six.wav", noises(6, 4800));
}

void Stage::write_osc(const std::string& lines) const {
  std::string all;
  for (const std::string_view line : split(lines, "\n")) {
    const std::string_view text = trimmed(line);
    all.append(text[0] == '.' ? "/spatdif/source/a/" : "/spatdif/")
        .append(text.substr(text[0] == '.' ? 1 : 0))
        .append("\n");
  }
  write("scene.osc", all);
}

std::string Stage::play(const std::string& lines, const std::string& options) const {
  write_osc(lines);
  return ok("mdaenc scene.osc -fo scene.mda " + options + "; mdadump --check --strict scene.mda")
      .err;
}

std::map<std::string, Trail> Stage::trails(const std::string& stream) const {
  std::map<std::string, Trail> all;
  std::map<std::uint32_t, std::string> names;
  const std::vector<std::byte> bytes = read_bytes(path(stream));
  Decoder decoder;
  decoder.push(bytes);
  decoder.finish();
  std::uint64_t time = 0;
  while (decoder.next() == Decoder::Step::frame) {
    for (const Slice& slice : decoder.frame().slices) {
      time += slice.duration;
      for (const Entity& entity : slice.entities) {
        names.try_emplace(entity.id, name_of(entity).empty() ? std::to_string(entity.id)
                                                             : std::string(name_of(entity)));
        all[names[entity.id]][time] = motion_of(entity);
      }
    }
  }
  return all;
}

}  // namespace mda::test
