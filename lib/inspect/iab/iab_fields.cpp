#include "inspect/iab/iab_fields.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "formats/iab/syntax/codes.hpp"
#include "inspect/iab/iab_summary.hpp"
#include "mda/ssl/reader.hpp"
#include "support/error.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

constexpr std::size_t listed_frame_limit = std::size_t{64} << 20;

bool is_element(std::string_view type) {
  constexpr std::string_view types[] = {
      "BitstreamFrame",         "Preamble",     "IAFrame",
      "BedDefinition",          "BedRemap",     "ObjectDefinition",
      "ObjectZoneDefinition19", "AudioDataPCM", "AudioDataDLC",
      "AuthoringToolInfo",      "UserData",     "FrameSequence",
      "UnknownElement"};
  return std::ranges::contains(types, type);
}

/// fMetaId becomes metaId, and fURI uri.
std::string iab_field_name(std::string_view name) {
  name.remove_prefix(name.find('f') + 1);
  if (name == "URI") return "uri";
  return lowered(name.substr(0, 1)).append(name.substr(1));
}

std::string nth_word(std::uint64_t code, std::initializer_list<const char*> words) {
  return code < words.size() ? words.begin()[code] : "reserved";
}

std::string kinds_in_words(std::uint64_t mask) {
  constexpr std::string_view names[] = {"not indicated", "dialogue", "music",    "effects",
                                        "foley",         "ambience", "reserved", "text"};
  std::string text;
  for (std::size_t bit = 0; bit < std::size(names); ++bit) {
    if ((mask >> bit & 1) != 0) text += fmt::format("{}{}", text.empty() ? "" : ", ", names[bit]);
  }
  return text;
}

/// Makes one row of each value: a Plex is several fields on the wire.
class IabRowBuilder : public ssl::FieldVisitor {
 public:
  std::vector<FieldRow> rows;

  void begin_struct(const char* name, const char* full_type, std::uint64_t position) override {
    const Open parent = path_.empty() ? Open{} : path_.back();
    const std::string_view type =
        std::string_view(full_type).substr(0, std::strcspn(full_type, "<"));
    Open open{type, name_of(name), position, rows.size(), parent.depth};
    if (is_element(type)) {
      add(position, 0,
          {.kind = FieldRow::Kind::packet, .name = "element", .code = std::string(type)});
      ++open.depth;
      sub_block_ = 0;
    }
    if (std::string_view(name) == "fLater") ++sub_block_;
    const bool is_sub_block =
        std::string_view(name) == "fFirst" || std::string_view(name) == "fLater";
    if (is_sub_block) open.name = fmt::format("subBlock{}", sub_block_);
    // These only group their fields, whose own names say enough.
    if (is_element(type) || type == "BedChannel" || type == "RemapRow") open.name.clear();
    path_.push_back(open);
  }

  void end_struct(std::uint64_t position) override {
    const Open open = path_.back();
    path_.pop_back();
    if (is_element(open.type)) rows[open.first_row].bit_count = position - open.begin;
    if (open.type.starts_with("Plex") && rows.size() > open.first_row) {
      rows.resize(open.first_row);
      add_number(open.name, open.begin, position - open.begin, last_value_);
    }
  }

  void integer(const char* name, std::uint64_t position, unsigned width, ssl::Int value,
               bool /*is_signed*/) override {
    last_value_ = value.bits();
    if (std::string_view(name) == "fText") return add_letter(position);
    add_number(name_of(name), position, width, last_value_);
  }

  void bytes(const char* name, std::uint64_t position, ssl::ByteView value) override {
    add_bytes(name_of(name), position, iab::bytes_of(value));
  }

  void padding(std::uint64_t position, unsigned width, unsigned value) override {
    add(position, width,
        {.kind = FieldRow::Kind::padding, .name = "padding", .code = std::to_string(value)});
  }

  void surplus(std::uint64_t position, ssl::ByteView value) override {
    add_bytes("unknown tail", position, iab::bytes_of(value));
  }

 private:
  struct Open {
    std::string_view type;
    std::string name;
    std::uint64_t begin = 0;
    std::size_t first_row = 0;
    int depth = 0;
  };

  /// With the names of the structs around it, back to the element.
  [[nodiscard]] std::string name_of(std::string_view field) const {
    std::string name = iab_field_name(field);
    if (path_.empty() || path_.back().name.empty()) return name;
    return name == "value" ? path_.back().name : path_.back().name + "." + name;
  }

