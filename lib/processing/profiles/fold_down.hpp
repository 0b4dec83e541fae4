// How much louder a sound becomes for having been rendered into a bed, on other layouts.
//
// A bed holds an object as copies in several channels. A smaller layout adds some of those
// channels, and headphones add them all, so the copies add in phase. A decoder cannot tell them
// from separate sounds, and lowering or decorrelating them would spoil the bed's own layout.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/channels.hpp"
#include "render/ambisonics.hpp"
#include "render/head_loudness.hpp"
#include "render/room.hpp"

namespace mda {

class FoldDown {
 public:
  explicit FoldDown(const StandardLayout& bed);

  /// Takes in the objects and HOA objects of an entity, as they are in one slice.
  void add(const Entity& folded);

  struct Rise {
    std::string place;  ///< Such as "in stereo".
    float decibels = 0;
  };
  /// On each layout, the most that anything has gained.
  [[nodiscard]] std::vector<Rise> rises() const;

 private:
  struct Target {
    std::string place;
    /// For each loudspeaker, the padded gains of the bed's channels. None for headphones.
    std::vector<std::vector<float>> downmix;
    float most = 1;  ///< A ratio of powers.
  };

  /// A signal's power on a target, by way of the bed and when it is rendered straight there.
  struct Powers {
    float folded = 0;
    float direct = 0;
  };

  [[nodiscard]] Powers powers_on(const Target& target, bool is_diffuse);
  void add_object(const Entity& entity, const Object& object);
  void add_hoa(const HoaObject& hoa);

  Room room_;
  HoaDecoders hoa_;
  HeadLoudness one_loudspeaker_;
  std::optional<HeadLoudness> headphones_;
  std::vector<Target> targets_;
  std::vector<float> gains_;  ///< In the bed, of the signal in hand.
  std::vector<float> scratch_;
};

}  // namespace mda
