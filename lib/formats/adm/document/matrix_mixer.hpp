// Makes the audio of the channels that come out of a Matrix, for a render or a conversion.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "formats/adm/document/selection.hpp"

namespace mda::adm {

class MatrixMixer {
 public:
  explicit MatrixMixer(std::uint32_t sample_rate) : sample_rate_(sample_rate) {}

  /// Returns the index of the new mix. Only before the first start_block().
  std::size_t add(const std::vector<MatrixTerm>& terms, double gain = 1);

  [[nodiscard]] std::size_t size() const { return mixes_.size(); }
  /// To start in mid-file, first pass it this many earlier samples.
  [[nodiscard]] std::size_t longest_delay() const { return longest_delay_; }
  [[nodiscard]] bool uses(std::size_t track) const { return inputs_.contains(track); }

  /// Moves on to the next samples. Then fill the input() of each track that it uses.
  void start_block(std::size_t samples);
  [[nodiscard]] std::span<double> input(std::size_t track);
  /// It lasts until the next call.
  [[nodiscard]] std::span<const double> output(std::size_t mix);

 private:
  struct Tap {
    std::size_t track = 0;
    double gain = 1;
    std::size_t delay = 0;
  };

  double sample_rate_;
  std::vector<std::vector<Tap>> mixes_;
  std::size_t longest_delay_ = 0;
  /// By track: the longest_delay() samples before the block, and then the block.
  std::map<std::size_t, std::vector<double>> inputs_;
  std::vector<double> output_;
};

}  // namespace mda::adm
