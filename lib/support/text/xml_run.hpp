// A run of sibling elements in the plainest XML, parsed by pugixml, which is several times as fast
// as Expat. pugixml neither streams nor refuses all that it should, so it is given only short runs,
// and anything doubtful is left to Expat.
#pragma once

#include <cstddef>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace mda {

class XmlRun {
 public:
  /// False unless the text is whole, well-formed elements in ASCII, nested at most `max_depth`
  /// deep, with no entity, comment or instruction. It must last until replay() has returned.
  [[nodiscard]] bool parse(std::string_view text, std::size_t max_depth);

  /// Calls start(), characters() and end() as Expat would, but drops text that is only blanks.
  template <class Events>
  void replay(Events& events) {
    replay_children(document_, events);
  }

  /// The line ends before the latest start tag, or in the whole run. Each call gives those that are
  /// new since the last.
  [[nodiscard]] std::size_t lines_to_latest_tag() { return lines_to(latest_tag_); }
  [[nodiscard]] std::size_t lines_to_end() { return lines_to(text_.size()); }

 private:
  template <class Events>
  void replay_children(pugi::xml_node parent, Events& events) {
    for (pugi::xml_node node = parent.first_child(); !node.empty(); node = node.next_sibling()) {
      const char* name = node.name();
      if (*name == '\0') {
        events.characters(node.value());
        continue;
      }
      latest_tag_ = static_cast<std::size_t>(name - buffer_.data());
      events.start(name, attributes_of(node));
      replay_children(node, events);
      events.end();
    }
  }

  [[nodiscard]] const char* const* attributes_of(pugi::xml_node element);
  [[nodiscard]] std::size_t lines_to(std::size_t offset);

  std::string_view text_;
  std::string buffer_;  ///< A copy of the text, which pugixml takes apart in place.
  pugi::xml_document document_;
  std::vector<const char*> attributes_;
  std::size_t latest_tag_ = 0;
  std::size_t next_line_end_ = 0;
};

}  // namespace mda
