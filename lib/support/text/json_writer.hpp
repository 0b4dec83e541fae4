// Writes JSON as it goes, so that a dump of any length needs no tree. Its output is also YAML.
#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "mda/basics.hpp"

namespace mda {

/// In double quotes. Nothing in it can upset a terminal, a YAML parser or an HTML script element.
[[nodiscard]] std::string json_string(std::string_view text);

class JsonWriter {
 public:
  /// What has been written since the last call.
  [[nodiscard]] std::string take() { return std::exchange(text_, {}); }

  /// The keys and values written outside any map since the last call.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> take_fields();

  JsonWriter& key(std::string_view name);
  /// Puts what comes next on a line of its own.
  JsonWriter& new_line();

  template <class Body>
  void object(const Body& body) {
    open('{');
    body();
    close('}');
  }

  template <class Items, class Write>
  void array(const Items& items, const Write& write) {
    open('[');
    for (const auto& item : items) write(item);
    close(']');
  }

  void open(char bracket);
  void close(char bracket);

  void raw(std::string_view json);
  void value(std::string_view text) { raw(json_string(text)); }
  /// Both write null for what is not finite.
  void value(float number);
  void value(double number);
  void value(Degrees angle) { value(angle.value); }
  void value(Decibels level) { level == silent ? value("-inf") : value(level.value); }
  template <std::integral T>
  void value(T number) {
    if constexpr (std::same_as<T, bool>) {
      raw(number ? "true" : "false");
    } else {
      raw(std::to_string(number));
    }
  }

  template <class T>
  void field(std::string_view name, const T& item) {
    key(name).value(item);
  }

  /// Leaves the key out if there is no value.
  template <class T>
  void field(std::string_view name, const std::optional<T>& item) {
    if (item) field(name, *item);
  }

 private:
  std::string text_;
  std::vector<std::pair<std::string, std::string>> fields_;
  std::size_t depth_ = 0;
  bool needs_comma_ = false;
  bool needs_new_line_ = false;
};

}  // namespace mda
