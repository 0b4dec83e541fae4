#include "jobs/inputs.hpp"

#include <algorithm>

#include "codec/framing.hpp"
#include "formats/adm/master.hpp"
#include "formats/audio/audio_file.hpp"
#include "formats/audio/riff.hpp"
#include "formats/dump/dump.hpp"
#include "formats/spatdif/spatdif.hpp"
#include "formats/stream/stream_reader.hpp"
#include "formats/text/text_reader.hpp"

namespace mda {
namespace {

bool is_text(std::string_view text) {
  const auto is_binary = [](char c) {
    return static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t' && c != '\f';
  };
  return std::none_of(text.begin(), text.end(), is_binary) &&
         text.find("\uFFFD\uFFFD") == std::string_view::npos;
}

}  // namespace

InputKind kind_of_input(const InputFile& file) {
  const std::string start = file.peek(0, frame_signature_size);
  if (start.empty()) refuse(file.name(), "the file is empty");
  if (resembles_frame_start(std::as_bytes(std::span(start)))) return InputKind::mda;
  if (adm::is_adm(file)) return InputKind::adm;
  if (is_riff_wave(file)) return InputKind::audio;
  if (!looks_like_audio(file) && is_text(peek_text(file, 4096))) {
    if (spatdif::is_spatdif(file)) return InputKind::spatdif;
    return is_dump(peek_text(file, 1 << 20)) ? InputKind::dump : InputKind::scene;
  }
  // A stream can start anywhere, even with what looks like the two sync bytes of an MP3.
  const bool may_be_mda = !looks_like_audio(file) || start[0] == '\xFF';
  return may_be_mda && looks_like_mda(file) ? InputKind::mda : InputKind::audio;
}

}  // namespace mda