  [[nodiscard]] std::string meaning_of(std::string_view name, std::uint64_t code) const {
    const std::string_view leaf = name.substr(name.rfind('.') + 1);
    const std::string_view owner = path_.back().type;
    const auto value = static_cast<double>(code);
    if (leaf == "sampleRate") return nth_word(code, {"48 kHz", "96 kHz"});
    if (leaf == "bitDepth") return nth_word(code, {"16 bits", "24 bits"});
    if (leaf == "frameRate")
      return code < iab::all_rates().size()
                 ? frame_rate_in_words(iab::all_rates()[code].frames) + " fps"
                 : "reserved";
    if (leaf == "channelId") return iab_channel_name(static_cast<std::uint32_t>(code));
    if (leaf == "useCase") return iab_use_case_name(static_cast<std::uint8_t>(code));
    if (leaf == "kinds") return kinds_in_words(code);
    if (leaf == "x" || leaf == "y") return fmt::format("{:.4f}", (value - 32767) / 32768);
    if (leaf == "z") return fmt::format("{:.4f}", value / 65535);
    if (leaf == "tolerance") return fmt::format("{:.4f}", value / 4095);
    if (leaf == "mode") return nth_word(code, {"coarse", "none", "fine", "by axis"});
    if (owner == "Spread") return fmt::format("{:.4f}", value / (is_coarse_spread() ? 255 : 4095));
    if (owner == "Decorrelation" && leaf == "prefix")
      return nth_word(code, {"none", "full", "coded"});
    if (owner == "Decorrelation" && leaf == "code") return fmt::format("{:.3f}", value / 255);
    return owner == "Gain" ? meaning_of_gain(leaf == "prefix", code) : "";
  }

  [[nodiscard]] bool is_coarse_spread() const { return rows.back().meaning == "coarse"; }

  [[nodiscard]] std::string meaning_of_gain(bool is_prefix, std::uint64_t code) const {
    const iab::syntax::Gain gain{iab::syntax::constant::coded, static_cast<std::uint16_t>(code)};
    if (path_[path_.size() - 2].type == "Zones") {
      return is_prefix ? nth_word(code, {"silence", "unity", "coded"})
                       : fmt::format("{:.3f}", iab::zone_amplitude_of(gain));
    }
    return is_prefix ? nth_word(code, {"unity", "silence", "coded"})
                     : fmt::format("{:.2f} dB", 20 * std::log10(iab::amplitude_of(gain)));
  }

  void add_number(const std::string& name, std::uint64_t position, std::uint64_t width,
                  std::uint64_t value) {
    add(position, width,
        {.name = name, .code = std::to_string(value), .meaning = meaning_of(name, value)});
  }

  void add_letter(std::uint64_t position) {
    if (rows.back().kind != FieldRow::Kind::text)
      add(position, 0, {.kind = FieldRow::Kind::text, .name = name_of("fText")});
    rows.back().bit_count += 8;
    if (last_value_ != 0) rows.back().code += static_cast<char>(last_value_);
  }

  void add_bytes(const std::string& name, std::uint64_t position, Bytes value) {
    constexpr std::size_t longest = 16;
    if (value.empty()) return;
    FieldRow row{.kind = FieldRow::Kind::bytes, .name = name};
    if (name == "uri") {
      row.kind = FieldRow::Kind::text;
      row.code.assign(reinterpret_cast<const char*>(value.data()), value.size());
      if (row.code.ends_with('\0')) row.code.pop_back();
    } else {
      row.code = to_hex(value.first(std::min(value.size(), longest)));
      if (value.size() > longest) row.code += "...";
    }
    add(position, 8 * std::uint64_t{value.size()}, std::move(row));
  }

  void add(std::uint64_t position, std::uint64_t width, FieldRow row) {
    row.bit_offset = position;
    row.bit_count = width;
    row.depth = path_.empty() ? 0 : path_.back().depth;
    rows.push_back(std::move(row));
  }

  std::vector<Open> path_;
  std::uint64_t last_value_ = 0;
  unsigned sub_block_ = 0;
};

}  // namespace

IabFields list_iab_fields(Bytes frame, std::uint64_t index) {
  Arena arena(listed_frame_limit);
  IabRowBuilder builder;
  const ssl::Failure failure = iab::visit_frame(frame, arena, builder);
  builder.rows.front().name = "frame";
  builder.rows.front().code = std::to_string(index);
  return {std::move(builder.rows), failure};
}

std::string iab_element_lines(const std::vector<FieldRow>& rows, std::uint64_t first_byte) {
  constexpr std::string_view mentioned[] = {"sampleRate",  "bitDepth",    "frameRate",
                                            "metaId",      "useCase",     "channelCount",
                                            "subBlock0.x", "subBlock0.y", "subBlock0.z"};
  std::string text;
  std::string_view element;
  for (const FieldRow& row : rows) {
    if (row.kind == FieldRow::Kind::packet) {
      element = row.code;
      text += fmt::format("{}{:10} {:8}  {:{}}{}{}", text.empty() ? "" : "\n",
                          first_byte + row.bit_offset / 8, row.bit_count / 8, "", 2 * row.depth,
                          row.depth == 0 ? "frame " : "", row.code);
    } else if (std::ranges::contains(mentioned, row.name) ||
               (row.name == "audioId" && element != "BedDefinition") ||
               (row.name == "id" && element == "UnknownElement")) {
      text += fmt::format("  {} {}", row.name.substr(row.name.rfind('.') + 1),
                          row.meaning.empty() ? row.code : row.meaning);
    }
  }
  return text + '\n';
}

}  // namespace mda
