#include "formats/registry.hpp"

#include <algorithm>

#include "audio/tags.hpp"
#include "formats/adm/export/exporter.hpp"
#include "formats/adm/import/importer.hpp"
#include "formats/audio/plain_audio.hpp"
#include "formats/dump/dump.hpp"
#include "formats/iab/container/frame_reader.hpp"
#include "formats/iab/export/exporter.hpp"
#include "formats/iab/import/iab_source.hpp"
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
  return std::none_of(text.begin(), text.end(), is_binary) && !text.contains("\uFFFD\uFFFD");
}

/// A stream can start at any byte, even with what looks like the two sync bytes of an MP3.
bool is_mda(const InputFile& file) {
  if (starts_like_mda(file)) return true;
  // MXF may hold MDA too, but a pipe of IAB must not wait for that search.
  if (file.is_folder() || (!file.size() && iab::starts_like_iab(file))) return false;
  const bool is_surely_audio = looks_like_audio(file) && file.peek(0, 1) != "\xFF";
  return !is_surely_audio && !is_text_file(file) && holds_mda_frame(file);
}

using Choices = ImportChoices;

template <iab::Delivery Kind>
std::unique_ptr<Writer> iab_writer(const WriteRequest& w) {
  return iab::exporter(Kind, w.output, w.settings, w.video_rate, w.skipped_seconds, w.log);
}

// A file belongs to the first row that recognises it.
// clang-format off
constexpr Format formats[] = {
    {"mda", "MDA", is_mda, [](const OpenRequest& r) { return read_stream(r.files[0]); }, nullptr,
     [](const WriteRequest& w) { return stream_writer(w.output, w.settings, w.input_name, w.log); }},
    {"iab", "IAB", iab::is_iab,
     [](const OpenRequest& r) {
       const iab::ImportSettings settings{
           .matches = r.settings.matches, .played_in = r.played_in, .is_for_stream = r.is_for_stream};
       return iab::read_frames(r.files[0], settings, r.conversion.losses); },
     nullptr, iab_writer<iab::Delivery::imf>, true, {24, 1}},
    // The row above reads both kinds.
    {"iab-cinema", "IAB", [](const InputFile&) { return false; }, nullptr, nullptr,
     iab_writer<iab::Delivery::cinema>, true, {24, 1}},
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
     [](const OpenRequest& r) { return read_dump(r.files[0]); }, nullptr, nullptr},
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
  return output_format_called("mda");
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
