#include "formats/adm/document/common_definitions.hpp"

#include "render/ear/gain_calculator.hpp"
#include "render/ear/hoa_decoder.hpp"
#include "support/text/words.hpp"

namespace mda::adm {
namespace {

struct CommonSpeaker {
  std::string_view name;
  std::string_view label;
  float azimuth;
  float elevation;
};

/// From AC_00010001 on.
constexpr CommonSpeaker common_speakers[] = {
    {"FrontLeft", "M+030", 30, 0},
    {"FrontRight", "M-030", -30, 0},
    {"FrontCentre", "M+000", 0, 0},
    {"LowFrequencyEffects", "LFE", 0, -30},
    {"SurroundLeft", "M+110", 110, 0},
    {"SurroundRight", "M-110", -110, 0},
    {"FrontLeftOfCentre", "M+022", 22.5, 0},
    {"FrontRightOfCentre", "M-022", -22.5, 0},
    {"BackCentre", "M+180", 180, 0},
    {"SideLeft", "M+090", 90, 0},
    {"SideRight", "M-090", -90, 0},
    {"TopCentre", "T+000", 0, 90},
    {"TopFrontLeft", "U+030", 30, 30},
    {"TopFrontCentre", "U+000", 0, 30},
    {"TopFrontRight", "U-030", -30, 30},
    {"TopSurroundLeft", "U+110", 110, 30},
    {"TopBackCentre", "U+180", 180, 30},
    {"TopSurroundRight", "U-110", -110, 30},
    {"TopSideLeft", "U+090", 90, 30},
    {"TopSideRight", "U-090", -90, 30},
    {"BottomFrontCentre", "B+000", 0, -30},
    {"BottomFrontLeftMid", "B+045", 45, -30},
    {"BottomFrontRightMid", "B-045", -45, -30},
    {"FrontLeftWide", "M+060", 60, 0},
    {"FrontRightWide", "M-060", -60, 0},
    {"BackLeftMidDiffuse", "M+135_Diff", 135, 0},
    {"BackRightMidDiffuse", "M-135_Diff", -135, 0},
    {"BackLeftMid", "M+135", 135, 0},
    {"BackRightMid", "M-135", -135, 0},
    {"TopBackLeftMid", "U+135", 135, 30},
    {"TopBackRightMid", "U-135", -135, 30},
    {"LowFrequencyEffectsL", "LFEL", 45, -30},
    {"LowFrequencyEffectsR", "LFER", -45, -30},
    {"TopFrontLeftMid", "U+045", 45, 30},
    {"TopFrontRightMid", "U-045", -45, 30},
    {"FrontLeftScreen", "M+SC", 25, 0},
    {"FrontRightScreen", "M-SC", -25, 0},
    {"FrontLeftMid", "M+045", 45, 0},
    {"FrontRightMid", "M-045", -45, 0},
    {"UpperTopBackCentre", "UH+180", 180, 45},
    {"BackLeft", "M+150", 150, 0},
    {"BackRight", "M-150", -150, 0},
    {"BottomFrontLeft", "B+030", 30, -30},
    {"BottomFrontRight", "B-030", -30, -30},
};

/// BS.2094-2 numbers a Cartesian channel or pack this far above its polar counterpart.
constexpr std::size_t cartesian_offset = 0x800;

struct CubeSpeaker {
  std::size_t index;  ///< Of its polar counterpart, whose name it shares.
  std::string_view label;
  std::array<float, 3> place;
  bool keeps_polar_label = false;  ///< The EAR has that loudspeaker at another place in the room.
};

// clang-format off
constexpr CubeSpeaker cube_speakers[] = {
    {0x01, "M_FL", {-1, 1, 0}},       {0x02, "M_FR", {1, 1, 0}},       {0x03, "M_FC", {0, 1, 0}},
    {0x05, "M_BL", {-1, -1, 0}},      {0x06, "M_BR", {1, -1, 0}},      {0x09, "M_BC", {0, -1, 0}},
    {0x07, "M_FL50", {-0.5F, 1, 0}},  {0x08, "M_FR50", {0.5F, 1, 0}},
    {0x29, "M_BL50", {-0.5F, -1, 0}}, {0x2a, "M_BR50", {0.5F, -1, 0}},
    {0x0a, "M_SL", {-1, 0, 0}},       {0x0b, "M_SR", {1, 0, 0}},
    {0x0d, "U_FL", {-1, 1, 1}},       {0x0f, "U_FR", {1, 1, 1}},       {0x0e, "U_FC", {0, 1, 1}},
    {0x10, "U_BL", {-1, -1, 1}},      {0x12, "U_BR", {1, -1, 1}},      {0x11, "U_BC", {0, -1, 1}},
    {0x13, "U_SL", {-1, 0, 1}},       {0x14, "U_SR", {1, 0, 1}},       {0x0c, "U_TC", {0, 0, 1}},
    {0x16, "B_FL", {-1, 1, -1}},      {0x17, "B_FR", {1, 1, -1}},      {0x15, "B_FC", {0, 1, -1}},
    {0x20, "LFE1", {-1, 1, -1}},      {0x21, "LFE2", {1, 1, -1}},      {0x04, "LFE", {0, 1, -1}},
    {0x18, "M_FSL67", {-1, 0.667F, 0}, true}, {0x19, "M_FSR67", {1, 0.667F, 0}, true},
    {0x24, "M_FLSc", {-0.5F, 1, 0}, true},    {0x25, "M_FRSc", {0.5F, 1, 0}, true},
    {0x28, "U_BC67", {0, -0.667F, 1}, true},
};
// clang-format on

/// Polar channels that stand in the same corner of the cube as others, and those others.
constexpr std::pair<std::size_t, std::size_t> shared_corners[] = {
    {0x1c, 0x05}, {0x1d, 0x06}, {0x22, 0x0d}, {0x23, 0x0f}, {0x1e, 0x10}, {0x1f, 0x12}};

struct CommonPack {
  int index;
  std::string_view name;
  std::string_view mapping_layout;
  std::string_view channels;  ///< Indices, in hexadecimal.
};

// For 0x16 the EBU's renderer has b and c in place of a and b, an error that libadm has corrected.
constexpr CommonPack common_packs[] = {
    {0x01, "urn:itu:bs:775:3:pack:mono_(0+1+0)", "0+1+0", "3"},
    {0x02, "urn:itu:bs:2051:0:pack:stereo_(0+2+0)", "0+2+0", "1 2"},
    {0x03, "urn:itu:bs:2051:0:pack:5.1_(0+5+0)", "0+5+0", "1 2 3 4 5 6"},
    {0x04, "urn:itu:bs:2051:0:pack:7.1top_(2+5+0)", "2+5+0", "1 2 3 4 5 6 d f"},
    {0x05, "urn:itu:bs:2051:0:pack:9.1_5.1.4_(4+5+0)", "4+5+0", "1 2 3 4 5 6 d f 10 12"},
    {0x07, "urn:itu:bs:2051:0:pack:10.2_(3+7+0)", "3+7+0", "3 1 2 22 23 a b 1c 1d 28 20 21"},
    {0x08, "urn:itu:bs:2051:0:pack:13.1_(4+9+0)", "4+9+0", "1 2 3 4 a b 1c 1d 22 23 1e 1f 24 25"},
    {0x09, "urn:itu:bs:2051:0:pack:22.2_(9+10+3)", "9+10+3",
     "18 19 3 20 1c 1d 1 2 9 21 a b 22 23 e c 1e 1f 13 14 11 15 16 17"},
    {0x0a, "urn:itu:bs:775:3:pack:3.0_(0+3+0)", "", "1 2 3"},
    {0x0b, "urn:itu:bs:775:3:pack:4.0_(0+4+0)", "", "1 2 3 9"},
    {0x0c, "urn:itu:bs:2051:0:pack:5.0_(0+5+0)", "0+5+0", "1 2 3 5 6"},
    {0x0d, "6.1_(0+6+0)", "", "1 2 3 4 5 6 9"},
    {0x0e, "7.1front_(0+7+0)", "", "1 2 3 4 5 6 26 27"},
    {0x0f, "7.1back_(0+7+0)", "0+7+0", "1 2 3 4 a b 1c 1d"},
    {0x10, "urn:itu:bs:2051:0:pack:10.1_(4+5+1)", "4+5+1", "1 2 3 4 5 6 d f 10 12 15"},
    {0x11, "Auro-3D_(9+9+0)", "", "1 2 3 4 5 6 a b 1a 1b d f e 10 12 13 14 1e 1f"},
    {0x12, "7.1side_5.1+sc_(0+7+0)", "", "1 2 3 4 5 6 24 25"},
    {0x13, "7.1topside_5.1.2_(2+5+0)", "", "1 2 3 4 5 6 13 14"},
    {0x14, "9.1screen_5.1.2+sc_(2+7+0)", "", "1 2 3 4 5 6 13 14 24 25"},
    {0x15, "11.1_5.1.4+sc_(4+7+0)", "", "1 2 3 4 5 6 d f 10 12 24 25"},
    {0x16, "9.1_7.1.2_(2+7+0)", "", "1 2 3 4 a b 1c 1d 13 14"},
    {0x17, "11.1_7.1.4_(4+7+0)", "4+7+0", "1 2 3 4 a b 1c 1d 22 23 1e 1f"},
};

std::string common_id(std::string_view prefix, Type type, std::size_t index) {
  return fmt::format("{}_{:04x}{:04x}", prefix, static_cast<int>(type), index);
}

std::vector<std::size_t> indices_in(std::string_view text) {
  std::vector<std::size_t> indices;
  for (const std::string_view word : split(text))
    indices.push_back(parse_unsigned(word, 16).value_or(0));
  return indices;
}

void add_channel(Document& document, Type type, std::size_t index, std::string_view name,
                 Values values, const Details& details) {
  const std::string id = common_id("AC", type, index);
  const std::string stream = common_id("AS", type, index);
  const std::string track = common_id("AT", type, index) + "_01";
  ChannelFormat channel{{id, std::string(name), 0, true}, type};
  if (name.starts_with("LowFrequency")) channel.low_pass = 120;
  channel.blocks.push_back({.values = values});
  channel.details.push_back(details);
  document.channels.try_emplace(key_of(id), std::move(channel));
  document.streams.try_emplace(key_of(stream), StreamFormat{{stream, "", 0, true}, true, Ref{id}});
  TrackFormat& format =
      document.track_formats.try_emplace(key_of(track), TrackFormat{{track, "", 0, true}})
          .first->second;
  if (!format.stream) format.stream = Ref{stream};
}

void add_pack(Document& document, Type type, std::size_t index, std::string_view name,
              const std::vector<std::size_t>& channels, std::size_t nested = 0) {
  PackFormat pack{{common_id("AP", type, index), std::string(name), 0, true}, type};
  for (const std::size_t channel : channels)
    pack.channels.push_back({common_id("AC", type, channel)});
  if (nested != 0) pack.packs.push_back({common_id("AP", type, nested)});
  document.packs.try_emplace(key_of(pack.id), pack);
}

void add_cartesian(Document& document) {
  std::map<std::size_t, std::size_t> counterparts;
  for (const CubeSpeaker& speaker : cube_speakers) {
    const CommonSpeaker& polar = common_speakers[speaker.index - 1];
    Details details{.labels = {std::string(speaker.label)}};
    if (speaker.keeps_polar_label) details.labels.emplace_back(polar.label);
    if (polar.label.ends_with("SC")) details.edge_lock.horizontal = polar.azimuth > 0 ? 1 : -1;
    counterparts[speaker.index] = cartesian_offset + speaker.index;
    add_channel(document, Type::direct_speakers, counterparts[speaker.index], polar.name,
                {.position = speaker.place, .is_cartesian = true}, details);
  }
  for (const auto& [index, corner] : shared_corners) counterparts[index] = counterparts[corner];
  for (const CommonPack& pack : common_packs) {
    std::vector<std::size_t> channels;
    for (const std::size_t index : indices_in(pack.channels)) {
      if (counterparts.contains(index)) channels.push_back(counterparts[index]);
    }
    add_pack(document, Type::direct_speakers, cartesian_offset + pack.index, pack.name, channels);
  }
}

void add_hoa(Document& document) {
  constexpr std::string_view fuma_letters = "WYZXVTRSUQOMKLNP";
  const std::string normalizations[] = {"SN3D", "N3D", "FuMa"};
  for (std::size_t set = 0; set < 3; ++set) {
    const std::string& normalization = normalizations[set];
    const bool is_fuma = normalization == "FuMa";
    std::vector<std::size_t> channels;
    for (int order = 0; order <= (is_fuma ? 3 : 10); ++order) {
      for (int degree = -order; degree <= order; ++degree) {
        const int acn = order * order + order + degree;
        add_channel(document, Type::hoa, channels.emplace_back(0x100 * set + 1 + acn),
                    is_fuma ? fmt::format("FuMa_{}", fuma_letters[acn])
                            : fmt::format("{}_ACN_{}", normalization, acn),
                    {}, {.order = order, .degree = degree, .normalization = normalization});
      }
      if (order == 0 || order > 6) continue;
      const std::size_t index = 0x10 * set + order;
      add_pack(document, Type::hoa, index,
               fmt::format("3D_order{}_{}{}", order, normalization, is_fuma ? "" : "_ACN"),
               channels, order > 1 ? index - 1 : 0);
      channels.clear();
    }
  }
  add_pack(document, Type::hoa, 0x111, "2D_Order1_N3D_ACN", {0x101, 0x102, 0x104});
  add_pack(document, Type::hoa, 0x112, "2D_Order2_N3D_ACN", {0x105, 0x109}, 0x111);
  add_pack(document, Type::hoa, 0x210, "2H1P_N3D_ACN", {0x105, 0x109}, 0x11);
  add_pack(document, Type::hoa, 0x211, "3H1P_N3D_ACN", {0x10a, 0x110}, 0x210);
  add_pack(document, Type::hoa, 0x310, "2H1V_N3D_ACN", {0x105, 0x106, 0x108, 0x109}, 0x11);
}

}  // namespace

void add_common_definitions(Document& document) {
  std::size_t index = 0;
  for (const CommonSpeaker& speaker : common_speakers) {
    Details details{.labels = {std::string(itu_speaker_prefix).append(speaker.label)}};
    if (speaker.label.ends_with("SC")) details.edge_lock.horizontal = speaker.azimuth > 0 ? 1 : -1;
    add_channel(document, Type::direct_speakers, ++index, speaker.name,
                {{speaker.azimuth, speaker.elevation, 1}}, details);
  }
  for (const CommonPack& pack : common_packs)
    add_pack(document, Type::direct_speakers, pack.index, pack.name, indices_in(pack.channels));
  add_cartesian(document);
  add_hoa(document);
  add_channel(document, Type::binaural, 1, "LeftEar", {{30, 0, 1}}, {.labels = {"M+030"}});
  add_channel(document, Type::binaural, 2, "RightEar", {{-30, 0, 1}}, {.labels = {"M-030"}});
  add_pack(document, Type::binaural, 1, "Binaural", {1, 2});
}

std::string_view mapping_layout_of(std::string_view pack_id) {
  for (const CommonPack& pack : common_packs) {
    if (equal_ignoring_case(pack_id, common_id("AP", Type::direct_speakers, pack.index)))
      return pack.mapping_layout;
  }
  return {};
}

bool is_cartesian_common_pack(const PackFormat& pack) {
  return pack.is_common && pack.id.starts_with("AP_000108");
}

std::optional<CommonBed> common_bed_with(std::span<const std::string_view> names) {
  for (const CommonPack& pack : common_packs) {
    std::vector<std::size_t> left = indices_in(pack.channels);
    if (pack.mapping_layout.empty() || left.size() != names.size()) continue;
    CommonBed bed{common_id("AP", Type::direct_speakers, pack.index)};
    for (const std::string_view name : names) {
      const auto found = std::find_if(left.begin(), left.end(), [name](std::size_t index) {
        return ear::plain_label(common_speakers[index - 1].label) == name;
      });
      if (found == left.end()) break;
      bed.channels.push_back(common_id("AC", Type::direct_speakers, *found));
      left.erase(found);
    }
    if (left.empty()) return bed;
  }
  return std::nullopt;
}

}  // namespace mda::adm
