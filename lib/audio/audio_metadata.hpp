// What an audio file says about its channels and its time, beyond what libsndfile tells.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/input_file.hpp"

namespace mda {

struct AmbisonicsMetadata {
  std::string_view evidence;       ///< As in "by ...".
  std::string_view normalization;  ///< A URI.
  std::size_t channels = 0;        ///< So many come first. Any others are not Ambisonics.
  /// If there is one: a row for each ACN, and a column for each of those channels.
  std::vector<float> matrix;
  bool has_stereo = false;  ///< The two other channels are left and right.
};

struct AudioMetadata {
  std::vector<std::string> track_names;  ///< From iXML: none, or one for each channel.
  std::optional<AmbisonicsMetadata> ambisonics;
  std::vector<std::string> unused;  ///< Sentences about metadata that could not be used.
};

/// Refuses Ambisonics whose description is damaged. Other damage only makes metadata unused.
[[nodiscard]] AudioMetadata read_audio_metadata(const InputFile& file, std::size_t channels);

/// In seconds. Workstations write a time before zero as a huge number.
inline constexpr double latest_time_reference = 100 * 3600;

/// The time of a Broadcast Wave file's first sample, in samples since midnight (EBU Tech 3285).
/// It is 0 if there is none.
[[nodiscard]] std::uint64_t time_reference_of(const InputFile& file);

/// Opus of mapping family 3 holds a mixture of the Ambisonic channels, which libsndfile cannot undo
/// (RFC 8486, 3.2). This decodes such a file to a temporary one, and otherwise gives nothing.
[[nodiscard]] std::optional<InputFile> demixed_opus(const InputFile& file);

}  // namespace mda
