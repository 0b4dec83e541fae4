// Typed reading of a Document, where every refusal names the line, the key and the cause.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mda/basics.hpp"
#include "mda/live.hpp"
#include "support/text/document.hpp"

namespace mda {

/// A node, with the key that it came under.
class Value {
 public:
  Value(const Node& node, std::string_view key) : node_(&node), key_(key) {}

  [[nodiscard]] const Node& node() const { return *node_; }
  [[nodiscard]] std::string_view key() const { return key_; }
  [[nodiscard]] bool is_list() const { return node_->kind == Node::Kind::list; }
  [[nodiscard]] bool is_map() const { return node_->kind == Node::Kind::map; }
  [[noreturn]] void refuse(std::string_view cause) const;

  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] double number(double min, double max) const;
  [[nodiscard]] std::int64_t integer(std::int64_t min, std::int64_t max) const;
  [[nodiscard]] std::uint64_t large_count() const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] double seconds(FrameRate rate) const;
  [[nodiscard]] Degrees degrees(double min, double max) const {
    return {static_cast<float>(number(min, max))};
  }
  [[nodiscard]] Decibels decibels(double min, double max) const {
    return {static_cast<float>(number(min, max))};
  }
  /// The index of the choice, in any letter case.
  [[nodiscard]] std::size_t choice(std::span<const std::string_view> choices) const;
  [[nodiscard]] std::size_t choice(std::initializer_list<std::string_view> choices) const {
    return choice(std::span(choices.begin(), choices.size()));
  }

  [[nodiscard]] std::vector<Value> items() const;
  /// The items of a list, or else this value alone.
  [[nodiscard]] std::vector<Value> one_or_more() const {
    return is_list() ? items() : std::vector{*this};
  }
  /// A map's values under their keys, in order, repeats and all.
  [[nodiscard]] std::vector<Value> entries() const;

 private:
  const Node* node_;
  std::string_view key_;
};

/// The keys of a map, in any letter case. A key given twice is refused, and YAML's `<<` is merged.
class Fields {
 public:
  explicit Fields(const Value& map);

  /// Nothing if the key is absent or null.
  [[nodiscard]] std::optional<Value> get(std::string_view key);
  [[nodiscard]] Value require(std::string_view key);
  /// Refuses any key that was never asked for, and suggests one that was.
  void finish() const;

  /// The other map's values replace these, and become the place of any refusal.
  void overlay(const Fields& other);
  /// Forgets the key, as if it had not been given.
  void remove(std::string_view key);
  [[nodiscard]] std::string place() const { return map_.node().place(); }
  [[noreturn]] void refuse(std::string_view cause) const { map_.node().refuse(cause); }

  template <class Read>
  auto get(std::string_view key, const Read& read) {
    const std::optional<Value> value = get(key);
    return value ? std::optional(read(*value)) : std::nullopt;
  }

 private:
  struct Entry {
    Value value;
    const Node* key;
    bool is_used = false;
  };

  [[nodiscard]] Entry* find(std::string_view key);

  Value map_;
  std::vector<Entry> entries_;
  std::vector<std::string_view> asked_;
};

}  // namespace mda
