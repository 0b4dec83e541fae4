#include "codec/field_list.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <string_view>
#include <utility>

#include "bits/arena.hpp"
#include "mda/ssl/reader.hpp"
#include "mda_syntax_reader.hpp"
#include "model/channels.hpp"
#include "model/wire_codes.hpp"

namespace mda {
namespace {

using Kind = FieldRow::Kind;

std::string hex_of(const ssl::ByteView& bytes) {
  constexpr std::size_t longest = 12;
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  for (std::size_t i = 0; i < std::min(bytes.size(), longest); ++i) {
    text += {digits[bytes[i] >> 4], digits[bytes[i] & 15]};
  }
  return bytes.size() > longest ? text + "..." : text;
}

std::string fixed(double value, int decimals, std::string_view unit = "") {
  std::array<char, 32> digits{};
  const auto end =
      std::to_chars(digits.begin(), digits.end(), value, std::chars_format::fixed, decimals);
  return std::string(digits.begin(), end.ptr).append(unit);
}

std::string shown(Degrees angle) {
  return fixed(angle.value, 2, " deg");
}

std::string shown(Decibels level) {
  return fixed(level.value, 2, " dB");
}

std::string meaning_of(std::string_view name, std::string_view owner, std::int32_t code) {
  if (name == "azimuth") return shown(AzimuthCode{code}.value());
  if (name == "elevation")
    return code == reserved_elevation_code ? "reserved" : shown(ElevationCode{code}.value());
  if (name == "radius") return fixed(RadiusCode{code}.value(), 3);
  if (name == "aperture" || name == "divergence") return shown(ExtentCode{code}.value());
  if (name == "gain")
    return shown(owner == "ChannelGain" ? ChannelGainCode{code}.value() : GainCode{code}.value());
  if (name == "gainDelta") return shown(GainDeltaCode{code}.value());
  if (name.ends_with("Delta")) return shown(AngleDeltaCode{code}.value());
  if (name == "dialogGain") return shown(DialogGainCode{code}.value());
  if (name == "in" || name == "out") return shown(DrcLevelCode{code}.value());
  if (name == "snap") return fixed(SnapCode{code}.value(), 3);
  if (name == "dialogFraction") return fixed(DialogFractionCode{code}.value(), 3);
  if (name == "adaptorMatrix") return fixed(MatrixCode{code}.value(), 3);
  return {};
}

std::string packet_name(std::string_view type) {
  constexpr std::pair<std::string_view, const char*> names[] = {
      {"FrameHeader", "frame"},        {"AssetFrame", "asset"},
      {"SliceHeader", "slice"},        {"ObjectFragment", "object"},
      {"LFEFragment", "lfe"},          {"GroupStart", "group"},
      {"GroupEnd", "groupEnd"},        {"SwitchStart", "switch"},
      {"SwitchEnd", "switchEnd"},      {"HOAObjectFragmentStart", "hoa"},
      {"HOAMonoSource", "hoaChannel"}, {"HOAObjectFragmentEnd", "hoaEnd"},
      {"FrameEnd", "frameEnd"}};
  for (const auto& [prefix, name] : names) {
    if (type.starts_with(prefix)) return name;
  }
  return "unknown";
}

/// fAssetURI becomes assetURI, and fCRC crc.
std::string plain_name(std::string_view name) {
  if (name.starts_with('.')) name.remove_prefix(1);
  if (name == "fCRC") return "crc";
  if (name == "fTargetConfiguration") return "target";
  if (name == "fData") return "payload";
  if (name.size() < 2 || name[0] != 'f' || name[1] > 'Z') return std::string(name);
  return static_cast<char>(name[1] - 'A' + 'a') + std::string(name.substr(2));
}

/// Makes one row of each value: a packed integer or a packet's kind is several fields on the wire.
class RowBuilder : public ssl::FieldVisitor {
 public:
  explicit RowBuilder(Bytes bytes) : bytes_(bytes) {}

  std::vector<FieldRow> rows;

  void begin_struct(const char* name, const char* type, std::uint64_t position) override {
    Open open = path_.empty() ? Open{} : path_.back();
    const std::string_view parent = open.type;
    open.type = type;
    open.begin = position;
    open.first_row = rows.size();
    if (parent != "Label") open.name = name_of(name);
    const bool is_packet = open.type.ends_with("Packet");
    if (is_packet || open.type.ends_with("Extension") || open.type == "ChannelGain")
      open.owner = open.type;
    if (is_packet || open.type == "AnyExtension" || open.type == "ChannelRenderingException")
      ++open.depth;
    path_.push_back(open);
  }

