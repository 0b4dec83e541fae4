#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <memory>
#include <sstream>
#include <utility>

#include "support/error.hpp"
#include "support/text/document.hpp"
#include "support/text/mishaps.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

/// `text` runs from the start of a scalar, which may have an anchor and a tag, to the end.
bool has_unclosed_quote(std::string_view text) {
  while (text.starts_with('&') || text.starts_with('!')) {
    const std::size_t next = text.find_first_not_of(" \t\n", text.find_first_of(" \t\n"));
    text.remove_prefix(std::min(next, text.size()));
  }
  if (!text.starts_with('"') && !text.starts_with('\'')) return false;
  const std::string_view escape = text[0] == '"' ? "\\" : "''";
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (text.substr(at).starts_with(escape)) {
      ++at;
    } else if (text[at] == text[0]) {
      return false;
    }
  }
  return true;
}

/// yaml-cpp turns the escapes \_ and \N into one byte each, as in Latin-1.
std::string with_whole_characters(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    if (text[0] == '\xA0' || text[0] == '\x85') result += '\xC2';
    const std::size_t length = std::max<std::size_t>(utf8_character_length(text), 1);
    result += text.substr(0, length);
    text.remove_prefix(length);
  }
  return result;
}

/// Pasted text has them beside its commas and at the ends of its lines.
std::string without_outer_no_break_spaces(std::string_view text) {
  while (text.starts_with(no_break_space)) text.remove_prefix(no_break_space.size());
  while (text.ends_with(no_break_space)) text.remove_suffix(no_break_space.size());
  return std::string(text);
}

/// Empty unless the line has a slip that people often make.
std::string advice_on_yaml_line(std::string_view line) {
  line = trimmed(line.substr(0, line.find('#')));
  const std::size_t word_start = std::min(line.find_first_not_of("- {"), line.size());
  const std::size_t word_end =
      lowered(line).find_first_not_of("abcdefghijklmnopqrstuvwxyz_-", word_start);
  if (word_start == 1 && word_end > 1 && line[0] == '-') return "; a space must follow the dash";
  if (word_end > word_start && word_end < line.size() - 1 && line[word_end] == ':' &&
      line[word_end + 1] != ' ' && line[word_end + 1] != '\t')
    return "; a space must follow the colon";
  return advice_on_lookalikes(line);
}

/// yaml-cpp often notices a slip only on the next line. `last` counts from 0.
std::string advice_on_yaml_near(std::string_view text, int last) {
  std::string advice;
  for (int index = 0; index <= last && !text.empty(); ++index) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const std::string found = index + 2 >= last ? advice_on_yaml_line(line) : "";
    if (!found.empty()) advice = fmt::format("; see line {}:{}", index + 1, found.substr(1));
  }
  return advice;
}

class YamlEvents : public YAML::EventHandler {
 public:
  YamlEvents(Document& document, std::string_view text) : document_(document), text_(text) {}

