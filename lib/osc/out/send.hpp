// OSC out: plays a programme to an outside renderer, as tracks of audio and messages about them.
//
//     input -> heard_entities -> TrackFollower -> Pacer -+-> vocabulary -> Transmitter -> UDP
//                                                        +-> WAV
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "formats/input.hpp"
#include "osc/out/vocabulary.hpp"
#include "osc/udp.hpp"
#include "support/output_file.hpp"

namespace mda::osc {

struct SendSettings {
  Endpoint receiver;
  Vocabulary vocabulary = Vocabulary::adm;
  OutputName output;
  std::optional<SampleFormat> samples;  ///< By default 24 bits, or 32 if the programme has them.
  std::optional<std::size_t> tracks;    ///< By default one for each object.
  std::vector<std::string> selections;  ///< Members of switches, by id or name.
  /// Takes a line that says what is on a track.
  std::function<void(const std::string&)> announce;
};

/// Takes as long as the programme lasts. Returns a line that says what was written and sent.
[[nodiscard]] std::string send_program(Input& input, const SendSettings& settings);

}  // namespace mda::osc
