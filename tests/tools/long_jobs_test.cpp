// The recipe of docs/long-jobs.md for one long film, on one machine.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include "tools/shell.hpp"

namespace mda::test {
namespace {

struct CutFilm : Shell {
  CutFilm() {
    write("a.wav", Sound{{noise(60000, 1)}});
    write("b.wav", Sound{{noise(30000, 2)}});
    encode(R"(entities:
- {audio: a.wav, changes: [{time: 0.3, azimuth: 100}, {time: 0.49, azimuth: -120, elevation: 50}]}
- {audio: b.wav, start: 0.4, azimuth: -60, elevation: 30, aperture: 40})");
  }

  /// The bytes of the first chunk with that id.
  std::string chunk(const std::string& name, const std::string& id) const {
    const std::string file = text(name);
    const std::size_t at = file.find(id);
    REQUIRE(at != std::string::npos);
    std::size_t size = 0;
    for (std::size_t i = 0; i < 4; ++i)
      size |= std::size_t{static_cast<unsigned char>(file[at + 4 + i])} << (8 * i);
    return file.substr(at + 8, size);
  }

  /// `mask` is as the file holds it, with its lowest byte first.
  void check_join(const std::string& arguments, std::string_view mask) const {
    CAPTURE(arguments);
    ok(fmt::format(R"(mdadec -qf {0} -o whole.wav &&
for start in 0 0.5 1; do mdadec -qf {0} --start $start --duration 0.5 -o part$start.wav; done &&
printf 'file part%s.wav\n' 0 0.5 1 > parts.txt &&
ffmpeg -y -v error -xerror -guess_layout_max 0 -f concat -i parts.txt -c copy -rf64 auto film.wav)",
                   arguments));
    CHECK(chunk("film.wav", "fmt ") == chunk("whole.wav", "fmt "));
    CHECK(chunk("film.wav", "fmt ").substr(20, mask.size()) == mask);
    CHECK(sound("film.wav").length() == 60000);
    CHECK((chunk("film.wav", "data") == chunk("whole.wav", "data")));
  }
};

TEST_CASE_FIXTURE(CutFilm, "ranges that ffmpeg joins are the whole render, with its channel mask") {
  check_join("scene.mda --layout 7.1.4", "\x3F\xD6\x02");
  check_join("scene.mda --layout 5.1.2 --format f32", "\x3F\x50");
  // Left to guess, ffmpeg would call these eight channels 7.1.
  check_join("scene.mda --layout 2+5+0", std::string(4, '\0'));
  ok("mdadec scene.mda --to adm -o master.wav");
  check_join("master.wav --layout 7.1.4", "\x3F\xD6\x02");
}

}  // namespace
}  // namespace mda::test
