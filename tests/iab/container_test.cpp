// Finding IAB's frames in streams, MXF files and folders that are built here, byte by byte.
#include <doctest/doctest.h>
#include <sys/stat.h>

#include <filesystem>
#include <thread>

#include "formats/iab/container/frame_folder.hpp"
#include "formats/iab/container/frame_reader.hpp"
#include "iab/wrapping.hpp"
#include "support/files.hpp"

namespace mda::test {
namespace {

using namespace wrapping;
using Frames = std::vector<std::string>;

/// Its payload is full of what looks like the start of an empty preamble.
std::string numbered_frame(std::size_t number, std::size_t size = 3000) {
  std::string payload = hex("01 10") + static_cast<char>(number);
  while (payload.size() < size) payload += hex("01 00 00 00 00 02 07");
  payload.resize(size);
  return bare_frame(payload, std::string(40, 'p'));
}

Frames numbered_frames(std::size_t count) {
  Frames frames;
  for (std::size_t i = 0; i < count; ++i) frames.push_back(numbered_frame(i));
  return frames;
}

Frames with_lost(Frames frames, const std::vector<std::size_t>& lost) {
  for (const std::size_t index : lost) frames[index].clear();
  return frames;
}

struct Found : NoteSink {
  void take(const Note& note) noexcept override {
    notes.push_back(note);
    said += note.text + "\n";
  }

