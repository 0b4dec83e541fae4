// Standard error: messages, the count of their repeats, and the progress bar.
#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <string>

#include "support/error.hpp"

namespace mda {

class Console : public NoteSink {
 public:
  explicit Console(std::string tool);

  void take(const Note& note) noexcept override;
  void progress(double fraction) noexcept override;
  void approve() override;

  /// Says how often each message was held back, and then the summary, if there is one.
  void finish(const std::string& summary);
  void fail(const std::string& message);
  /// 1 if the input was damaged or, when strict, drew a warning; otherwise 0.
  [[nodiscard]] int status() const;

  bool is_quiet = false;
  bool is_strict = false;

 private:
  using Clock = std::chrono::steady_clock;

  struct Repeats {
    Severity severity = Severity::note;
    std::uint64_t count = 0;
  };

  void print(std::string_view kind, const std::string& message);
  void clear_bar();

  std::string tool_;
  std::map<std::string, Repeats> repeats_;
  bool has_warned_ = false;
  bool has_met_damage_ = false;
  bool is_terminal_;
  bool shows_bar_ = false;
  Clock::time_point next_bar_;
};

}  // namespace mda
