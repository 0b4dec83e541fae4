// What a stream holds, gathered in bounded memory.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <vector>

#include "bits/arena.hpp"
#include "flow/timeline/path.hpp"
#include "mda/codec.hpp"
#include "model/complexity.hpp"
#include "model/continuity.hpp"
#include "support/text/json_writer.hpp"

namespace mda {

struct EntitySummary {
  Entity first;  ///< As it first appeared, without its members.
  std::string name;
  std::vector<const EntitySummary*> members;
  Interval seen;  ///< Samples from the programme's start.
  Motion motion;
  std::uint32_t depth = 0;
  bool moves = false;  ///< Or changes its size or gain.
  bool changes_direction = false;
};

struct ProgramSummary {
  std::string uri;
  std::uint32_t sample_rate = 0;
  std::uint64_t first_offset = 0;
  std::uint64_t samples = 0;
  std::uint64_t missing_samples = 0;
  std::uint64_t frames = 0;
  std::uint64_t slices = 0;
  std::uint16_t shortest_frame = UINT16_MAX;  ///< Not counting the last.
  std::uint16_t longest_frame = 0;
  std::uint16_t last_frame = 0;
  bool has_pcm24 = false;
  bool has_pcm32 = false;
  List<Extension> extensions;
  MeasuredComplexity complexity;
  std::vector<const EntitySummary*> entities;

  [[nodiscard]] double seconds(std::uint64_t count) const {
    return static_cast<double>(count) / sample_rate;
  }
};

struct ByteShares {
  std::uint64_t audio = 0;
  std::uint64_t headers = 0;  ///< Of frames and assets.
  std::uint64_t slices = 0;   ///< With their entities.
  std::uint64_t other = 0;    ///< Unknown packets, and bytes that were skipped.

  [[nodiscard]] std::uint64_t total() const { return audio + headers + slices + other; }
};

class Summary {
 public:
  void add(Decoder::Step step, const Decoder& decoder);
  void finish(std::uint64_t stream_size);
  /// In the programme last added; null if it was not kept.
  [[nodiscard]] const EntitySummary* find(std::uint32_t id) const;

  std::deque<ProgramSummary> programs;
  ByteShares bytes;
  bool is_complete = true;  ///< False if there were too many programmes or entities to keep.

 private:
  void add_frame(const Frame& frame);
  void add_entities(List<Entity> entities, std::vector<const EntitySummary*>& siblings,
                    Interval slice, std::uint32_t depth);
  void add_waiting_gap();
  void count_bytes(const Frame& frame, Bytes frame_bytes);

  Arena arena_;
  std::deque<EntitySummary> entities_;
  std::map<std::uint32_t, EntitySummary*> by_id_;
  Continuity continuity_;
  std::uint64_t waiting_gap_ = 0;
  bool is_full_ = false;  ///< No more programmes are kept.
};

struct Fact {
  std::string_view name;
  std::string text;
};

/// Its duration, frames, complexity, loudness and so on.
[[nodiscard]] std::vector<Fact> facts_about(const ProgramSummary& program);

/// "object", "bed 5.1", "HOA order 3" and so on.
[[nodiscard]] std::string type_in_words(const Entity& entity);
/// Where it is, what it carries and what may be done with it.
[[nodiscard]] std::string details_in_words(const EntitySummary& entity,
                                           const ProgramSummary& program);

/// For a terminal. A long entity tree is cut to fit a screen.
[[nodiscard]] std::string summary_text(const Summary& summary);
void write_summary(JsonWriter& json, const Summary& summary);
/// The key "bytes", for an open map.
void write_bytes(JsonWriter& json, const ByteShares& bytes);

}  // namespace mda
