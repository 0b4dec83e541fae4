// An XML element whose end has been reached, and the readings of its text and attributes.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/adm/document/document.hpp"
#include "support/text/xml_reader.hpp"

namespace mda::adm {

/// Each reading refuses what it cannot take, with the line and the ID of the element around it.
class Tag {
 public:
  const Document* document = nullptr;
  const Element* owner = nullptr;
  int line = 0;
  std::string_view name;
  std::string_view text;

  /// Copies what the start tag says, into memory that is used again for the next.
  void keep(std::string_view element, const XmlAttributes& given);

  [[noreturn]] void refuse(std::string_view cause) const { document->refuse(*owner, line, cause); }

  /// The empty key stands for the text.
  [[nodiscard]] std::optional<std::string_view> get(std::string_view key) const;
  [[nodiscard]] std::optional<double> number(std::string_view key, double min, double max) const;
  [[nodiscard]] std::optional<int> integer(std::string_view key, int min, int max) const;
  [[nodiscard]] std::optional<double> time(std::string_view key) const;
  [[nodiscard]] std::optional<bool> flag(std::string_view key) const;

  [[nodiscard]] double value(double min, double max) const {
    return number("", min, max).value_or(0);
  }
  [[nodiscard]] bool is_set() const { return flag("") == true; }
  /// As an amplitude, whatever its gainUnit.
  [[nodiscard]] double gain(std::string_view key = "") const;
  [[nodiscard]] Ref ref() const { return {std::string(text), line}; }
  /// 0 to 2 for azimuth, elevation and distance, and 3 to 5 for X, Y and Z.
  [[nodiscard]] std::size_t coordinate() const;
  /// Whether `bound` is "max"; nothing if there is none.
  [[nodiscard]] std::optional<bool> is_upper_bound() const;

 private:
  [[noreturn]] void refuse_value(std::string_view key, std::string_view wanted) const;

  std::vector<std::pair<std::string_view, std::string_view>> attributes_;
  std::vector<char> characters_;  ///< What the name and the attributes view.
};

}  // namespace mda::adm
