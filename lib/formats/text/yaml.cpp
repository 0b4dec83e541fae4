#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <map>
#include <sstream>
#include <utility>

#include "formats/io/error.hpp"
#include "formats/text/document.hpp"

namespace mda {
namespace {

class YamlEvents : public YAML::EventHandler {
 public:
  YamlEvents(Document& document, std::string_view text) : document_(document), text_(text) {}

  void OnDocumentStart(const YAML::Mark& mark) override {
    // On some bad input yaml-cpp starts empty documents at one place for ever.
    if (std::exchange(document_start_, mark.pos) == mark.pos)
      document_.refuse(mark.line + 1, "this is not valid YAML");
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    // Keeps the word, in case it is meant as a name.
    const std::string_view word = text_.substr(std::min<std::size_t>(mark.pos, text_.size()), 4);
    add(Node::Kind::null, mark, anchor, equal_ignoring_case(word, "null") ? std::string(word) : "");
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    document_.repeat(*anchors_.at(anchor), mark.line + 1);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    add(Node::Kind::scalar, mark, anchor, value);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    add(Node::Kind::list, mark, anchor);
  }
  void OnSequenceEnd() override { document_.close(); }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    add(Node::Kind::map, mark, anchor);
  }
  void OnMapEnd() override { document_.close(); }

 private:
  void add(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor, std::string text = {}) {
    if (++events_ > 4 * text_.size() + 4) document_.refuse(mark.line + 1, "this is not valid YAML");
    const Node& node = document_.add(kind, mark.line + 1, std::move(text));
    if (anchor != YAML::NullAnchor) anchors_[anchor] = &node;
  }

  Document& document_;
  std::string_view text_;
  std::map<YAML::anchor_t, const Node*> anchors_;
  int document_start_ = -1;
  std::size_t events_ = 0;
};

/// YAML forbids tabs in indentation, but editors put them there. Each becomes two columns, which
/// is what lines up the later keys of a `- key:` item.
std::string without_indenting_tabs(const std::string& text) {
  std::string result;
  bool is_indent = true;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool is_blank = text[i] == ' ' || text[i] == '\t';
    is_indent = text[i] == '\n' || (is_indent && (is_blank || text[i] == '-'));
    if (text[i] != '\t' || !is_indent) {
      result += text[i];
    } else {
      result += i > 0 && text[i - 1] == '-' ? " " : "  ";
    }
  }
  return result;
}

}  // namespace

void parse_yaml(std::string text, Document& document) {
  if (text.find('\t') != std::string::npos) text = without_indenting_tabs(text);
  std::istringstream stream(text);
  YamlEvents events(document, text);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(events)) {
    }
  } catch (const YAML::Exception& error) {
    const bool is_escape =
        error.msg.starts_with("unknown escape") || error.msg.starts_with("bad character found");
    document.refuse(
        error.mark.line + 1,
        "this is not valid YAML: " + printable(error.msg) +
            (is_escape ? "; a path with backslashes needs single quotes, or none" : ""));
  }
}

}  // namespace mda
