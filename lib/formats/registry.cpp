#include "formats/registry.hpp"

#include <algorithm>

#include "audio/tags.hpp"
#include "formats/adm/export/exporter.hpp"
#include "formats/adm/import/importer.hpp"
#include "formats/audio/plain_audio.hpp"
#include "formats/dump/dump.hpp"
#include "formats/mda/stream_reader.hpp"
#include "formats/mda/stream_writer.hpp"
#include "formats/scene/scene.hpp"
#include "formats/spatdif/spatdif.hpp"
#include "support/text/mishaps.hpp"
#include "support/text/text_reader.hpp"

namespace mda {
namespace {

bool is_text_file(const InputFile& file) {
  if (looks_like_audio(file)) return false;
  const std::string text = peek_text(file, 4096);
  const auto is_binary = [](char c) {
    return static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t' && c != '\f';
  };
  return std::none_of(text.begin(), text.end(), is_binary) &&
         text.find("\uFFFD\uFFFD") == std::string::npos;
}

/// A stream can start at any byte, even with what looks like the two sync bytes of an MP3.
bool is_mda(const InputFile& file) {
  if (starts_like_mda(file)) return true;
  const bool is_surely_audio = looks_like_audio(file) && file.peek(0, 1) != "\xFF";
  return !is_surely_audio && !is_text_file(file) && holds_mda_frame(file);
}

using Choices = ImportChoices;

// A file belongs to the first row that recognises it.
// clang-format off
constexpr Format formats[] = {
    {"mda", "MDA", is_mda, read_stream, nullptr,
     [](const WriteRequest& w) { return stream_writer(w.output, w.settings, w.input_name, w.log); }},
    {"adm", "ADM", adm::is_adm, nullptr,
     [](const OpenRequest& r, const Choices& choices) {
       return adm::read_timeline(r.files[0], r.settings, r.selections, choices, r.conversion); },
     [](const WriteRequest& w) { return adm::master_exporter(w.output, w.log); }},
    {"spatdif", "SpatDIF",
     [](const InputFile& file) { return is_text_file(file) && spatdif::is_spatdif(file); }, nullptr,
     [](const OpenRequest& r, const Choices& choices) {
       return spatdif::read_timeline(r.files[0], r.settings.media, choices, r.conversion.losses); },
     [](const WriteRequest& w) { return spatdif::exporter(w.output, w.log); }},
    {"dump", "a JSON dump",
     [](const InputFile& file) { return is_text_file(file) && is_dump(peek_text(file, 1 << 20)); },
     read_dump, nullptr, nullptr},
    {"scene", "a scene", is_text_file, nullptr,
     [](const OpenRequest& r, const Choices& choices) { return read_scene(r.files[0], choices); },
     [](const WriteRequest& w) { return scene_exporter(w.output, w.log); }},
    {"audio", "audio", is_audio, nullptr,
     [](const OpenRequest& r, const Choices& choices) {
       for (const InputFile& file : r.files) adm::warn_of_lost_adm(file, r.log);
       return import_audio(r.files, r.settings, choices); },
     nullptr},
};
// clang-format on

}  // namespace

const Format& format_of(const InputFile& file) {
  drop_leading_tags(file);
  for (const Format& format : formats) {
    if (format.recognises(file)) return format;
  }
  refuse_if_nearly_text(file);
  // Its first frame may lie further on than was searched.
  return formats[0];
}

const Format& output_format_called(std::string_view name) {
  for (const Format& format : formats) {
    if (format.make_writer != nullptr && format.name == name) return format;
  }
  bad_usage("unknown output format " + shown(name) + suggestion(name, output_format_names()));
}

std::vector<std::string_view> output_format_names() {
  std::vector<std::string_view> names;
  for (const Format& format : formats) {
    if (format.make_writer != nullptr) names.push_back(format.name);
  }
  return names;
}

}  // namespace mda