  void OnDocumentStart(const YAML::Mark& mark) override {
    // On some bad input yaml-cpp starts empty documents at one place for ever.
    if (document_start_ == mark.pos) document_.refuse(mark.line + 1, "this is not valid YAML");
    document_start_ = mark.pos;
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
  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    // If the file ends with a line break, yaml-cpp takes all the rest of it for the value.
    if (has_unclosed_quote(text_.substr(std::min<std::size_t>(mark.pos, text_.size()))))
      document_.refuse(mark.line + 1, "this is not valid YAML: a quote is never closed");
    const std::string text = with_whole_characters(value);
    const bool is_unquoted = tag == "?";
    add(Node::Kind::scalar, mark, anchor, is_unquoted ? without_outer_no_break_spaces(text) : text);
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
  [[nodiscard]] char after_comma(const YAML::Mark& mark) const {
    const std::size_t before = text_.substr(0, mark.pos).find_last_not_of(' ');
    return before < text_.size() - 1 && text_[before] == ',' ? text_[before + 1] : '\0';
  }

  void add(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor, std::string text = {}) {
    if (++events_ > 4 * text_.size() + 4) document_.refuse(mark.line + 1, "this is not valid YAML");
    const Node& node = document_.add(kind, mark.line + 1, std::move(text), after_comma(mark));
    if (anchor != YAML::NullAnchor) anchors_[anchor] = &node;
  }

  Document& document_;
  std::string_view text_;
  std::map<YAML::anchor_t, const Node*> anchors_;
  int document_start_ = -1;
  std::size_t events_ = 0;
};

/// YAML forbids tabs in indentation, but editors put them there; and pasted text has no-break
/// spaces there and after its keys.
std::string with_plain_indents(std::string_view text, std::size_t tab_width) {
  std::string result;
  std::size_t line_start = 0;
  bool is_indent = true;
  while (!text.empty()) {
    const bool is_before_string =
        text.starts_with("\u00A0\"") &&
        (result.ends_with(',') || result.ends_with('{') || result.ends_with('['));
    const bool is_pasted = text.starts_with(no_break_space) &&
                           (is_indent || result.ends_with(':') || is_before_string);
    const char c = is_pasted ? ' ' : text[0];
    text.remove_prefix(is_pasted ? no_break_space.size() : 1);
    is_indent = c == '\n' || (is_indent && (c == ' ' || c == '\t' || c == '-'));
    if (c == '\t' && is_indent) {
      result.append(tab_width - (result.size() - line_start) % tab_width, ' ');
    } else {
      result += c;
    }
    if (c == '\n') line_start = result.size();
  }
  return result;
}

void parse_plain_yaml(const std::string& text, Document& document) {
  std::istringstream stream(text);
  YamlEvents events(document, text);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(events)) {
    }
  } catch (const YAML::Exception& error) {
    const bool is_escape =
        error.msg.starts_with("unknown escape") || error.msg.starts_with("bad character found");
    std::string advice = is_escape ? "; a path with backslashes needs single quotes, or none"
                                   : advice_on_yaml_near(text, error.mark.line);
    if (advice.empty() && error.msg == YAML::ErrorMsg::MAP_VALUE)
      advice =
          "; check the indentation here and on the line above, and quote a value that has \": \"";
    if (advice.empty() && error.msg.ends_with("flow not found"))
      advice = "; a bracket is not closed, or a comma is missing";
    document.refuse(error.mark.line + 1,
                    "this is not valid YAML: " + printable(error.msg) + advice);
  }
}

/// Null if the two trees are the same.
const Node* first_difference(const Node& a, const Node& b) {
  if (a.kind != b.kind || a.text != b.text) return &a;
  const std::size_t shared = std::min(a.children.size(), b.children.size());
  for (std::size_t i = 0; i < shared; ++i) {
    if (const Node* found = first_difference(*a.children[i], *b.children[i])) return found;
  }
  if (a.children.size() == b.children.size()) return nullptr;
  return (a.children.size() > shared ? a : b).children[shared];
}

/// The width of a tab at which the text is valid. Two columns line up the keys of a `- key:` item,
/// so that comes first. Where other lines are indented with spaces, the width may change the sense.
std::size_t tab_width_of(const std::string& text, const Document& document) {
  const bool is_mixed = text.contains("\n ");
  std::unique_ptr<Document> chosen;
  std::size_t chosen_width = 2;
  for (const std::size_t width : {2U, 4U, 8U}) {
    auto trial = std::make_unique<Document>("");
    try {
      parse_plain_yaml(with_plain_indents(text, width), *trial);
      static_cast<void>(trial->root());
    } catch (const FileError&) {
      continue;
    }
    if (!is_mixed) return width;
    if (!chosen) {
      chosen = std::move(trial);
      chosen_width = width;
    } else if (const Node* node = first_difference(chosen->root(), trial->root())) {
      document.refuse(node->line,
                      "what this belongs to depends on the width of a tab; indent with spaces");
    }
  }
  return chosen_width;
}

}  // namespace

void parse_yaml(std::string text, Document& document) {
  const bool has_tabs = text.contains('\t');
  if (has_tabs || text.contains(no_break_space))
    text = with_plain_indents(text, has_tabs ? tab_width_of(text, document) : 1);
  parse_plain_yaml(text, document);
}

}  // namespace mda
