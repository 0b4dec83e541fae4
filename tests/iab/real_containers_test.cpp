// The track files of other people's tools. The figures are from a separate walk of their packets.
#include <doctest/doctest.h>

#include "formats/iab/container/frame_reader.hpp"
#include "support/files.hpp"

namespace mda::test {
namespace {

struct NoNotes : NoteSink {
  void take(const Note& note) noexcept override { FAIL_CHECK(note.text); }
};

TEST_CASE("real track files give all of their essence as frames") {
  const struct {
    const char* name;
    std::string_view description;
    std::uint64_t frames;
    std::uint64_t first_byte;
    std::uint64_t bytes;
  } files[] = {{"iab/cinema_bed.mxf", "a cinema track file", 408, 65696, 2128832},
               {"iab/imf_bed.mxf", "an IMF track file", 24, 16532, 1505736},
               {"iab/imf_dolby_objects.mxf", "an IMF track file", 5, 16532, 1758209}};
  for (const auto& file : files) {
    CAPTURE(file.name);
    NoNotes notes;
    Log log(&notes);
    const auto reader = iab::open_frames(InputFile(corpus_path(file.name)), log);
    CHECK(reader->description() == file.description);
    std::uint64_t frames = 0;
    std::uint64_t bytes = 0;
    while (const auto frame = reader->next()) {
      if (frames++ == 0) CHECK(frame->byte_offset == file.first_byte);
      bytes += frame->bytes.size();
    }
    CHECK(frames == file.frames);
    CHECK(bytes == file.bytes);
  }
}

}  // namespace
}  // namespace mda::test
