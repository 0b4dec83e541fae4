// An ADM document (ITU-R BS.2076), reduced to what rendering and conversion need. References are
// kept as written, and are followed only when a programme uses them.
#pragma once

#include <cstdint>
#include <deque>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "flow/clock.hpp"
#include "model/channels.hpp"
#include "render/ear/screen.hpp"
#include "support/log.hpp"

namespace mda::adm {

inline constexpr double unending = std::numeric_limits<double>::infinity();

/// The values are those of typeLabel.
enum class Type : std::uint8_t { unknown, direct_speakers, matrix, objects, hoa, binaural };
inline constexpr std::string_view type_names[] = {"unknown", "DirectSpeakers", "Matrix", "Objects",
                                                  "HOA",     "Binaural"};

struct Ref {
  std::string id;
  int line = 0;  ///< 0 if it is not from the XML.
};

struct Element {
  std::string id;
  std::string name;
  int line = 0;
  bool is_common = false;  ///< From BS.2094, and not from the file.
};

/// A programme, a content or an object, with what it tells a listener.
struct Described : Element {
  std::string language;
  std::vector<std::string> labels;
};

/// What few blocks have, or what stays the same from block to block.
struct Details {
  std::optional<double> lock_distance;
  ear::Divergence divergence;
  bool screen_ref = false;
  ear::EdgeLock edge_lock;
  std::vector<ear::Zone> zones;
  std::vector<std::string> labels;
  std::array<std::optional<double>, 3> min;
  std::array<std::optional<double>, 3> max;
  std::optional<int> order;
  std::optional<int> degree;
  std::string normalization;
  /// Aperture and divergence, which our exporter adds where ADM's sizes cannot give them back.
  std::optional<std::pair<float, float>> mda_extent;

  bool operator==(const Details&) const = default;
};

struct Values {
  std::array<float, 3> position{0, 0, 1};
  float width = 0;
  float height = 0;
  float depth = 0;
  float gain = 1;
  float diffuse = 0;
  std::uint32_t details = 0;  ///< In ChannelFormat::details.
  std::optional<std::uint8_t> importance;
  bool is_cartesian = false;

  bool operator==(const Values&) const = default;
};

/// A film has millions, so it is kept to 64 bytes. Times are seconds from the object's start, and
/// have been mended: blocks are in order and do not overlap. The values ramp from those of the
/// block before until `target`.
struct Block {
  double start = 0;
  double target = 0;
  double end = unending;
  Values values;
};

/// One input of a Matrix channel.
struct Coefficient {
  Ref input;
  double gain = 1;
  double delay = 0;  ///< Milliseconds.
  double phase = 0;  ///< Degrees.
  bool is_variable = false;
};

struct ChannelFormat : Element {
  Type type = Type::unknown;
  std::optional<double> low_pass;
  std::optional<double> high_pass;
  std::deque<Block> blocks;
  std::deque<Details> details;
  std::vector<Coefficient> coefficients;  ///< For Matrix.
  std::optional<Ref> output;              ///< Likewise: the channel that it plays as.

  /// Tech 3388, 6.3.
  [[nodiscard]] bool is_low_passed() const {
    return low_pass.value_or(unending) <= 200 && !high_pass;
  }
};

struct PackFormat : Element {
  Type type = Type::unknown;
  std::vector<Ref> channels;
  std::vector<Ref> packs;
  std::optional<int> importance;
  std::string normalization;
  // For Matrix.
  std::optional<Ref> input;
  std::optional<Ref> output;
  std::vector<Ref> encoders;
  std::vector<Ref> decoders;
};

struct StreamFormat : Element {
  bool is_pcm = true;
  std::optional<Ref> channel;
};

struct TrackFormat : Element {
  std::optional<Ref> stream;
};

struct TrackUid : Element {
  std::optional<Ref> format;  ///< A track format or a channel format.
  std::optional<Ref> pack;
  std::optional<std::size_t> track;  ///< From 0, by the chna chunk.
};

struct Interaction {
  struct Range {
    std::optional<double> min;
    std::optional<double> max;
  };
  Range gain;  ///< Decibels.
  Range azimuth;
  Range elevation;
  bool has_decibels = false;  ///< A gain with no unit was negative, so it is not an amplitude.
  bool has_more = false;      ///< On and off, distance, or Cartesian ranges.
};

struct PositionOffset {
  ear::Coordinates polar{};
  ear::Coordinates room{};
};

/// The values of an object, or those that an alternativeValueSet puts in their place.
struct ValueSet {
  std::optional<double> gain;
  std::optional<bool> is_muted;
  std::optional<PositionOffset> offset;
  std::optional<Interaction> interaction;
};

struct AudioObject : Described {
  std::optional<double> start;
  std::optional<double> duration;
  std::optional<int> importance;
  std::optional<int> dialogue;
  ValueSet values;
  std::map<std::string, ValueSet> alternatives;  ///< By key_of().
  std::vector<Ref> packs;
  std::vector<Ref> uids;
  std::vector<Ref> objects;
  std::vector<Ref> complements;
};

struct Content : Described {
  std::vector<Ref> objects;
  std::vector<Ref> value_sets;
  std::string_view kind;  ///< uri::dialog, uri::music, uri::effects or nothing.
  bool has_loudness = false;
};

struct ProgrammeLoudness {
  std::optional<float> integrated;
  std::optional<float> dialogue;
  std::optional<float> range;
  std::optional<float> true_peak;
  bool has_maxima = false;
};

struct Programme : Described {
  double start = 0;
  std::vector<Ref> contents;
  std::vector<Ref> value_sets;
  std::optional<ProgrammeLoudness> loudness;
  ear::Screen screen;
};

/// In capitals, and with APR_ for APG_.
[[nodiscard]] std::string key_of(std::string_view id);

struct Document {
  template <class T>
  using Table = std::map<std::string, T>;  ///< By key_of().

  std::string file;      ///< For messages.
  std::string xml_name;  ///< The same, for the text that lines are counted in.
  std::string version;
  Table<Programme> programmes;
  Table<Content> contents;
  Table<AudioObject> objects;
  Table<PackFormat> packs;
  Table<ChannelFormat> channels;
  Table<StreamFormat> streams;
  Table<TrackFormat> track_formats;
  Table<TrackUid> uids;
  std::optional<std::size_t> track_count;  ///< Nothing for XML with no audio.
  Losses repairs;

  /// Names the file, the line if there is one, and the element.
  [[noreturn]] void refuse(const Element& element, int line, std::string_view cause) const;

  template <class T>
  [[nodiscard]] const T& follow(const Table<T>& table, const Ref& ref, const Element& from) const {
    const auto found = table.find(key_of(ref.id));
    if (found == table.end())
      refuse(from, ref.line, "it refers to " + shown(ref.id) + ", which is not defined");
    return found->second;
  }
};

/// Seconds from "hh:mm:ss.fffff" or "hh:mm:ss.1S48000", or from either without its first fields.
[[nodiscard]] std::optional<double> parse_adm_time(std::string_view text);

/// The loudspeaker that a speakerLabel names, in BS.2051's words or in Dolby's; or null.
[[nodiscard]] const Channel* channel_with_label(std::string_view label);

}  // namespace mda::adm
