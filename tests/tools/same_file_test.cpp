#include <doctest/doctest.h>

#include "tools/shell.hpp"

namespace mda::test {
namespace {

TEST_CASE_FIXTURE(Shell, "no output may be a file that the job reads, by whatever name") {
  write("a.wav", noises(1, 2400));
  write("b.wav", noises(2, 2400));
  write("room.cfg", "s L 0 -30 0\ns R 1 30 0\n");
  encode("entities: [{audio: a.wav}, {type: bed, audio: b.wav}]");
  ok("ln -s a.wav soft; ln b.wav hard; ln -s scene.mda stream; mdadec scene.mda --to scene -o out");
  const std::string list = "find . -type f | sort | xargs cksum";
  const std::string before = ok(list).out;
  for (const char* command :
       {"mdaenc a.wav -fo soft", "mdaenc a.wav b.wav -fo hard", "mdaenc scene.yaml -fo soft",
        "mdaenc scene.yaml -fo ./scene.yaml", "mdaenc - -fo a.wav < a.wav",
        "mdaenc scene.mda -o - >> scene.mda", "mdadec scene.mda -fo stream",
        "mdadec scene.mda --layout room.cfg -fo room.cfg", "mdadec scene.mda --to adm -fo stream",
        "mdadec out/scene.yaml --to scene -fo out", "mdadump scene.mda --force --html stream"}) {
    INFO(std::string(command));
    fails(command, 2, "same file");
    CHECK(ok(list).out == before);
  }
}

}  // namespace
}  // namespace mda::test
