#include "formats/iab/container/frame_reader.hpp"

#include "audio/audio_file.hpp"
#include "formats/iab/container/frame_folder.hpp"
#include "formats/iab/container/frame_head.hpp"
#include "formats/iab/container/frame_stream.hpp"
#include "formats/iab/container/klv.hpp"
#include "formats/iab/container/search.hpp"

namespace mda::iab {

bool starts_like_iab(const InputFile& file) {
  if (file.is_folder()) return true;
  const std::string start = file.peek(0, tag_and_length_size);
  if (start.starts_with(key_prefix)) return true;
  // A live pipe is not kept waiting for a preamble of megabytes.
  if (start.size() < tag_and_length_size || !start.starts_with(std::string_view("\1\0\0", 3)))
    return false;
  const std::uint64_t segment = tag_and_length_size + big_endian_number(start.substr(1));
  const auto head = segment_head_of(file.peek(segment, longest_segment_head));
  return head && head->has_tags;
}

bool is_iab(const InputFile& file) {
  if (starts_like_iab(file)) return true;
  // A stream can start at any byte, even with what looks like the two sync bytes of an MP3.
  if (looks_like_audio(file) && file.peek(0, 1) != "\xFF") return false;
  // In growing steps, as far as the largest frame that a real stream has.
  for (std::size_t size = 1 << 12; size <= 1 << 21; size *= 2) {
    ByteWindow start(InputFile(file.name(), file.peek(0, size)));
    if (next_landmark(start, 0).kind != Landmark::Kind::end) return true;
    if (start.file().size() < size) break;
  }
  return false;
}

std::unique_ptr<FrameReader> open_frames(const InputFile& file, Log& log) {
  return file.is_folder() ? open_frame_folder(file, log) : open_frame_stream(file, log);
}

}  // namespace mda::iab
