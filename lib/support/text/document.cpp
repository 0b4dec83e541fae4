#include "support/text/document.hpp"

#include <algorithm>

#include "support/error.hpp"
#include "support/text/mishaps.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

/// Two levels for each of the 64 that entities may nest, and some to spare.
constexpr std::size_t deepest_node = 150;
constexpr std::size_t max_repeated_nodes = 1'000'000;

constexpr std::string_view too_deep =
    "this is nested more deeply than the limit of 64 levels of entities allows";

}  // namespace

std::string Node::place() const {
  return fmt::format("{}:{}", *file, line);
}

void Node::refuse(std::string_view cause) const {
  mda::refuse(place(), std::string(cause) + advice_on_lookalikes(text));
}

void Document::refuse(int line, std::string_view cause) const {
  mda::refuse(fmt::format("{}:{}", file_, line), cause);
}

const Node& Document::root() const {
  if (nodes_.empty()) mda::refuse(file_, "the file is empty");
  return nodes_.front();
}

const Node& Document::add(Node::Kind kind, int line, std::string text, char after_comma) {
  if (open_.empty() && !nodes_.empty() && kind != Node::Kind::null) {
    const Node& first = nodes_.front();
    if (first.kind == Node::Kind::scalar)
      first.refuse(shown(first.text) +
                   " is not a key with a value; a title or a comment starts with #");
    refuse(line, "a second document starts here; one is expected");
  }
  if (open_.size() == deepest_node) refuse(line, too_deep);
  Node& node = nodes_.emplace_back(Node{kind, after_comma, line, &file_, std::move(text)});
  attach(node);
  if (kind == Node::Kind::list || kind == Node::Kind::map) open_.push_back(&node);
  return node;
}

void Document::attach(const Node& node) {
  if (!open_.empty()) open_.back()->children.push_back(&node);
}

/// [1,5, 2] may be two values or three. [1,5,2] and [1, 5, 2] are plainly three.
void Document::check_commas(const Node& list) const {
  const std::vector<const Node*>& items = list.children;
  const auto is_spaced = [](const Node* item) { return item->after_comma == ' '; };
  if (items.empty() || std::none_of(items.begin() + 1, items.end(), is_spaced)) return;
  for (std::size_t i = 1; i < items.size(); ++i) {
    const std::string& before = items[i - 1]->text;
    const Node& item = *items[i];
    if (item.after_comma >= '0' && item.after_comma <= '9' && parse_unsigned(item.text) &&
        parse_number(before) && before.find_first_of(".,") == std::string::npos) {
      refuse(item.line,
             fmt::format("{} is ambiguous; {}", shown(before + "," + item.text), comma_advice));
    }
  }
}

void Document::close() {
  const Node* closed = open_.back();
  if (closed->kind == Node::Kind::list) check_commas(*closed);
  open_.pop_back();
  if (!streaming_.take || open_.size() != 2 || open_[0]->kind != Node::Kind::map ||
      open_[1]->kind != Node::Kind::list)
    return;
  const std::vector<const Node*>& top = open_[0]->children;
  if (top.size() < 2 || !equal_ignoring_case(top[top.size() - 2]->text, streaming_.key)) return;
  streaming_.take(*open_[0], *closed);
  open_[1]->children.pop_back();
  while (&nodes_.back() != closed) nodes_.pop_back();
  nodes_.pop_back();
}

void Document::repeat(const Node& node, int line) {
  if (std::ranges::contains(open_, &node))
    refuse(line, "this alias is inside the node that it names");
  weigh(node, open_.size(), line);
  attach(node);
}

void Document::weigh(const Node& node, std::size_t depth, int line) {
  if (depth > deepest_node) refuse(line, too_deep);
  repeated_ += 1 + node.text.size() / 64;
  if (repeated_ > max_repeated_nodes)
    refuse(line, "aliases expand to more than the limit of a million values");
  for (const Node* child : node.children) weigh(*child, depth + 1, line);
}

void parse_yaml_or_json(const InputFile& file, Document& document) {
  std::string text = read_whole_text(file);
  // YAML's flow style also starts with a brace, but seldom with a quoted key.
  const std::string_view start = after_json_comments(text);
  const bool is_json =
      start.starts_with('{') && after_json_comments(start.substr(1)).starts_with('"');
  const std::optional<int> quoted_line = line_quoted_as_a_cell(text);
  try {
    if (is_json) {
      parse_json(InputFile(file.name(), std::move(text)), document);
    } else {
      parse_yaml(std::move(text), document);
    }
  } catch (const FileError&) {
    if (!quoted_line) throw;
    document.refuse(*quoted_line,
                    "this whole line is in quotes, as a spreadsheet saves a cell; remove them");
  }
}

}  // namespace mda
