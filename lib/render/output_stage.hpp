// From a frame's Mix to the output channels. It has memory, so frames must come in order.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "render/bus.hpp"
#include "render/convolver.hpp"
#include "render/decorrelator.hpp"
#include "render/leveller.hpp"
#include "render/room.hpp"

namespace mda {

class OutputStage {
 public:
  OutputStage(const Room& room, const RenderSettings& settings,
              std::size_t block = Convolver::longest_block);

  [[nodiscard]] std::size_t channel_count() const { return channel_count_; }

  /// The result is in `mix` or in this stage, and lasts until either is next used. Mix::has_fine
  /// stays set only if Mix::fine still belongs to it. In a gap, `frame` has no slices.
  [[nodiscard]] const Bus& process(Mix& mix, const Frame& frame, const Listener& listener) noexcept;

  /// The same in steps: start(), after which the frame is not needed, and then advance() over the
  /// mix in order. The result is ready as far as it has advanced.
  void start(Mix& mix, const Frame& frame, const Listener& listener) noexcept;
  [[nodiscard]] const Bus& advance(Mix& mix, std::size_t first, std::size_t count) noexcept;
  /// The size of step that wastes no work.
  [[nodiscard]] std::size_t rest_of_block() const;

  void reset() noexcept;

  Leveller leveller;

 private:
  struct Output {
    std::size_t channel;
    float gain;
  };

  void add_diffuse(const Mix& mix, std::size_t first, std::size_t count);
  Convolver& convolver_for(std::uint32_t sample_rate);

  std::size_t channel_count_;
  std::vector<Decorrelator> decorrelators_;
  bool is_ringing_ = false;
  bool is_decorrelating_ = false;
  std::vector<Output> outputs_;  ///< For each lane.
  std::optional<Bus> routed_;    ///< Only if the lanes are not the channels as they are.
  std::map<std::uint32_t, Convolver> convolvers_;  ///< For a binaural layout, by sample rate.
  Convolver* convolver_ = nullptr;
  FindingFilter findings_;
};

}  // namespace mda
