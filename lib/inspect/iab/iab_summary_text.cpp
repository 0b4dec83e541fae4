// The summary of an IAB file, in words and as JSON.
#include <algorithm>

#include "formats/iab/syntax/bed_channels.hpp"
#include "inspect/iab/iab_summary.hpp"
#include "support/error.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

constexpr std::size_t most_beds_shown = 16;
constexpr std::size_t most_channels_shown = 40;

std::string_view coding_of(const IabSummary& summary) {
  if (summary.has_dlc) return summary.has_pcm ? "PCM and DLC" : "DLC";
  return summary.has_pcm ? "PCM" : "none";
}

std::string largest_frame_in_words(const IabSummary& summary) {
  const std::string size =
      fmt::format("{} bytes (frame {})", summary.largest_payload, summary.largest_frame_index);
  const std::optional<std::uint64_t> limit = summary.cinema_limit();
  if (!limit) return size + "; cinemas do not have this frame rate";
  if (summary.largest_payload > *limit)
    return fmt::format("{}, OVER the cinema limit of {}", size, *limit);
  return fmt::format(
      "{}, {:.1f}% of the cinema limit of {}", size,
      100 * static_cast<double>(summary.largest_payload) / static_cast<double>(*limit), *limit);
}

std::string bed_in_words(const IabSummary::SeenBed& seen, std::uint64_t frames) {
  const IabBed& bed = seen.bed;
  std::string text = fmt::format("id {}", bed.id);
  if (!bed.name.empty()) text += " " + shown(bed.name);
  if (bed.parent)
    text += fmt::format(" {} bed {}", bed.is_remap ? "of" : "in place of", *bed.parent);
  if (bed.use_case && bed.use_case != iab::syntax::constant::always)
    text += ", only for " + iab_use_case_name(*bed.use_case);
  text += ":";
  for (std::size_t i = 0; i < std::min(bed.channels.size(), most_channels_shown); ++i)
    text += " " + iab_channel_name(bed.channels[i]);
  if (bed.channels.size() > most_channels_shown) text += " ...";
  if (bed.channels.empty()) text += " no channels";
  if (seen.frames < frames) text += fmt::format(" (in {})", counted(seen.frames, "frame"));
  return text;
}

void add_bed_facts(const IabSummary& summary, std::vector<Fact>& facts) {
  if (summary.beds.empty()) facts.push_back({"Beds", "none"});
  for (std::size_t i = 0; i < std::min(summary.beds.size(), most_beds_shown); ++i) {
    const IabSummary::SeenBed& seen = summary.beds[i];
    facts.push_back(
        {seen.bed.is_remap ? "Remap" : "Bed", bed_in_words(seen, summary.whole_frames)});
  }
  if (summary.beds.size() > most_beds_shown) {
    facts.push_back({"Beds", fmt::format("and {} more; --json lists them",
                                         summary.beds.size() - most_beds_shown)});
  }
}

std::string objects_in_words(const IabSummary& summary) {
  if (summary.object_ids.empty()) return "none";
  std::string text =
      fmt::format("{}, up to {} at once", summary.object_ids.size(), summary.most_objects);
  if (summary.most_objects_with_audio == 0) return text + ", none with audio";
  if (summary.most_objects_with_audio < summary.most_objects)
    text += fmt::format(", and up to {} with audio", summary.most_objects_with_audio);
  return text;
}

std::string features_in_words(const IabSummary& summary) {
  std::string text;
  for (const auto& [name, frames] : summary.frames_by_feature)
    text += fmt::format("{}{}", text.empty() ? "" : ", ", name);
  return text.empty() ? "none" : text;
}

void write_bed(JsonWriter& json, const IabSummary::SeenBed& seen) {
  const IabBed& bed = seen.bed;
  json.new_line().object([&] {
    json.field("id", bed.id);
    json.field("parent", bed.parent);
    json.field("remap", bed.is_remap);
    if (!bed.name.empty()) json.field("name", bed.name);
    json.field("useCase", iab_use_case_name(bed.use_case.value_or(iab::syntax::constant::always)));
    json.key("channels").array(bed.channels, [&json](std::uint32_t id) {
      json.value(iab_channel_name(id));
    });
    json.field("frames", seen.frames);
  });
}

}  // namespace

