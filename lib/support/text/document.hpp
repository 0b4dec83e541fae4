// YAML and JSON as one kind of tree. Scalars stay as they were typed, so that 5.1 can be a layout
// and `no` a name; keys keep their order and may repeat; every node knows its line.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "support/input_file.hpp"

namespace mda {

struct Node {
  enum class Kind : std::uint8_t { null, scalar, list, map };

  Kind kind = Kind::null;
  char after_comma = 0;  ///< In a list in brackets, what follows the comma in front of this.
  int line = 0;
  const std::string* file = nullptr;
  std::string text;
  std::vector<const Node*> children;  ///< In a map, keys and values by turns.

  /// "scene.yaml:12"
  [[nodiscard]] std::string place() const;
  [[noreturn]] void refuse(std::string_view cause) const;
};

/// Owns the nodes, and builds the tree from a parser's events.
class Document {
 public:
  /// Gets each item of one top-level list as soon as it is complete. The item is then dropped.
  struct Streaming {
    std::string_view key;
    std::function<void(const Node& root, const Node& item)> take;
  };

  explicit Document(std::string file, Streaming streaming = {})
      : file_(std::move(file)), streaming_(std::move(streaming)) {}
  Document(const Document&) = delete;
  Document& operator=(const Document&) = delete;

  [[nodiscard]] const Node& root() const;

  /// A list or a map stays open until close().
  const Node& add(Node::Kind kind, int line, std::string text = {}, char after_comma = 0);
  void close();
  /// A YAML alias: the node appears again, and is not copied.
  void repeat(const Node& node, int line);
  [[noreturn]] void refuse(int line, std::string_view cause) const;

 private:
  void check_commas(const Node& list) const;
  void attach(const Node& node);
  void weigh(const Node& node, std::size_t depth, int line);

  std::string file_;
  Streaming streaming_;
  std::deque<Node> nodes_;
  std::vector<Node*> open_;
  std::size_t repeated_ = 0;
};

void parse_yaml(std::string text, Document& document);
/// `progress` gets the number of bytes read.
void parse_json(const InputFile& file, Document& document,
                const std::function<void(std::uint64_t)>& progress = {});
/// Whichever the text is.
void parse_yaml_or_json(const InputFile& file, Document& document);

}  // namespace mda
