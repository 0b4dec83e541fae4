#include "formats/adm/document/tag.hpp"

#include "support/text/mishaps.hpp"
#include "support/text/words.hpp"

namespace mda::adm {

void Tag::keep(std::string_view element, const XmlAttributes& given) {
  attributes_.resize(given.size());
  std::size_t size = element.size();
  for (std::size_t i = 0; i < attributes_.size(); ++i) {
    attributes_[i] = {given.name(i), given.value(i)};
    size += attributes_[i].first.size() + attributes_[i].second.size();
  }
  if (characters_.size() < size) characters_.resize(size);
  char* next = characters_.data();
  const auto copy_of = [&next](std::string_view original) {
    const std::string_view copy(next, original.copy(next, original.size()));
    next += copy.size();
    return copy;
  };
  name = copy_of(element);
  for (auto& [key, content] : attributes_) {
    key = copy_of(key);
    content = copy_of(content);
  }
}

std::optional<std::string_view> Tag::get(std::string_view key) const {
  if (key.empty()) return text;
  for (const auto& [attribute, content] : attributes_) {
    if (attribute.size() == key.size() && equal_ignoring_case(attribute, key)) return content;
  }
  return std::nullopt;
}

void Tag::refuse_value(std::string_view key, std::string_view wanted) const {
  const std::string_view written = get(key).value_or("");
  refuse(fmt::format("{} is {}, and must be {}{}", key.empty() ? name : key, shown(written), wanted,
                     advice_on_lookalikes(written)));
}

std::optional<double> Tag::number(std::string_view key, double min, double max) const {
  const std::optional<std::string_view> written = get(key);
  if (!written) return std::nullopt;
  const std::optional<double> parsed = parse_number(*written);
  // Writers that work in floats can land just outside a range.
  if (!parsed || *parsed < min - 1e-4 || *parsed > max + 1e-4)
    refuse_value(key, fmt::format("a number from {} to {}", min, max));
  return std::clamp(*parsed, min, max);
}

std::optional<int> Tag::integer(std::string_view key, int min, int max) const {
  const std::optional<double> real = number(key, min, max);
  if (!real) return std::nullopt;
  if (*real != std::floor(*real)) refuse_value(key, "a whole number");
  return static_cast<int>(*real);
}

std::optional<double> Tag::time(std::string_view key) const {
  const std::optional<std::string_view> written = get(key);
  if (!written) return std::nullopt;
  const std::optional<double> seconds = parse_adm_time(*written);
  if (!seconds) refuse_value(key, "a time such as 00:01:30.25000 or 00:01:30.12000S48000");
  return seconds;
}

std::optional<bool> Tag::flag(std::string_view key) const {
  const std::optional<std::string_view> written = get(key);
  if (!written) return std::nullopt;
  if (*written == "1" || *written == "true") return true;
  if (*written != "0" && *written != "false") refuse_value(key, "0 or 1");
  return false;
}

double Tag::gain(std::string_view key) const {
  const std::string_view unit = get("gainUnit").value_or("linear");
  if (equal_ignoring_case(unit, "linear")) return number(key, -1e6, 1e6).value_or(0);
  if (!equal_ignoring_case(unit, "dB")) refuse_value("gainUnit", "linear or dB");
  if (equal_ignoring_case(get(key).value_or(""), "-inf")) return 0;
  return std::pow(10, number(key, -1e6, 120).value_or(0) / 20);
}

std::size_t Tag::coordinate() const {
  constexpr std::string_view names[] = {"azimuth", "elevation", "distance", "X", "Y", "Z"};
  const std::string_view written = get("coordinate").value_or("");
  for (std::size_t i = 0; i < std::size(names); ++i) {
    if (equal_ignoring_case(names[i], written)) return i;
  }
  refuse_value("coordinate", "azimuth, elevation, distance, X, Y or Z");
}

std::optional<bool> Tag::is_upper_bound() const {
  const std::optional<std::string_view> bound = get("bound");
  if (!bound) return std::nullopt;
  if (*bound != "min" && *bound != "max") refuse_value("bound", "min or max");
  return *bound == "max";
}

}  // namespace mda::adm
