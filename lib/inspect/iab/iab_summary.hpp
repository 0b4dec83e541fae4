// What an IAB file holds, in IAB's own terms, gathered in bounded memory.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "formats/iab/syntax/timing.hpp"
#include "inspect/summary.hpp"

namespace mda {

/// One form of a bed or of a remap. A bed whose channels change has several.
struct IabBed {
  std::uint32_t id = 0;
  std::optional<std::uint32_t> parent;
  bool is_remap = false;
  std::optional<std::uint8_t> use_case;
  std::vector<std::uint32_t> channels;
  std::string name;

  bool operator==(const IabBed&) const = default;
};

class IabSummary {
 public:
  struct SeenBed {
    IabBed bed;
    std::uint64_t frames = 0;
  };
  struct UserData {
    std::uint64_t count = 0;
    std::uint64_t bytes = 0;
  };

  /// A frame that can be played. `size` is that of all its bytes.
  void add(const iab::syntax::IAFrame& frame, std::uint64_t index, std::uint64_t size);

  [[nodiscard]] std::uint64_t lost_frames() const { return frames - whole_frames; }
  /// With those of lost frames.
  [[nodiscard]] std::uint64_t samples() const {
    return whole_samples + lost_frames() * timing.frame_size();
  }
  [[nodiscard]] double seconds() const {
    return static_cast<double>(samples()) / timing.sample_rate;
  }
  [[nodiscard]] double bit_rate() const {
    return 8 * static_cast<double>(bytes.total()) * timing.sample_rate /
           static_cast<double>(whole_samples);
  }
  /// The most that an IAFrame's payload may hold in a cinema. Nothing at a rate that cinemas lack.
  [[nodiscard]] std::optional<std::uint64_t> cinema_limit() const;

  std::string container;
  iab::Timing timing;
  unsigned bit_depth = 0;
  std::uint64_t frames = 0;
  std::uint64_t whole_frames = 0;
  std::uint64_t whole_samples = 0;
  bool has_pcm = false;
  bool has_dlc = false;
  std::size_t most_tracks = 0;
  std::uint32_t max_rendered = 0;
  ByteShares bytes;
  std::uint64_t largest_payload = 0;
  std::uint64_t largest_frame_index = 0;
  std::vector<SeenBed> beds;
  std::set<std::uint32_t> object_ids;
  std::size_t most_objects = 0;
  std::size_t most_objects_with_audio = 0;
  std::map<std::string_view, std::uint64_t> frames_by_feature;
  std::set<std::string> tools;
  std::map<std::string, UserData> user_data;  ///< By label.
  bool is_complete = true;                    ///< False if there was too much to keep.

 private:
  void add_bed(const iab::BedDefinition& bed, std::optional<std::uint32_t> parent);
  void add_object(const iab::ObjectDefinition& object);
  void add_pan(const iab::syntax::Pan& pan);
  void add_user_data(const iab::syntax::UserData& data);
  void keep(IabBed bed);
  [[nodiscard]] bool has_room(std::size_t kept, std::size_t most);
  void note_feature(std::string_view name, bool is_used = true);

  std::set<std::string_view> features_of_frame_;
};

/// "L", or "reserved-0x18".
[[nodiscard]] std::string iab_channel_name(std::uint32_t id);
/// "5.1", "always" or "reserved-0x07".
[[nodiscard]] std::string iab_use_case_name(std::uint8_t code);

[[nodiscard]] std::vector<Fact> facts_about(const IabSummary& summary);
[[nodiscard]] std::string summary_text(const IabSummary& summary);
/// Keys for an open map.
void write_summary_fields(JsonWriter& json, const IabSummary& summary);

}  // namespace mda
