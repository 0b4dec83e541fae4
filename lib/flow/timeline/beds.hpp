// Multichannel audio as parts of a timeline: beds and HOA objects.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "flow/timeline/timeline.hpp"
#include "model/beds.hpp"
#include "model/channels.hpp"

namespace mda {

struct BedLayout {
  std::vector<const Channel*> channels;  ///< In the order of the audio.
  const StandardLayout* standard = nullptr;
  bool fixes_order = false;  ///< The user listed its channels, or gave a name of BS.2051.
};

/// With the standard layout that has just these channels, if there is one.
[[nodiscard]] BedLayout bed_of(std::vector<const Channel*> channels);
/// A layout's name, or channel names with commas or blanks between. Throws FileError at `place`.
[[nodiscard]] BedLayout bed_called(std::string_view name, const std::string& place,
                                   Failure failure);
/// Nothing unless the format names a different, known loudspeaker for each channel.
[[nodiscard]] std::optional<BedLayout> stated_bed(const AudioFormat& format);
/// From the channel mask, else the usual layout for that many channels. `remedy` says how the
/// user can name one.
[[nodiscard]] BedLayout bed_for(const AudioFormat& format, const std::string& file,
                                std::string_view remedy);

[[nodiscard]] Part bed_part(const BedLayout& layout, std::size_t take, Timeline& timeline);

/// The ACN of each channel of a file: in ACN order, or for FuMa in the order W X Y Z R S T U V and
/// so on. Empty if no set of components has that many channels.
[[nodiscard]] std::vector<std::int16_t> usual_hoa_channels(std::size_t count,
                                                           std::string_view normalization);
/// The same, but it refuses at `place` if there is no such set.
[[nodiscard]] std::vector<std::int16_t> full_hoa_set(std::size_t count,
                                                     std::string_view normalization,
                                                     const std::string& place);
[[nodiscard]] std::int8_t hoa_order_of(int acn);
[[nodiscard]] Part hoa_part(const std::vector<std::int16_t>& numbers,
                            std::string_view normalization, std::size_t take,
                            const Timeline& timeline);

}  // namespace mda
