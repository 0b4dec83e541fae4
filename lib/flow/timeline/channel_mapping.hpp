// Decides what the channels of an audio file are, from what the user and the file say.
#pragma once

#include <optional>
#include <string>

#include "audio/audio_metadata.hpp"
#include "flow/timeline/beds.hpp"

namespace mda {

struct DescribedAudio {
  const AudioFormat& format;
  const AudioMetadata& metadata;
  std::string place;  ///< The file's name, for messages.
};

/// Uses, in this order: a list of channels that the user gave; iXML track names; the order that the
/// format states; a layout that the user named; the number of channels. It notes which it used, and
/// what it did not. `remedy` says how the user can name a layout.
[[nodiscard]] BedLayout map_bed(const DescribedAudio& audio, const std::optional<BedLayout>& named,
                                std::string_view remedy, Timeline& timeline);

/// For a file that describes its own Ambisonics. Its other channels are not included.
[[nodiscard]] Part described_hoa_part(const DescribedAudio& audio, std::size_t take,
                                      Timeline& timeline);

/// Notes any metadata about channels, for a file that was mapped without it.
void note_unused_metadata(const DescribedAudio& audio, Timeline& timeline);

/// "a 5.1 bed (L C R Ls Rs LFE)"
[[nodiscard]] std::string bed_in_words(const BedLayout& bed);

}  // namespace mda
