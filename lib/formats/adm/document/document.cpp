#include "formats/adm/document/document.hpp"

#include <charconv>

#include "render/ear/gain_calculator.hpp"
#include "support/text/words.hpp"

namespace mda::adm {

std::string key_of(std::string_view id) {
  std::string key(trimmed(id));
  for (char& c : key) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  if (key.starts_with("APG_")) key[2] = 'R';
  return key;
}

void Document::refuse(const Element& element, int line, std::string_view cause) const {
  if (line == 0) line = element.line;
  mda::refuse(line != 0 ? fmt::format("{}:{}", xml_name, line) : file,
              fmt::format("{}: {}", printable(element.id.substr(0, 80)), cause));
}

std::optional<double> parse_adm_time(std::string_view text) {
  text = trimmed(text);
  double seconds = 0;
  for (int fields = 0; text.contains(':'); ++fields) {
    const std::optional<std::uint64_t> field = parse_unsigned(text.substr(0, text.find(':')));
    if (!field || fields == 2) return std::nullopt;
    seconds = (seconds + static_cast<double>(*field)) * 60;
    text.remove_prefix(text.find(':') + 1);
  }
  if (const std::size_t mark = text.find('S'); mark != std::string_view::npos) {
    const std::size_t first = text.find('.') < mark ? text.find('.') + 1 : 0;
    const std::optional<std::uint64_t> whole =
        first != 0 ? parse_unsigned(text.substr(0, first - 1)) : 0;
    const auto count = parse_unsigned(text.substr(first, mark - first));
    const auto rate = parse_unsigned(text.substr(mark + 1));
    if (!whole || !count || rate.value_or(0) == 0) return std::nullopt;
    seconds += static_cast<double>(*whole);
    seconds += static_cast<double>(*count) / static_cast<double>(*rate);
  } else {
    const std::optional<double> rest = parse_number(text);
    if (!rest || *rest < 0) return std::nullopt;
    seconds += *rest;
  }
  return seconds <= max_seconds ? std::optional(seconds) : std::nullopt;
}

const Channel* channel_with_label(std::string_view label) {
  if (label.starts_with("RC_")) return channel_called(label.substr(3));
  const Channel* channel = channel_called(ear::plain_label(label));
  return channel != nullptr && channel->name == ear::plain_label(label) ? channel : nullptr;
}

}  // namespace mda::adm
