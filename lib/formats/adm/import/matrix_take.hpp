// MDA has no matrix of loudspeaker channels, so a conversion stores what comes out of one.
#pragma once

#include "flow/timeline/timeline.hpp"
#include "formats/adm/document/matrix_mixer.hpp"

namespace mda::adm {

/// The factor by which a mix is stored quieter so that it cannot clip. MDA's gains hold it exactly.
[[nodiscard]] double headroom_for(const std::vector<MatrixTerm>& mix);

/// A take with a channel for each mix, which are made from the channels of `tracks`.
[[nodiscard]] Take matrix_take(const Take& tracks, const MatrixMixer& mixer,
                               const std::string& file);

}  // namespace mda::adm
