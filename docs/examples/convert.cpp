// Converts an ADM master, or any other input of mdaenc, to MDA:  ./convert master.wav show.mda
#include <cstdio>
#include <mda/files.hpp>

struct PrintedNotes : mda::NoteSink {
  void take(const mda::Note& note) noexcept override {
    const bool is_loss = note.code == "loss";
    std::fprintf(stderr, "%s%s\n", is_loss ? "Lost: " : "", note.text.c_str());
  }
};

int main(int argc, char** argv) {
  if (argc != 3) {
    std::fputs("usage: convert INPUT OUTPUT.mda\n", stderr);
    return 2;
  }
  PrintedNotes notes;
  try {
    mda::FileReader master(argv[1], {.notes = &notes});
    mda::FileWriter stream(argv[2], {.notes = &notes, .format = "mda"});
    stream.write(master);
    std::puts(stream.finish().c_str());
    return 0;
  } catch (const mda::FileError& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return static_cast<int>(error.kind());
  }
}