  Frames frames;
  std::vector<std::uint64_t> offsets;
  std::vector<Note> notes;
  std::string said;  ///< With any refusal.
  std::string description;
  std::uint64_t skipped = 0;
};

Found frames_found_in(const InputFile& file, std::uint64_t to_skip = 0) {
  Found found;
  Log log(&found);
  REQUIRE(iab::is_iab(file));
  try {
    const auto reader = iab::open_frames(file, log);
    found.description = reader->description();
    found.skipped = reader->skip(to_skip);
    while (const auto frame = reader->next()) {
      CHECK(frame->index == found.skipped + found.frames.size());
      found.frames.emplace_back(reinterpret_cast<const char*>(frame->bytes.data()),
                                frame->bytes.size());
      found.offsets.push_back(frame->byte_offset);
    }
  } catch (const FileError& error) {
    found.said += std::string("refused: ") + error.what();
  }
  return found;
}

/// From a file, and from a pipe, which must give the same.
Found walk(const std::string& bytes, std::uint64_t to_skip = 0) {
  const ScratchFolder folder;
  const std::string path = folder / "x";
  REQUIRE(mkfifo(path.c_str(), 0600) == 0);
  const std::jthread writer([&] { write_text(path, bytes); });
  const InputFile pipe(path);
  const Found piped = frames_found_in(pipe, to_skip);
  (void)pipe.drop_front(UINT64_MAX);  // Lets the writer finish.

  Found found = frames_found_in(InputFile(path, bytes), to_skip);
  CHECK((piped.frames == found.frames));
  CHECK(piped.said == found.said);
  return found;
}

void check_said(const Found& found, const std::string& part) {
  CHECK_MESSAGE(found.said.contains(part), found.said);
}

void check_clean(const Found& found, const Frames& frames) {
  CHECK_MESSAGE(found.said.empty(), found.said);
  CHECK((found.frames == frames));
}

void check_first_error(const Found& found, std::uint64_t frame, std::uint64_t byte) {
  REQUIRE(!found.notes.empty());
  CHECK(found.notes[0].severity == Severity::error);
  CHECK(found.notes[0].frame.value_or(999) == frame);
  CHECK(found.notes[0].byte_offset.value_or(999) == byte);
  check_said(found, fmt::format(": frame {}, byte {}: ", frame, byte));
}

TEST_CASE("bare frames of every size are found, with or without a preamble or padding") {
  std::string padded = bare_frame("\1\x10", "") + std::string(3, '\0');
  padded[9] += 3;
  const Frames frames = {numbered_frame(0, 254),   numbered_frame(1, 255),   padded,
                         numbered_frame(2, 65535), bare_frame("\1\x10", ""), numbered_frame(3)};
  const Found found = walk(joined(frames));
  check_clean(found, frames);
  CHECK(found.description == "a stream of bare frames");
  CHECK(found.offsets[1] == frames[0].size());
}

TEST_CASE("both kinds of track file give their frames") {
  const Frames frames = numbered_frames(5);
  const Found cinema = walk(cinema_file(frames));
  check_clean(cinema, frames);
  CHECK(cinema.description == "a cinema track file");
  const Found imf = walk(imf_file(frames));
  check_clean(imf, frames);
  CHECK(imf.description == "an IMF track file");
  CHECK(imf.offsets[2] == imf_file(frames).find(frames[2]));
}

TEST_CASE("run-in, fill, partitions, XML, other key versions and any BER form make no difference") {
  const Frames frames = numbered_frames(4);
  const std::string other_version = hex("060e2b34 01020109 0d010301 16030d01");
  const std::string file =
      std::string(65535, 'r') + header(imf_descriptor, 4) + partition(3) +
      klv(other_version, frames[0] + frames[1], 8) + klv(fill, "", 0) + partition(3, 0x11) +
      klv(generic_stream, "<xml/>", 0) + partition(3) + klv(fill, std::string(70000, '\0'), 3) +
      klv(other_version, frames[2], 2) + klv(other_version, frames[3], 12) + footer();
  check_clean(walk(file), frames);
}

TEST_CASE("an unfinished clip is read to its end, with a warning") {
  const Frames frames = numbered_frames(3);
  const std::string start = partition(2, 1) + descriptor(imf_descriptor, 0) + partition(3, 1);
  for (const std::string& head : {klv(imf_essence, "", 8), imf_essence + hex("80")}) {
    const Found found = walk(start + head + joined(frames));
    CHECK((found.frames == frames));
    REQUIRE(found.notes.size() == 1);
    CHECK(found.notes[0].severity == Severity::warning);
    check_clean(walk(start + head + joined(frames) + footer()), frames);
  }
}

TEST_CASE("MXF that cannot be read is refused for what it is") {
  const auto essence = [](const char* key) { return klv(hex(key), std::string(500, 'e')); };
  const std::string triplet = essence("060e2b34 02040101 0d010301 027e0100");
  const std::string framework = essence("060e2b34 02530101 0d010401 02010000");
  const std::string start = header(cinema_descriptor, 1);
  check_said(walk(start + triplet + footer()), "this MXF track is encrypted");
  check_said(walk(start + framework + footer()), "this MXF track is encrypted");
  check_said(walk(partition(2) + essence("060e2b34 01020101 0d010301 15010801")), "holds picture");
  check_said(walk(partition(2) + essence("060e2b34 01020101 0d010301 16010101")), "plain sound");
  check_said(walk(start + footer()), "holds no whole IAB frame");
  check_said(walk(start + descriptor(cinema_descriptor, 1)), "several IAB tracks");
}

TEST_CASE("a wrong byte in any tag or length loses that frame alone, whatever its size") {
  const Frames frames = {numbered_frame(0, 300), numbered_frame(1, 9000), numbered_frame(2, 300),
                         numbered_frame(3, 5000)};
  for (const std::string& whole : {joined(frames), cinema_file(frames), imf_file(frames)}) {
    for (const std::size_t index : {0U, 1U, 3U}) {
      for (const std::size_t byte : {0U, 1U, 3U, 4U, 45U, 46U, 48U, 49U, 50U, 51U, 53U}) {
        CAPTURE(index);
        CAPTURE(byte);
        const std::size_t start = whole.find(frames[index]);
        std::string file = whole;
        file[start + byte] ^= 0x10;
        const Found found = walk(file);
        CHECK((found.frames == with_lost(frames, {index})));
        check_first_error(found, index, start);
      }
    }
  }
}

TEST_CASE("a wrong byte in a packet's key or length is an error, and loses no frame") {
  const Frames frames = numbered_frames(3);
  const std::string whole = cinema_file(frames);
  for (const std::size_t byte : {0U, 4U, 15U, 16U, 17U, 19U}) {
    CAPTURE(byte);
    std::string file = whole;
    file[whole.find(frames[1]) - 20 + byte] ^= 0x10;
    const Found found = walk(file);
    CHECK((found.frames == frames));
    CHECK(!found.notes.empty());
  }
  std::string file = whole;
  file[whole.find(fill) + 18] = 0x10;  // The fill now reaches into the second frame.
  const Found found = walk(file);
  CHECK((found.frames == frames));
  check_first_error(found, 0, whole.find(fill));
}

TEST_CASE("time is kept across bytes that were zeroed, dropped or added") {
  const Frames frames = numbered_frames(8);
  for (const std::string& whole : {joined(frames), cinema_file(frames), imf_file(frames)}) {
    const std::size_t start = whole.find(frames[2]);
    const Found zeroed = walk(std::string(whole).replace(start, 7000, 7000, '\0'));
    CHECK((zeroed.frames == with_lost(frames, {2, 3, 4})));
    check_first_error(zeroed, 2, start);

    const Found dropped = walk(std::string(whole).erase(start + 500, 10));
    CHECK((dropped.frames == with_lost(frames, {2})));
    check_first_error(dropped, 2, start);

    const Found added = walk(std::string(whole).insert(start, "some junk"));
    CHECK((added.frames == frames));
    check_first_error(added, 2, start);
  }
}

TEST_CASE("a file's index tells how many frames of any size were lost") {
  Frames frames;
  for (const std::size_t size : {300U, 9000U, 100U, 7000U, 300U})
    frames.push_back(numbered_frame(frames.size(), size));
  for (std::string file : {cinema_file(frames), imf_file(frames)}) {
    std::string entries = number(frames.size(), 4) + number(11, 4);
    for (const std::string& frame : frames)
      entries += hex("000080") + number(file.find(frame) - file.find(frames[0]), 8);
    file.replace(20 + 24, 8, number(file.size() - footer().size(), 8));
    file += klv(hex("060e2b34 02530101 0d010201 01100100"),
                hex("3f0c 0008 0000000000000000 3f0a") + number(entries.size(), 2) + entries);
    const std::size_t start = file.find(frames[1]);
    const Found found = frames_found_in(InputFile("x", file.replace(start, 10000, 10000, '\0')));
    CHECK((found.frames == with_lost(frames, {1, 2, 3})));
    check_said(found, "by the index, that is 3 frames lost");
  }
}

TEST_CASE("junk at either end of a stream is an error, and takes no time") {
  const Frames frames = numbered_frames(2);
  const std::string junk(100000, '\x55');
  const Found leading = walk(junk + joined(frames));
  CHECK((leading.frames == frames));
  check_first_error(leading, 0, 0);
  for (const std::string& whole : {joined(frames), imf_file(frames)}) {
    const Found trailing = walk(whole + junk);
    CHECK((trailing.frames == frames));
    check_first_error(trailing, 2, whole.size());
  }
}

TEST_CASE("a file that is cut short anywhere gives its whole frames, and an error") {
  const Frames frames = {numbered_frame(0, 20), numbered_frame(1, 20)};
  for (const std::string& whole : {joined(frames), cinema_file(frames), imf_file(frames)}) {
    const std::size_t first_end = whole.find(frames[0]) + frames[0].size();
    const std::size_t second_end = whole.find(frames[1]) + frames[1].size();
    for (std::size_t size = first_end + 1; size < whole.size(); ++size) {
      CAPTURE(size);
      const Found found = walk(whole.substr(0, size));
      CHECK((found.frames == (size < second_end ? Frames{frames[0]} : frames)));
      check_said(found, "[iab-truncated]");
    }
  }
}

TEST_CASE("a stated duration must be that of the frames") {
  const Frames frames = numbered_frames(2);
  const std::string clip = klv(imf_essence, joined(frames));
  check_said(walk(header(imf_descriptor, 3) + clip + footer()), "states 3 frames, but holds 2");
  // The footer's metadata is the later.
  check_clean(walk(header(imf_descriptor, 3) + clip + footer() + descriptor(imf_descriptor, 2)),
              frames);
}

TEST_CASE("a frame over the limit is refused before it is read") {
  const std::string huge = hex("01 00000000 02 02000008 08 ffffff02000000 0110");
  check_said(walk(numbered_frame(0) + huge), "frame 1, byte 3054: the frame has 33554450 bytes");
}

TEST_CASE("skipping passes whole frames, and stops at damage or the end") {
  const Frames frames = numbered_frames(6);
  for (std::string file : {joined(frames), cinema_file(frames), imf_file(frames)}) {
    check_clean(walk(file, 4), {frames[4], frames[5]});
    CHECK(walk(file, 100).skipped == 6);
    file[file.find(frames[3])] = 9;
    const Found found = walk(file, 5);
    REQUIRE(found.skipped <= 3);
    Frames rest = with_lost(frames, {3});
    rest.erase(rest.begin(), rest.begin() + static_cast<int>(found.skipped));
    CHECK((found.frames == rest));
  }
}

TEST_CASE("other formats are not claimed") {
  for (const std::string& bytes :
       {read_text(vector_path("bitstream/core.mda")), "RIFF" + numbered_frame(0), std::string(),
        std::string("objects: []\n"), hex("01 00 00 00 00") + std::string(5000, '\0')})
    CHECK(!iab::is_iab(InputFile("x", bytes)));
}

TEST_CASE("a folder's frames come in the order of their numbers") {
  const ScratchFolder folder;
  write_text(folder / "notes1.txt", "not a frame");
  CHECK(!iab::is_frame_folder(folder.path()));

  const Frames frames = numbered_frames(4);
  const auto name = [&folder](std::size_t i) { return folder / fmt::format("r2_{}_v3.iab", i); };
  for (std::size_t i = 0; i < frames.size(); ++i) write_text(name(8 + i), frames[i]);
  write_text(folder / "._r2_8_v3.iab", frames[0]);
  const auto read = [&folder](std::uint64_t to_skip = 0) {
    REQUIRE(iab::is_frame_folder(folder.path() + "/"));
    return frames_found_in(InputFile::folder(folder.path() + "/"), to_skip);
  };
  CHECK((read().frames == frames));
  CHECK((read(3).frames == Frames{frames[3]}));
  // Frames before the first may have been lost.
  REQUIRE(read().notes.size() == 1);
  CHECK(read().notes[0].severity == Severity::note);
  check_said(read(), R"(taken to start with "r2_8_v3.iab")");

  SUBCASE("a missing number is lost") {
    std::filesystem::remove(name(10));
    CHECK((read().frames == with_lost(frames, {2})));
    check_said(read(3), R"(lacks 1 frame between "r2_9_v3.iab" and "r2_11_v3.iab")");
  }
  SUBCASE("a damaged, empty or short file is lost") {
    write_text(name(8), "\7" + frames[0].substr(1));
    write_text(name(9), "");
    write_text(name(11), frames[3].substr(0, 1000));
    CHECK((read().frames == with_lost(frames, {0, 1, 3})));
    check_said(read(), "r2_11_v3.iab: frame 3, byte 0: the file ends inside the frame");
  }
  SUBCASE("a repeated number is an error") {
    write_text(folder / "r2_09_v3.iab", frames[1]);
    CHECK((read().frames == frames));
    check_said(read(), "has the same number as");
  }
  SUBCASE("several sequences are refused") {
    for (const char* other : {"r3_8_v3.iab", "other_12.iab"}) {
      write_text(folder / other, frames[0]);
      check_said(read(), "more than one sequence");
      std::filesystem::remove(folder / other);
    }
  }
}

}  // namespace
}  // namespace mda::test