  void end_struct(std::uint64_t position) override {
    const Open open = path_.back();
    path_.pop_back();
    if (rows.size() == open.first_row) return;
    if (open.type.starts_with("PackedUInt") || open.type == "BERUInt32") {
      merge(open, position, {.name = open.name, .code = rows.back().code});
    } else if (open.type == "Label" && open.name == "kind") {
      const ssl::ByteView whole(bytes_.data() + open.begin / 8, (position - open.begin) / 8);
      merge(open, position, {Kind::packet, 0, 0, 0, packet_name(open.owner), hex_of(whole)});
      --rows.back().depth;
    } else if (open.type == "LoudnessType") {
      read_loudness(open.first_row);
    }
  }

  void integer(const char* name, std::uint64_t position, unsigned width, ssl::Int value,
               bool is_signed) override {
    const Open& open = path_.back();
    FieldRow row{.name = name_of(name),
                 .code = is_signed ? std::to_string(value.value()) : std::to_string(value.bits())};
    if (open.type == "Label" && row.name == "isExtended") return;
    if (open.type == "Label") {
      const bool is_first = rows.size() == open.first_row;
      if (is_first) --position, ++width;
      if (row.name == "kind" && value == Label::uri_kind) row.code = "URI";
      row.name = open.name + "." + row.name;
    } else if (row.name == "adaptorMatrixPresent") {
      row.name = "adaptorMatrix.present";
    } else if (row.name == "crc") {
      const std::byte crc[] = {static_cast<std::byte>(value.bits() >> 8),
                               static_cast<std::byte>(value.bits())};
      row.code = "0x" + hex_of({crc, 2});
    }
    row.meaning = meaning_of(row.name, open.owner, ssl::narrow<std::int32_t>(value));
    add(position, width, std::move(row));
  }

  void bytes(const char* name, std::uint64_t position, ssl::ByteView value) override {
    if (value.empty()) return;
    FieldRow row{Kind::bytes, 0, 0, 0, name_of(name), hex_of(value)};
    if (path_.back().type == "Label") row.name = path_.back().name + "." + row.name;
    const bool is_text = name[0] == '.' && row.name != "assetBytes" && row.name != "keyID";
    if (is_text || path_.back().type == "NameExtension") {
      std::string text(value.size(), '\0');
      value.copy_to(reinterpret_cast<std::byte*>(text.data()));
      if (const Channel* channel = channel_with_uri(text)) row.meaning = channel->name;
      if (const StandardLayout* layout = layout_with_soundfield(text)) row.meaning = layout->name;
      if (is_text) row.kind = Kind::text;
      (is_text ? row.code : row.meaning) = text;
    }
    add(position, 8 * std::uint64_t{value.size()}, std::move(row));
  }

  void padding(std::uint64_t position, unsigned width, unsigned value) override {
    add(position, width, {.kind = Kind::padding, .name = "padding", .code = std::to_string(value)});
  }

  void surplus(std::uint64_t position, ssl::ByteView value) override {
    add(position, 8 * std::uint64_t{value.size()},
        {Kind::bytes, 0, 0, 0, "unknown tail", hex_of(value)});
  }

 private:
  struct Open {
    std::string_view type;
    std::string_view owner;
    std::string name;
    std::uint64_t begin = 0;
    std::size_t first_row = 0;
    int depth = 0;
  };

  [[nodiscard]] std::string name_of(std::string_view field) const {
    std::string name = plain_name(field);
    if (!field.starts_with('.')) {
      const bool of_extension = !path_.empty() && path_.back().type.ends_with("Extension");
      return of_extension && (name == "name" || name == "length") ? "extension." + name : name;
    }
    return name == "value" || name == "items" ? path_.back().name : path_.back().name + "." + name;
  }

  void add(std::uint64_t position, std::uint64_t width, FieldRow row) {
    row.bit_offset = position;
    row.bit_count = width;
    row.depth = path_.empty() ? 0 : path_.back().depth;
    rows.push_back(std::move(row));
  }

  void merge(const Open& open, std::uint64_t end, FieldRow row) {
    rows.resize(open.first_row);
    add(open.begin, end - open.begin, std::move(row));
  }

  /// The units come last, and say how to read the values before them.
  void read_loudness(std::size_t first_row) {
    const std::string units = rows.back().code;
    for (std::size_t i = first_row; i < rows.size(); ++i) {
      if (rows[i].name != "value") continue;
      int code = std::stoi(rows[i].code);
      if (units != uri::lu && code > 100) code -= 1024;
      rows[i].code = std::to_string(code);
      rows[i].meaning = fixed(code / 10.0, 1, " " + units.substr(units.rfind('/') + 1));
    }
  }

  Bytes bytes_;
  std::vector<Open> path_;
};

}  // namespace

std::vector<FieldRow> list_fields(Bytes bytes) {
  Arena arena;
  RowBuilder builder(bytes);
  ssl::VisitingReader in(bytes, arena, builder);
  syntax::Bitstream stream;
  syntax::read_Bitstream(in, "fBitstream", stream);
  return std::move(builder.rows);
}

}  // namespace mda
