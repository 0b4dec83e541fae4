// Renders ADM as the EBU's renderer does (EBU Tech 3388, ITU-R BS.2127).
#pragma once

#include <functional>
#include <optional>

#include "formats/adm/document/matrix_mixer.hpp"
#include "formats/adm/document/timed_channel.hpp"
#include "processing/ear/diffuse_filter.hpp"
#include "processing/ear/track_block.hpp"

namespace mda::adm {

struct EarSettings {
  std::optional<ear::ScreenEdges> screen = ear::default_screen();
  /// 5.3: what is less important than these is not heard.
  int object_importance = 0;
  int pack_importance = 0;
  int block_importance = 0;
  /// With more than one, another thread mixes while the caller's reads and writes.
  unsigned threads = 1;
};

/// The document must outlive it.
class EarRenderer {
 public:
  /// Gets the time of the first sample, and all the tracks to fill.
  using Read = std::function<void(std::uint64_t, const Lanes<float>&)>;
  /// Gets the time of the first sample, and a lane for each physical loudspeaker in Mix::direct.
  using Write = std::function<void(std::uint64_t, Mix&)>;

  /// Throws std::invalid_argument if the layout is unusable.
  EarRenderer(const Document& document, const Contents& contents, std::uint32_t sample_rate,
              const Layout& layout, const EarSettings& settings, Losses& report);

  /// Call once. It reads in order, from a little before `range` to a little after it, so that what
  /// it writes has no latency. It may start to write before the range.
  void render(Interval range, const Read& read, const Write& write);

 private:
  void add(const Branch& branch);
  void add(const AllocatedPack& allocated, const Context& context);
  /// Copies the tracks to `all`, and puts the mixes after them.
  void add_mixes(const TrackBlock& tracks, TrackBlock& all);

  EarSettings settings_;
  std::uint32_t sample_rate_;
  std::size_t track_count_;
  ear::ScreenEdges reference_screen_;
  ear::GainCalculator calculator_;
  MatrixMixer matrix_;  ///< Its mixes are numbered after the tracks.
  ear::BlockMixer mixer_;
  bool has_diffuse_ = false;
};

}  // namespace mda::adm
