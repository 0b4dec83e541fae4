// What the exporters share: one programme followed through time, entity by entity.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "bits/arena.hpp"
#include "formats/io/output_file.hpp"
#include "formats/timeline/frames.hpp"
#include "formats/timeline/timeline.hpp"
#include "model/asset_index.hpp"

namespace mda {

/// Counts what a conversion cannot carry, so that each kind of loss is named once.
class ConversionReport {
 public:
  /// `what` completes "N × ...", as in "zone exclusion was dropped".
  void add(const std::string& what, std::uint64_t count = 1) { counts_[what] += count; }
  [[nodiscard]] const std::map<std::string, std::uint64_t>& counts() const { return counts_; }
  void write_to(Log& log, const std::string& file) const;

 private:
  std::map<std::string, std::uint64_t> counts_;
};

class Exporter : public FrameConsumer {
 public:
  void frame(const Frame& frame) final;
  void gap(std::uint64_t samples) final;
  void packet(const UnknownPacket& packet) final;

  /// Completes the output. Returns a few words on what was written.
  std::string finish();

 protected:
  /// An entity in one place in the tree. If it moves to another parent, that is another strand.
  struct Strand {
    std::size_t index = 0;
    std::uint32_t id = 0;
    std::size_t type = 0;  ///< As Entity::body.index().
    std::string name;
    Strand* parent = nullptr;
    std::size_t rank = 0;  ///< Its place in a switch.
    std::vector<Strand*> members;
    Interval seen;  ///< From its first slice to the end of its latest.
    bool is_fragment = false;
    bool has_pcm32 = false;

    [[nodiscard]] bool is_in_switch() const;
  };

  Exporter(std::string output_name, Log& log) : output_name_(std::move(output_name)), log_(log) {}

  /// Called for each entity of each slice, parents first, before `strand.seen` takes in the slice.
  /// `samples` are a fragment's, with full scale at 2³¹.
  virtual void follow(Strand& strand, const Entity& entity, Interval slice,
                      std::span<const std::int32_t> samples) = 0;
  virtual void end_frame() {}
  /// Must call approve() just before it commits the output.
  virtual std::string write_rest() = 0;
  void approve();

  /// "007-dialogue.wav": made from the id and the plain letters of the name, never a path.
  [[nodiscard]] static std::string file_name_for(const Strand& strand);
  [[nodiscard]] std::uint64_t now() const { return now_; }

  std::deque<Strand> strands;
  std::vector<Strand*> top_level;
  Frame first_frame;                       ///< Its header only.
  std::vector<std::uint16_t> frame_sizes;  ///< Gaps count as frames.
  ConversionReport report;

 private:
  void follow_all(List<Entity> entities, Strand* parent, Interval slice);
  Strand& strand_of(const Entity& entity, Strand* parent, std::size_t rank, Interval slice);

  std::string output_name_;
  Log& log_;
  Arena arena_;
  AssetIndex assets_;
  std::map<std::tuple<Strand*, std::uint32_t, std::size_t, std::size_t>, Strand*> by_place_;
  std::vector<std::int32_t> samples_;
  std::uint64_t now_ = 0;
  bool has_frame_ = false;
};

}  // namespace mda
