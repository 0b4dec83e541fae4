// A statement's value as what its descriptor needs. Every refusal names the line and the cause.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/spatdif/quantities.hpp"
#include "formats/spatdif/statement.hpp"
#include "mda/live.hpp"

namespace mda::spatdif {

/// In seconds. With no end it runs to the end of the file.
struct Region {
  double begin = 0;
  std::optional<double> end;

  bool operator==(const Region&) const = default;
};

/// 4.5
struct Looping {
  enum class Way { none, repeat, palindrome };

  Way way = Way::none;
  std::optional<std::size_t> passes;  ///< Nothing is for ever.

  bool operator==(const Looping&) const = default;
};

class Arguments {
 public:
  /// `rate` is for timecode.
  Arguments(const Statement& statement, const std::string& file, FrameRate rate)
      : statement_(statement), file_(file), rate_(rate) {}

  [[noreturn]] void refuse(std::string_view cause) const;

  /// The index of the choice, in any letter case.
  [[nodiscard]] std::size_t choice(std::initializer_list<std::string_view> choices) const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] std::size_t whole(std::size_t min, std::size_t max) const;
  [[nodiscard]] double metres() const;
  [[nodiscard]] double seconds() const;
  [[nodiscard]] Region region() const;
  [[nodiscard]] Looping looping() const;
  [[nodiscard]] Coordinates place() const;
  [[nodiscard]] Level level() const;

 private:
  struct Measure {
    std::vector<std::string_view> words;
    std::string_view unit;  ///< As spelt in `units`; by default the first.
  };

  [[nodiscard]] Measure measure(std::size_t count,
                                std::initializer_list<std::string_view> units) const;
  [[nodiscard]] std::size_t index_of(std::string_view word,
                                     std::initializer_list<std::string_view> choices) const;
  [[nodiscard]] double number(std::string_view word, double min, double max) const;
  [[nodiscard]] std::size_t whole(std::string_view word, std::size_t min, std::size_t max) const;
  [[nodiscard]] Measure times(std::size_t count) const;
  [[nodiscard]] double seconds(std::string_view word, std::string_view unit) const;

  const Statement& statement_;
  const std::string& file_;
  FrameRate rate_;
};

}  // namespace mda::spatdif
