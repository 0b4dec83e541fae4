// Loudspeaker layouts (5.2). A Layout is a plain value that owns its contents.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mda/basics.hpp"
#include "mda/export.h"

namespace mda {

/// What reaches each ear from one direction.
struct HeadResponse {
  std::uint32_t sample_rate = 48000;
  std::vector<float> left;
  std::vector<float> right;
};

struct Loudspeaker {
  /// A share of a virtual loudspeaker's signal, and the index of the loudspeaker that gets it.
  struct Feed {
    std::size_t loudspeaker = 0;
    float gain = 0;
  };

  std::string name;
  /// What channel exceptions call it. One standard name stands for all of that channel's names.
  std::string uri;
  Degrees azimuth;  ///< Positive to the right.
  Degrees elevation;
  bool is_lfe = false;
  std::optional<std::size_t> channel;  ///< The output, from 0. A virtual loudspeaker has none.
  float gain = 1;                      ///< Applied to its output.
  std::vector<Feed> feeds;             ///< For a virtual loudspeaker.
  std::vector<HeadResponse> head_responses;  ///< In a binaural layout: one for each sample rate.
};

struct Layout {
  enum class Kind : std::uint8_t {
    loudspeakers,
    ambisonics,  ///< The "loudspeakers" are the channels of AmbiX: ACN, SN3D.
    binaural,    ///< The loudspeakers are heard through their head responses, on two channels.
  };

  std::string name;
  std::string soundfield;  ///< What the targets of exceptions call it.
  std::vector<Loudspeaker> loudspeakers;
  /// Triplets of indices into `loudspeakers`. With none, they are computed (5.2.4).
  std::vector<std::array<std::size_t, 3>> patches;
  std::size_t min_channels = 0;  ///< For a room with outputs, left silent, after the last one used.
  bool smoothing = true;
  bool decorrelation = true;
  Kind kind = Kind::loudspeakers;
};

/// "stereo", "5.1", "7.1.4", "4+5+0", "ambix3" and so on, in any letter case.
[[nodiscard]] MDA_API std::optional<Layout> built_in_layout(std::string_view name);
[[nodiscard]] MDA_API std::vector<std::string> built_in_layout_names();

}  // namespace mda
