#include "support/text/xml_run.hpp"

#include <cstdint>
#include <cstring>

namespace mda {
namespace {

/// Written without branches, so that it is vectorised.
bool has_only_plain_markup(std::string_view text) {
  std::uint8_t is_odd = 0;
  for (std::size_t i = 0; i + 1 < text.size(); ++i) {
    const auto c = static_cast<std::int8_t>(text[i]);  // What is not ASCII is negative.
    const char next = text[i + 1];
    const int is_control = int{c < ' '} & int{c != '\n'} & int{c != '\t'};
    const int is_special_tag = int{c == '<'} & (int{next == '!'} | int{next == '?'});
    is_odd |=
        static_cast<std::uint8_t>(is_control | is_special_tag | int{c == '&'} | int{c == ']'});
  }
  return is_odd == 0 && text.ends_with('>');
}

bool has_sound_attributes(pugi::xml_node element) {
  constexpr std::size_t most_compared = 16;
  const char* names[most_compared];
  std::size_t count = 0;
  for (pugi::xml_attribute each = element.first_attribute(); !each.empty();
       each = each.next_attribute()) {
    if (count == most_compared || std::strchr(each.value(), '<') != nullptr) return false;
    names[count] = each.name();
    for (std::size_t i = 0; i < count; ++i) {
      if (std::strcmp(names[i], names[count]) == 0) return false;
    }
    ++count;
  }
  return true;
}

bool has_sound_children(pugi::xml_node parent, std::size_t max_depth) {
  for (pugi::xml_node node = parent.first_child(); !node.empty(); node = node.next_sibling()) {
    if (node.type() != pugi::node_element) continue;
    if (max_depth == 0 || !has_sound_attributes(node) || !has_sound_children(node, max_depth - 1))
      return false;
  }
  return true;
}

}  // namespace

bool XmlRun::parse(std::string_view text, std::size_t max_depth) {
  if (!has_only_plain_markup(text)) return false;
  text_ = text;
  latest_tag_ = 0;
  next_line_end_ = text.find('\n');
  buffer_ = text;
  constexpr unsigned options = pugi::parse_fragment | pugi::parse_wconv_attribute;
  // With the terminator, since pugixml overwrites the last character of a fragment.
  const pugi::xml_parse_result result = document_.load_buffer_inplace(
      buffer_.data(), buffer_.size() + 1, options, pugi::encoding_utf8);
  return result.status == pugi::status_ok && has_sound_children(document_, max_depth);
}

const char* const* XmlRun::attributes_of(pugi::xml_node element) {
  attributes_.clear();
  for (pugi::xml_attribute each = element.first_attribute(); !each.empty();
       each = each.next_attribute()) {
    attributes_.push_back(each.name());
    attributes_.push_back(each.value());
  }
  attributes_.push_back(nullptr);
  return attributes_.data();
}

std::size_t XmlRun::lines_to(std::size_t offset) {
  std::size_t lines = 0;
  for (; next_line_end_ < offset; ++lines) next_line_end_ = text_.find('\n', next_line_end_ + 1);
  return lines;
}

}  // namespace mda
