#include "support/text/fields.hpp"

#include <algorithm>
#include <cmath>

#include "support/error.hpp"
#include "support/text/mishaps.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

constexpr std::size_t max_keys = 300;

}  // namespace

void Value::refuse(std::string_view cause) const {
  node_->refuse(key_.empty() ? std::string(cause)
                             : fmt::format("{}: {}", printable(key_.substr(0, 80)), cause));
}

const std::string& Value::text() const {
  if (is_list() || is_map())
    refuse(is_list() ? "expected one value, not a list"
                     : "expected one value, not keys and values");
  return node_->text;
}

double Value::number(double min, double max) const {
  const std::optional<double> value = parse_number(text());
  if (!value) refuse(why_not_a_number(text()));
  if (*value < min || *value > max)
    refuse(fmt::format("{} is out of range; it must be from {} to {}", *value, min, max));
  return *value;
}

std::int64_t Value::integer(std::int64_t min, std::int64_t max) const {
  const double value = number(static_cast<double>(min), static_cast<double>(max));
  if (value != std::floor(value)) refuse(shown(text()) + " is not a whole number");
  return static_cast<std::int64_t>(value);
}

std::uint64_t Value::large_count() const {
  const std::optional<std::uint64_t> value = parse_unsigned(text());
  return value ? *value : static_cast<std::uint64_t>(integer(0, std::int64_t{1} << 53));
}

bool Value::flag() const {
  return choice({"false", "true", "no", "yes", "off", "on", "0", "1"}) % 2 == 1;
}

double Value::seconds(FrameRate rate) const {
  const std::optional<double> value = parse_time(text(), rate);
  if (!value) refuse(why_not_a_time(text()));
  return *value;
}

std::size_t Value::choice(std::span<const std::string_view> choices) const {
  const auto found = std::find_if(choices.begin(), choices.end(), [this](std::string_view choice) {
    return equal_ignoring_case(choice, trimmed(text()));
  });
  if (found == choices.end()) refuse(shown(text()) + " is not known" + suggestion(text(), choices));
  return static_cast<std::size_t>(found - choices.begin());
}

std::vector<Value> Value::items() const {
  if (!is_list()) refuse("expected a list");
  std::vector<Value> values;
  values.reserve(node_->children.size());
  for (const Node* child : node_->children) values.emplace_back(*child, key_);
  return values;
}

std::vector<Value> Value::entries() const {
  if (!is_map()) refuse("expected keys and values");
  std::vector<Value> values;
  for (std::size_t i = 0; i + 1 < node_->children.size(); i += 2) {
    const Node& key = *node_->children[i];
    const Node& value = *node_->children[i + 1];
    if (value.kind == Node::Kind::null && parse_unsigned(key.text))
      key.refuse(fmt::format("a stray {}; {}", key.text, comma_advice));
    values.emplace_back(value, Value(key, "").text());
  }
  return values;
}

Fields::Fields(const Value& map) : map_(map) {
  const std::vector<Value> values = map.entries();
  if (values.size() > max_keys) map.refuse("this has far too many keys");
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Node* key = map.node().children[2 * i];
    if (const Entry* earlier = find(key->text)) {
      key->refuse(fmt::format("{} is given twice; it is also on line {}", shown(key->text),
                              earlier->key->line));
    }
    entries_.push_back({values[i], key});
  }
  const Entry* merge = find("<<");
  if (merge == nullptr) return;
  const std::vector<Value> bases = merge->value.one_or_more();
  remove("<<");
  for (const Value& base : bases) {
    for (const Entry& entry : Fields(base).entries_) {
      if (find(entry.key->text) == nullptr && entries_.size() <= max_keys)
        entries_.push_back(entry);
    }
  }
}

Fields::Entry* Fields::find(std::string_view key) {
  const auto found = std::find_if(entries_.begin(), entries_.end(), [key](const Entry& entry) {
    return equal_ignoring_case(entry.key->text, key);
  });
  return found != entries_.end() ? &*found : nullptr;
}

std::optional<Value> Fields::get(std::string_view key) {
  if (!std::ranges::contains(asked_, key)) asked_.push_back(key);
  Entry* entry = find(key);
  if (entry == nullptr) return std::nullopt;
  entry->is_used = true;
  const Node& node = entry->value.node();
  const bool is_a_name = key == "name" && !node.text.empty();  // Something called Null.
  return node.kind != Node::Kind::null || is_a_name ? std::optional(entry->value) : std::nullopt;
}

Value Fields::require(std::string_view key) {
  if (const std::optional<Value> value = get(key)) return *value;
  for (const Entry& entry : entries_) {
    const std::string advice = suggestion(entry.key->text, {&key, 1});
    if (!entry.is_used && advice.ends_with('?'))
      entry.key->refuse("unknown key " + shown(entry.key->text) + advice);
    if (!advice_on_lookalikes(entry.key->text).empty())
      entry.key->refuse("unknown key " + shown(entry.key->text));
  }
  refuse(fmt::format("the key \"{}\" is missing", key));
}

void Fields::finish() const {
  for (const Entry& entry : entries_) {
    if (entry.is_used) continue;
    const std::string& key = entry.key->text;
    const bool is_known = std::ranges::contains(asked_, key);
    entry.key->refuse(is_known ? shown(key) + " cannot be changed"
                               : "unknown key " + shown(key) + suggestion(key, asked_));
  }
}

void Fields::overlay(const Fields& other) {
  map_ = other.map_;
  for (const Entry& entry : other.entries_) {
    remove(entry.key->text);
    entries_.push_back(entry);
  }
}

void Fields::remove(std::string_view key) {
  if (const Entry* entry = find(key)) entries_.erase(entries_.begin() + (entry - entries_.data()));
}

}  // namespace mda
