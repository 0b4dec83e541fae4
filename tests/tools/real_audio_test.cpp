#include <doctest/doctest.h>
#include <fmt/core.h>

#include "tools/shell.hpp"

namespace mda::test {
namespace {

TEST_CASE_FIXTURE(Shell, "real WAV files at 48 kHz come back bit-exact") {
  const std::pair<std::string, std::string> cases[] = {
      {"24bit_missing_padding", "mono"}, {"empty_extradata", "mono"}, {"fmt_padding", "mono"},
      {"pcm_extradata", "mono"},         {"nuendo_mono", "mono"},     {"nuendo_5.1", "5.1"},
      {"recorder_odd_nopad", "mono"}};
  for (const auto& [name, layout] : cases) {
    const std::string path = corpus_path("wav/" + name + ".wav");
    CAPTURE(path);
    ok(fmt::format(
        "mdaenc '{}' -fo a.mda --strict --verify; mdadec a.mda -fo a.wav --format s32 --layout {}",
        path, layout));
    CHECK(largest_difference(sound("a.wav"), read_sound(path)) == 0);
  }
}

TEST_CASE_FIXTURE(Shell, "real WAV files at 44.1 kHz keep their length") {
  const std::pair<std::string, std::size_t> cases[] = {{"protools_mono_44k1", 48000},
                                                       {"rect_24bit_nods64", 24000},
                                                       {"rect_24bit_rf64", 24000},
                                                       {"rect_32bit", 24000},
                                                       {"noise_24bit_uneven_data_chunk_size", 14}};
  for (const auto& [name, length] : cases) {
    const std::string path = corpus_path("wav/" + name + ".wav");
    CAPTURE(path);
    CHECK(render("<(mdaenc '" + path + "' -o -)").length() == length);
  }
}

TEST_CASE_FIXTURE(Shell, "iXML completes a short channel mask, and a broken file is named") {
  const std::string nuendo = corpus_path("wav/nuendo_7.1.2.wav");
  for (const char* options : {"", "--layout 7.1.2"}) {
    CHECK(contains(ok("mdaenc '" + nuendo + "' -fo b.mda " + options).err,
                   "a 7.1.2 bed (L R C LFE Lrs Rrs Lss Rss Lts Rts)"));
    CHECK(largest_difference(render("b.mda --layout 7.1.2"), read_sound(nuendo)) == 0);
  }
  fails("mdaenc '" + corpus_path("wav/rect_24bit_wrong_fmt_size.wav") + "' -o a.mda", 1,
        "the size of the \"fmt \" chunk, 17, is wrong");
}

TEST_CASE_FIXTURE(Shell, "real speakers files move and rewire a layout") {
  write("bed.wav", noises(6, 100));
  ok("mdaenc bed.wav -o bed.mda");
  const Sound bed = noises(6, 100);
  const Sound adapted = render("bed.mda --layout 0+5+0 --speakers '" +
                               corpus_path("layouts/test_adapt_speakers.yaml") + "'");
  REQUIRE(adapted.channels.size() == 7);
  CHECK(adapted.channels[6] == bed.channels[4]);
  CHECK(rms(adapted.channels[5]) == 0);
  CHECK(render("bed.mda --layout 9+10+3 --speakers '" +
               corpus_path("layouts/bbc_listening_room.yaml") + "'")
            .channels[6]
            .size() == 100);
}

}  // namespace
}  // namespace mda::test
