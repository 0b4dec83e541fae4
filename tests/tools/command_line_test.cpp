#include <doctest/doctest.h>

#include "tools/shell.hpp"

namespace mda::test {
namespace {

struct Desk : Shell {
  Desk() {
    write("a.wav", noises(2, 48000));
    ok("mdaenc a.wav -o a.mda");
  }
};

TEST_CASE_FIXTURE(Desk, "help starts with examples, and bad usage has status 2") {
  for (const std::string tool : {"mdaenc", "mdadec", "mdadump"}) {
    CHECK(ok(tool + " --help").out.starts_with("Examples:\n  " + tool));
    CHECK(ok(tool + " --version").out.starts_with(tool + " 0."));
    fails(tool, 2, "no input was named");
    fails(tool + " a.mda --quite", 2, "unknown option \"--quite\"; did you mean \"--quiet\"?");
  }
  fails("mdaenc a.wav", 2, "add -o OUT.mda");
  fails("mdaenc a.wav -o x --frame-size 65536", 2,
        "--frame-size: \"65536\" is not a whole number from 1 to 65535");
  fails("mdaenc a.wav -o x --frame-size 9 --frame-rate 25", 2, "do not go together");
  fails("mdaenc a.wav -o x --program-uri 'two words'", 2, "is not a URI");
  fails("mdadec a.mda -o x --format s8", 2, "is not one of s16|s24|s32|f32");
  fails("mdadec a.mda -o x.FLAC", 2, "a render is always WAV");
  fails("mdadec a.mda -o x --start -1", 2, "is not a time");
  fails("mdadec a.mda -o x --layout sterio", 2, "did you mean \"stereo\"?");
  CHECK(contains(ok("mdadec --list-layouts").out, "7.1      L R C LFE Lrs Rrs Lss Rss\n"));
}

TEST_CASE_FIXTURE(Desk, "a name that suggests another format gets a warning") {
  CHECK(contains(ok("mdadec a.mda -o x.IAB").err, "warning: x.IAB: this will be plain WAV"));
  CHECK(contains(ok("mdaenc a.mda -o x.wav").err, "warning: x.wav: this will be MDA"));
  ok("mdadec a.mda -o y.mda --to mda --strict; mdadec a.mda -o y.wav --strict");
}

TEST_CASE_FIXTURE(Desk, "help groups the options, and the manual page keeps the groups") {
  CHECK(contains(ok("mdaenc --help").out, "\n\nEncoding live:\n  --osc "));
  const std::string page = ok("mdaenc --help | awk -v tool=mdaenc -f '" +
                              source_path("tools/manual/help_to_man.awk") + "'")
                               .out;
  CHECK(contains(page, ".SS \\&Encoding live\n.TP\n.B \\&\\-\\-osc "));
  CHECK(page.find("exit status") < page.find(".SH EXAMPLES"));
}

TEST_CASE_FIXTURE(Desk, "bash completes options and their values, and leaves files to itself") {
  const auto offered = [this](const std::string& tool_word_previous) {
    return ok("set +e; . '" + source_path("tools/manual/completion.bash") + "'; _mda_tool " +
              tool_word_previous + "; echo ${COMPREPLY[*]}")
        .out;
  };
  CHECK(offered("mdaenc --fr a.wav") == "--frame-rate --frame-size\n");
  CHECK(offered("mdadec s --format") == "s16 s24 s32\n");
  CHECK(offered("mdadec 7.1. --layout") == "7.1.2 7.1.4\n");
  CHECK(offered("mdadec ambix7 --layout") == "ambix7\n");
  CHECK(offered("mdaenc b --layout") == "\n");
  CHECK(offered("mdadump --ht --force") == "--html\n");
  CHECK(offered("mdadec '' -o") == "\n");
  CHECK(offered("mdadump --ver --force") == "--version\n");
}

TEST_CASE_FIXTURE(Desk, "what is not MDA is refused") {
  ok("seq 5000 > text; head -c 100 a.mda > stub.mda");
  fails("mdadump --check a.wav", 1, "not MDA but audio");
  fails("mdadec text -o x.wav", 1, "text: this is not MDA");
  fails("mdadec stub.mda -o x.wav", 1, "cut short");
  fails("mdadump text", 1, "no MDA frame");
  fails("mdadump absent.mda a.mda", 3, "absent.mda: cannot open");
}

TEST_CASE_FIXTURE(Desk, "an output is whole or absent") {
  const std::string before = text("a.mda");
  fails("mdaenc a.wav -o a.mda", 2, "a.mda: this already exists; add --force");
  fails("ulimit -f 100; mdaenc a.wav --force -o a.mda", 3, "a.mda: cannot write");
  CHECK((text("a.mda") == before));
  fails("ulimit -f 100; mdadec a.mda -o x.wav", 3, "x.wav: cannot write");
  fails("ulimit -f 100; mdadec a.mda --to scene -o x", 3, "cannot write");
  fails("mdadec a.mda -o /dev/full", 3, "No space left on device");
  fails("mdaenc a.wav -o - > /dev/full", 3, "standard output: cannot write: No space left");
  fails("mdadump a.mda > /dev/full", 3, "No space left");
  fails("mdadec a.mda -o absent/x.wav", 3, "cannot create");
}

TEST_CASE_FIXTURE(Desk, "a signal leaves nothing behind") {
  // The input stays open, so the tool is waiting with its output half written.
  const auto interrupted = [](const std::string& input, const std::string& command) {
    return "exec 3< <(head -c 200000 " + input + "; exec sleep 60 2>&-); feeder=$!; " + command +
           " <&3 & tool=$!; until compgen -G '.mda-*' >/dev/null; do sleep 0.02; done; kill $tool; "
           "wait $tool; s=$?; kill $feeder; exit $s";
  };
  fails(interrupted("a.wav", "mdaenc - -o x.mda"), 143, "");
  fails(interrupted("a.mda", "mdadec - --threads 2 -o x.wav"), 143, "");
  fails(interrupted("a.mda", "mdadec - --to scene -o x"), 143, "");
}

TEST_CASE_FIXTURE(Desk, "a FIFO is written directly, a link stays a link, and --quiet is quiet") {
  CHECK(ok("mkfifo pipe; mdadec -q a.mda -o pipe & wc -c < pipe; wait").out == "288068\n");
  CHECK(
      ok("touch real; ln -s real link; mdadec -q a.mda -fo link; test -L link; test -s real").err ==
      "");
  CHECK(ok("mdadec a.mda -o b.wav").err ==
        "mdadec: b.wav: stereo (2 channels), 0:01.000 at 48000 Hz, 288.1 kB\n");
}

TEST_CASE_FIXTURE(Desk, "a layout file gets its line and its cause") {
  const std::pair<const char*, const char*> cases[] = {
      {"s L 0 -30 0\ns R 1 30", "room.cfg:2: expected \"s NAME CHANNEL AZIMUTH ELEVATION [URI]\""},
      {"s L 0 left 0", "room.cfg:1: \"left\" is not a number"},
      {"s L 0 0 0\n\np L L X", "room.cfg:3: no \"s\" line defines a loudspeaker \"X\""},
      {"s L 0 0 0\ns V * 9 0\nm V V 1", "feeds itself"},
      {"# nothing", "no physical loudspeaker"}};
  for (const auto& [layout, message] : cases) {
    write("room.cfg", layout);
    fails("mdadec a.mda --layout room.cfg -o x.wav", 1, message);
  }
  fails("mdadec a.mda --layout <(for i in {0..256}; do echo s $i $i $i 0; done) -o x.wav", 1,
        "the limit of 256 loudspeakers");
}

}  // namespace
}  // namespace mda::test
