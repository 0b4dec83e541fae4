// Packets in, and changes to a LiveEncoder out. It has no socket, thread or clock of its own.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "flow/timeline/timeline.hpp"
#include "formats/spatdif/absorption.hpp"
#include "mda/live.hpp"
#include "osc/in/adm_osc.hpp"
#include "osc/in/audio_clock.hpp"
#include "osc/in/spatdif_osc.hpp"
#include "osc/in/strip_entity.hpp"

namespace mda::osc {

class Desk {
 public:
  /// `patch` is from patch_channels(), and must outlast the desk.
  Desk(const Timeline& patch, FrameRate frame_rate, Log& log);

  /// Gives the encoder the entities of the patch. False if it refused one.
  [[nodiscard]] bool begin(LiveEncoder& encoder) const;

  /// Returns the answers to its queries.
  [[nodiscard]] std::vector<Message> take(std::string_view packet, WallTime now);

  /// Call before the next samples are pushed. Whatever has come since the last call takes effect
  /// at their start, so no number of messages makes more than one change to an object in a step.
  void advance(std::size_t samples, WallTime now, LiveEncoder& encoder);
  /// Applies SpatDIF's air absorption to those samples.
  void absorb(std::span<std::int32_t* const> channels, std::size_t samples);

  [[nodiscard]] std::uint64_t message_count() const { return message_count_; }
  [[nodiscard]] Tally& tally() { return tally_; }

 private:
  void send(Strip& strip, Interval step, bool glides, LiveEncoder& encoder);

  const Timeline& patch_;
  Tally tally_;
  std::vector<Strip> strips_;
  AdmVocabulary adm_;
  SpatdifVocabulary spatdif_;
  EntityMaker maker_;
  std::vector<spatdif::Absorption> filters_;
  std::vector<std::optional<double>> cutoffs_;
  AudioClock clock_;
  std::size_t first_in_turn_ = 0;
  std::uint64_t message_count_ = 0;
};

}  // namespace mda::osc
