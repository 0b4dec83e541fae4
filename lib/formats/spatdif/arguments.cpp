#include "formats/spatdif/arguments.hpp"

#include <algorithm>
#include <cmath>

#include "support/error.hpp"
#include "support/text/words.hpp"

namespace mda::spatdif {
namespace {

constexpr double farthest = 1e9;

bool is_unit_word(std::string_view word) {
  const auto is_letter = [](char c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; };
  return std::all_of(word.begin(), word.end(), is_letter) && !equal_ignoring_case(word, "eof");
}

}  // namespace

void Arguments::refuse(std::string_view cause) const {
  mda::refuse(statement_.line != 0 ? fmt::format("{}:{}", file_, statement_.line) : file_,
              fmt::format("{}: {}", printable(statement_.descriptor), cause));
}

std::size_t Arguments::index_of(std::string_view word,
                                std::initializer_list<std::string_view> choices) const {
  const auto* found = std::find_if(choices.begin(), choices.end(), [word](std::string_view other) {
    return equal_ignoring_case(other, word);
  });
  if (found == choices.end())
    refuse(shown(word) + " is not known" + suggestion(word, {choices.begin(), choices.size()}));
  return static_cast<std::size_t>(found - choices.begin());
}

Arguments::Measure Arguments::measure(std::size_t count,
                                      std::initializer_list<std::string_view> units) const {
  std::string_view text = trimmed(statement_.value);
  std::string_view unit = statement_.unit.empty() ? *units.begin() : statement_.unit;
  std::vector<std::string_view> words = split(text);
  if (words.size() > 1 && is_unit_word(words.back())) {
    if (!statement_.unit.empty() && !equal_ignoring_case(unit, words.back()))
      refuse(fmt::format("the unit is both {} and {}", shown(unit), shown(words.back())));
    unit = words.back();
    text.remove_suffix(unit.size());
    words.pop_back();
  }
  // Commas separate the values only if that leaves each of them whole.
  std::vector<std::string_view> pieces = split(trimmed(text), ",");
  for (std::string_view& piece : pieces) piece = trimmed(piece);
  const auto is_one_word = [](std::string_view piece) { return split(piece).size() == 1; };
  if (count > 1 && pieces.size() == count && std::all_of(pieces.begin(), pieces.end(), is_one_word))
    words = pieces;
  if (words.size() != count) {
    const bool may_be_comma = words.size() > count || pieces.size() > 1;
    refuse(fmt::format("expected {}, not {}{}", counted(count, "value"), shown(trimmed(text)),
                       may_be_comma ? "; in a list a comma separates values, so write decimals "
                                      "with a point"
                                    : ""));
  }
  return {words, units.begin()[index_of(unit, units)]};
}

double Arguments::number(std::string_view word, double min, double max) const {
  const std::optional<double> value = parse_number(word);
  if (!value) refuse(why_not_a_number(word));
  if (*value < min || *value > max)
    refuse(fmt::format("{} is out of range; it must be from {} to {}", *value, min, max));
  return *value;
}

std::size_t Arguments::whole(std::string_view word, std::size_t min, std::size_t max) const {
  const double value = number(word, static_cast<double>(min), static_cast<double>(max));
  if (value != std::floor(value)) refuse(shown(word) + " is not a whole number");
  return static_cast<std::size_t>(value);
}

std::size_t Arguments::whole(std::size_t min, std::size_t max) const {
  return whole(statement_.value, min, max);
}

std::size_t Arguments::choice(std::initializer_list<std::string_view> choices) const {
  return index_of(trimmed(statement_.value), choices);
}

bool Arguments::flag() const {
  if (parse_number(statement_.value)) return whole(0, 1) == 1;
  return choice({"false", "true", "no", "yes", "off", "on", "F", "T"}) % 2 == 1;
}

double Arguments::metres() const {
  return number(measure(1, {"m"}).words[0], 1e-6, farthest);
}

Arguments::Measure Arguments::times(std::size_t count) const {
  return measure(count, {"s", "sec", "ms", "min", "h", "hms"});
}

double Arguments::seconds(std::string_view word, std::string_view unit) const {
  if (unit == "ms") return number(word, 0, 1000 * max_seconds) / 1000;
  if (unit == "min") return number(word, 0, std::floor(max_seconds / 60)) * 60;
  if (unit == "h") return number(word, 0, std::floor(max_seconds / 3600)) * 3600;
  const std::optional<double> value = parse_time(word, rate_);
  if (!value) refuse(why_not_a_time(word));
  return *value;
}

double Arguments::seconds() const {
  const Measure given = times(1);
  return seconds(given.words[0], given.unit);
}

Region Arguments::region() const {
  const Measure given = times(2);
  Region result{seconds(given.words[0], given.unit)};
  if (!equal_ignoring_case(given.words[1], "eof")) result.end = seconds(given.words[1], given.unit);
  if (result.end && *result.end <= result.begin) refuse("the end must be later than the start");
  return result;
}

Looping Arguments::looping() const {
  const std::vector<std::string_view> words = split(statement_.value);
  if (words.empty() || words.size() > 2)
    refuse("expected none, repeat or palindrome, and perhaps a number of passes");
  Looping result{static_cast<Looping::Way>(index_of(words[0], {"none", "repeat", "palindrome"}))};
  if (words.size() == 2) result.passes = whole(words[1], 1, 1'000'000'000);
  return result;
}

Coordinates Arguments::place() const {
  const Measure given = measure(3, {"xyz", "aed", "openGL"});
  Coordinates result{.is_spherical = given.unit == "aed"};
  std::array<double, 3>& numbers = result.numbers;
  for (std::size_t i = 0; i < 3; ++i) numbers[i] = number(given.words[i], -farthest, farthest);
  if (given.unit == "openGL") numbers = {numbers[0], -numbers[2], numbers[1]};
  return result;
}

Level Arguments::level() const {
  const Measure given = measure(1, {"linear", "dB"});
  if (given.unit == "dB") {
    return equal_ignoring_case(given.words[0], "-inf")
               ? Level{0}
               : Level{number(given.words[0], -1000, 1000), true};
  }
  const double amplitude = number(given.words[0], -farthest, farthest);
  if (amplitude < 0) refuse("a linear gain cannot be negative; for decibels, give the unit dB");
  return {amplitude};
}

}  // namespace mda::spatdif
