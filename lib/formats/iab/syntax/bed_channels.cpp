#include "formats/iab/syntax/bed_channels.hpp"

#include <algorithm>

namespace mda::iab {
namespace {

// clang-format off
constexpr BedChannelKind bed_channel_table[] = {
    {0x00, "L", "M+030", "", {-30}, {0}},
    {0x01, "Lc", "M+SC", "", {-16.1F}, {0}},
    {0x02, "C", "M+000", "", {0}, {0}},
    {0x03, "Rc", "M-SC", "", {16.1F}, {0}},
    {0x04, "R", "M-030", "", {30}, {0}},
    {0x05, "Lss", "M+090", "", {-90}, {0}},
    {0x06, "Ls", "M+110", "", {-110}, {0}},
    {0x07, "Lrs", "M+135", "", {-150}, {0}},
    {0x08, "Rrs", "M-135", "", {150}, {0}},
    {0x09, "Rss", "M-090", "", {90}, {0}},
    {0x0A, "Rs", "M-110", "", {110}, {0}},
    {0x0B, "Lts", "U+090", "", {-90}, {60}},
    {0x0C, "Rts", "U-090", "", {90}, {60}},
    {0x0D, "LFE", "LFE1", "", {0}, {0}},
    {0x0E, "Lh", "", "http://dts.com/mda/channels#LH", {-30}, {21}},
    {0x0F, "Rh", "", "http://dts.com/mda/channels#RH", {30}, {21}},
    {0x10, "Ch", "U+000", "", {0}, {24}},
    {0x11, "Lsh", "", "http://dts.com/mda/channels#LHS", {-110}, {30}},
    {0x12, "Rsh", "", "http://dts.com/mda/channels#RHS", {110}, {30}},
    {0x13, "Lssh", "", "http://dts.com/mda/channels#LSSH", {-90}, {30}},
    {0x14, "Rssh", "", "http://dts.com/mda/channels#RSSH", {90}, {30}},
    {0x15, "Lrsh", "", "http://dts.com/mda/channels#LRSH", {-150}, {21}},
    {0x16, "Rrsh", "", "http://dts.com/mda/channels#RRSH", {150}, {21}},
    {0x17, "Ts", "T+000", "", {0}, {90}},
    {0x80, "Ltf", "U+045", "", {-24.79F}, {35.99F}},
    {0x81, "Rtf", "U-045", "", {24.79F}, {35.99F}},
    {0x82, "Ltr", "U+135", "", {-155.21F}, {35.99F}},
    {0x83, "Rtr", "U-135", "", {155.21F}, {35.99F}},
    {0x84, "Tsl", "", "tag:dts.com,2020:dtsx:channel:TSSL", {-90}, {30}},
    {0x85, "Tsr", "", "tag:dts.com,2020:dtsx:channel:TSSR", {90}, {30}},
    {0x86, "LFE1", "LFE1", "", {0}, {0}},
    {0x87, "LFE2", "LFE2", "", {0}, {0}},
    {0x88, "Lw", "M+060", "", {-60}, {0}},
    {0x89, "Rw", "M-060", "", {60}, {0}},
};

constexpr UseCase use_case_table[] = {
    {0x01, "5.1", "urn:smpte:ul:060E2B34.0401010D.03020201.00000000", " L C R Ls Rs LFE "},
    {0x02, "7.1", "urn:smpte:ul:060E2B34.0401010D.03020202.00000000", " L C R Lss Rss Lrs Rrs LFE "},
    {0x03, "7.1SDS", "urn:smpte:ul:060E2B34.0401010D.03020203.00000000", " L Lc C Rc R Ls Rs LFE "},
    {0x04, "11.1HT", "http://dts.com/mda/soundfield#111HT", " L C R Ls Rs LFE Lh Ch Rh Lsh Rsh Ts "},
    {0x05, "13.1HT", "http://dts.com/mda/soundfield#131HT",
     " L C R Lss Rss Lrs Rrs LFE Lh Ch Rh Lsh Rsh Ts "},
    {0x06, "9.1OH", "http://dts.com/mda/soundfield#91OH", " L C R Lss Rss Lrs Rrs LFE Lts Rts "},
    {0x06, "9.1OH", "urn:x-mdatools:layout:7.1.2", " L C R Lss Rss Lrs Rrs LFE Lts Rts "},
    {0x30, "stereo", "tag:dts.com,2020:dtsx:channel-layout:2.0", " L R "},
    {0x31, "5.1.4", "tag:dts.com,2015:dtsx:channel-layout:5.1.4", " L C R Ls Rs LFE Ltf Rtf Ltr Rtr "},
    {0x32, "7.1.4", "tag:dts.com,2015:dtsx:channel-layout:7.1.4",
     " L C R Lss Rss Lrs Rrs LFE Ltf Rtf Ltr Rtr "},
};
// clang-format on

}  // namespace

std::string_view uri_of(const BedChannelKind& kind) {
  const Channel* channel = kind.channel();
  if (channel == nullptr) return kind.uri;
  return channel->dts_uris[0].starts_with("tag:") ? channel->dts_uris[0] : channel->uri;
}

std::span<const BedChannelKind> bed_channel_kinds() {
  return bed_channel_table;
}

const BedChannelKind* bed_channel_kind(std::uint32_t id) {
  const auto* found = std::ranges::find(bed_channel_table, id, &BedChannelKind::id);
  return found != std::end(bed_channel_table) ? found : nullptr;
}

void add_top_corners(Layout& layout) {
  std::vector<Loudspeaker>& all = layout.loudspeakers;
  const auto index_of = [&all](std::string_view name) -> std::optional<std::size_t> {
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (channel_called(name)->answers_to(all[i].uri)) return i;
    }
    return std::nullopt;
  };
  for (const std::string_view name : {"Ltf", "Rtf", "Ltr", "Rtr"}) {
    const BedChannelKind& corner =
        *std::ranges::find(bed_channel_table, name, &BedChannelKind::name);
    const std::optional<std::size_t> side = index_of(corner.azimuth.value < 0 ? "Lts" : "Rts");
    if (!side || index_of(name)) continue;
    all.push_back({.name = std::string(name),
                   .azimuth = corner.azimuth,
                   .elevation = corner.elevation,
                   .feeds = {{*side, 1}}});
  }
}

std::span<const UseCase> use_cases() {
  return use_case_table;
}

const UseCase* use_case_for(std::string_view soundfield) {
  const StandardLayout* standard = layout_with_soundfield(soundfield);
  for (const UseCase& use_case : use_case_table) {
    if (same_uri(use_case.soundfield, soundfield)) return &use_case;
    if (standard != nullptr && standard->answers_to(use_case.soundfield)) return &use_case;
  }
  return nullptr;
}

}  // namespace mda::iab
