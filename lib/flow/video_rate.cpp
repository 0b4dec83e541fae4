#include "flow/video_rate.hpp"

#include <algorithm>
#include <vector>

namespace mda {
namespace {

class FrameLengths : public FrameConsumer {
 public:
  void start_program(std::size_t index, const Frame& first) override {
    programs_ = index + 1;
    if (index == 0) sample_rate = first.sample_rate;
  }
  void frame(const Frame& frame) override {
    if (programs_ == 1) lengths.push_back(frame.duration);
  }
  /// The longest cadence repeats after five frames.
  [[nodiscard]] bool is_done() const override { return lengths.size() >= 8 || programs_ > 1; }

  std::uint64_t sample_rate = 0;
  std::vector<std::uint64_t> lengths;

 private:
  std::size_t programs_ = 0;
};

}  // namespace

std::optional<FrameRate> video_rate_of(FrameSource& source) {
  FrameLengths found;
  Log unheard;
  source.play(found, {unheard, Audio::unwanted});
  std::vector<std::uint64_t>& lengths = found.lengths;
  if (lengths.empty()) return std::nullopt;
  // A trim shortens the first and the last frame.
  if (lengths.size() > 2) {
    lengths = {lengths.begin() + 1, lengths.end() - 1};
  } else {
    lengths = {*std::max_element(lengths.begin(), lengths.end())};
  }
  for (const std::uint32_t nominal : {24U, 25U, 30U, 48U, 50U, 60U, 96U, 100U, 120U}) {
    for (const FrameRate rate : {FrameRate{nominal, 1}, FrameRate{1000 * nominal, 1001}}) {
      const std::uint64_t ticks = found.sample_rate * rate.denominator;
      const auto fits = [&](std::uint64_t length) {
        return length == ticks / rate.numerator ||
               length == (ticks + rate.numerator - 1) / rate.numerator;
      };
      if (std::all_of(lengths.begin(), lengths.end(), fits)) return rate;
    }
  }
  return std::nullopt;
}

}  // namespace mda
