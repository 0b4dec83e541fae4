/// @file
/// Loudspeaker layouts (5.2). A Layout is a plain value that owns its contents, so making or
/// copying one allocates. To read one from a file, see formats.hpp.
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
  std::uint32_t sample_rate = 48000;  ///< The rate of both responses, in hertz.
  std::vector<float> left;            ///< The impulse response at the left ear.
  std::vector<float> right;           ///< The impulse response at the right ear.
};

/// A loudspeaker of a Layout. A physical one has an output channel. A virtual one fills a hole for
/// the panner, and passes its signal on to others.
struct Loudspeaker {
  /// A share of a virtual loudspeaker's signal.
  struct Feed {
    std::size_t loudspeaker = 0;  ///< The one that gets it, by its index in Layout::loudspeakers.
    float gain = 0;               ///< A linear factor.
  };

  std::string name;  ///< What messages call it.
  /// What channel exceptions call it. One standard name stands for all of that channel's names.
  std::string uri;
  Degrees azimuth;                     ///< From -360 to 360, positive to the right.
  Degrees elevation;                   ///< From -90 to 90, positive upwards.
  bool is_lfe = false;                 ///< Whether it plays each Lfe.
  std::optional<std::size_t> channel;  ///< Its output, from 0. A virtual loudspeaker has none.
  float gain = 1;                      ///< A linear factor on its output.
  std::vector<Feed> feeds;             ///< Where a virtual one goes. Feeds may not form a loop.
  /// In a binaural layout, each physical loudspeaker has one for each sample rate.
  std::vector<HeadResponse> head_responses;
};

/// What a renderer plays to: a room, a sound field or headphones. It is checked when a renderer or
/// a player is made from it.
struct Layout {
  /// What the output channels are.
  enum class Kind : std::uint8_t {
    loudspeakers,  ///< Each channel drives a loudspeaker.
    ambisonics,    ///< The "loudspeakers" are the channels of AmbiX: ACN, SN3D.
    binaural,      ///< The loudspeakers are heard through their head responses, on two channels.
  };

  std::string name;        ///< What messages call it.
  std::string soundfield;  ///< The URI by which exceptions, beds and loudness profiles name it.
  /// At least one must be physical. Virtual ones are listed too, even in a built-in layout, so for
  /// the number of outputs ask Renderer::channel_count().
  std::vector<Loudspeaker> loudspeakers;
  /// The triangles to pan over, as indices into `loudspeakers`. With none, they are computed
  /// (5.2.4).
  std::vector<std::array<std::size_t, 3>> patches;
  std::size_t min_channels = 0;    ///< The fewest outputs. Any that no loudspeaker has are silent.
  bool smoothing = true;           ///< False overrules RenderSettings::smoothing.
  bool decorrelation = true;       ///< If false, diffuse objects play as coherent ones.
  Kind kind = Kind::loudspeakers;  ///< What the output channels are.
};

/// Makes the layout called "stereo", "5.1", "7.1.4", "4+5+0", "ambix3" and so on, in any letter
/// case. It returns nothing for an unknown name, and for "binaural", which needs binaural_layout().
[[nodiscard]] MDA_API std::optional<Layout> built_in_layout(std::string_view name);
/// One name for each layout that built_in_layout() makes. docs/layouts.md gives their channels.
[[nodiscard]] MDA_API std::vector<std::string> built_in_layout_names();

}  // namespace mda