std::string iab_channel_name(std::uint32_t id) {
  const iab::BedChannelKind* kind = iab::bed_channel_kind(id);
  return kind != nullptr ? std::string(kind->name) : fmt::format("reserved-{:#04x}", id);
}

std::string iab_use_case_name(std::uint8_t code) {
  if (code == iab::syntax::constant::always) return "always";
  for (const iab::UseCase& use_case : iab::use_cases()) {
    if (use_case.code == code) return std::string(use_case.name);
  }
  return fmt::format("reserved-{:#04x}", code);
}

std::vector<Fact> facts_about(const IabSummary& summary) {
  std::vector<Fact> facts;
  facts.push_back(
      {"Duration", fmt::format("{} ({} at {} Hz, {} bits)", clock_time(summary.seconds()),
                               counted(summary.samples(), "sample"), summary.timing.sample_rate,
                               summary.bit_depth)});
  const std::uint64_t lost = summary.lost_frames();
  facts.push_back(
      {"Frames", fmt::format("{} at {} fps{}", summary.frames,
                             frame_rate_in_words(summary.timing.rate.frames),
                             lost != 0 ? fmt::format(", with {} LOST to damage", lost) : "")});
  facts.push_back({"Audio", fmt::format("{}, up to {} in a frame", coding_of(summary),
                                        counted(summary.most_tracks, "track"))});
  facts.push_back({"Bit rate", fmt::format("{:.2f} Mbit/s", summary.bit_rate() / 1e6)});
  facts.push_back({"Largest frame", largest_frame_in_words(summary)});
  add_bed_facts(summary, facts);
  facts.push_back({"Objects", objects_in_words(summary)});
  facts.push_back({"MaxRendered", std::to_string(summary.max_rendered)});
  facts.push_back({"Features", features_in_words(summary)});
  for (const std::string& tool : summary.tools) facts.push_back({"Tool", shown(tool)});
  for (const auto& [label, data] : summary.user_data) {
    facts.push_back(
        {"User data", fmt::format("{} ({}, {} in all)", label, counted(data.count, "time"),
                                  counted(data.bytes, "byte"))});
  }
  if (!summary.is_complete)
    facts.push_back({"Note", "there were too many beds, objects or labels to list them all"});
  return facts;
}

std::string summary_text(const IabSummary& summary) {
  std::string text = fmt::format("IAB, in {}\n", summary.container);
  for (const Fact& fact : facts_about(summary))
    text += fmt::format("  {}: {}\n", fact.name, fact.text);
  return text;
}

void write_summary_fields(JsonWriter& json, const IabSummary& summary) {
  const FrameRate rate = summary.timing.rate.frames;
  json.new_line().field("container", summary.container);
  json.field("sampleRate", summary.timing.sample_rate);
  json.field("bitDepth", summary.bit_depth);
  json.field("frameRate", fmt::format("{}/{}", rate.numerator, rate.denominator));
  json.new_line().field("frames", summary.frames);
  json.field("lostFrames", summary.lost_frames());
  json.field("samples", summary.samples());
  json.field("coding", coding_of(summary));
  json.field("mostTracks", summary.most_tracks);
  json.field("bitRate", summary.bit_rate());
  json.new_line().field("largestFrameBytes", summary.largest_payload);
  json.field("largestFrameIndex", summary.largest_frame_index);
  json.field("cinemaLimitBytes", summary.cinema_limit());
  json.new_line().key("beds").array(
      summary.beds, [&json](const IabSummary::SeenBed& seen) { write_bed(json, seen); });
  json.new_line().field("objects", summary.object_ids.size());
  json.field("mostObjects", summary.most_objects);
  json.field("mostObjectsWithAudio", summary.most_objects_with_audio);
  json.field("maxRendered", summary.max_rendered);
  json.new_line().key("features").object([&] {
    for (const auto& [name, frames] : summary.frames_by_feature) json.field(name, frames);
  });
  json.new_line().key("tools").array(summary.tools,
                                     [&json](const std::string& tool) { json.value(tool); });
  json.key("userData").array(summary.user_data, [&json](const auto& each) {
    json.object([&] {
      json.field("label", each.first);
      json.field("count", each.second.count);
      json.field("bytes", each.second.bytes);
    });
  });
  json.field("complete", summary.is_complete);
}

}  // namespace mda
