// One channel of a programme as it is heard: its blocks on the file's clock, with all that the
// objects above it do. Rendering and conversion both start from here.
#pragma once

#include <string_view>

#include "formats/adm/document/selection.hpp"
#include "model/channels.hpp"
#include "render/ear/block_mixer.hpp"

namespace mda::adm {

/// It views the document, and belongs to one thread at a time.
class TimedChannel {
 public:
  /// A block's times, as the first whole sample at or after each.
  struct Samples {
    std::uint64_t start = 0;
    std::uint64_t target = 0;
    std::uint64_t end = 0;
  };

  TimedChannel(const Item& given, const Context& around, std::uint32_t sample_rate,
               const ear::ScreenEdges& reference_screen);

  [[nodiscard]] Type type() const { return item.channel->type; }
  [[nodiscard]] std::size_t size() const { return item.channel->blocks.size(); }
  [[nodiscard]] const Values& values(std::size_t block) const {
    return item.channel->blocks[block].values;
  }
  [[nodiscard]] const Details& details(std::size_t block) const {
    return item.channel->details[values(block).details];
  }
  [[nodiscard]] double gain(std::size_t block) const { return context.gain * values(block).gain; }

  [[nodiscard]] ear::BlockTimes times(std::size_t block) const;
  [[nodiscard]] Samples samples(std::size_t block) const {
    return block == latest_block_ ? latest_samples_ : work_out_samples(block);
  }
  /// From its first block to its last, within the span of its objects.
  [[nodiscard]] Interval span() const;
  /// The last block that starts at or before the sample; the first if none does.
  [[nodiscard]] std::size_t block_at(std::uint64_t sample) const {
    return latest_reach_.holds(sample) ? latest_block_ : find_block(sample);
  }

  /// The degrees by which the direction and the size of a polar object differ in two blocks.
  /// Infinite if anything else differs, or could make its gains leap.
  [[nodiscard]] double degrees_between(std::size_t first, std::size_t second) const;

  [[nodiscard]] ear::ObjectParameters object(std::size_t block) const;
  [[nodiscard]] ear::SpeakerParameters speaker(std::size_t block) const;
  /// The loudspeaker of a DirectSpeakers channel, by its label or else its position; or null.
  [[nodiscard]] const Channel* channel(std::size_t block) const;
  /// By its label or its low-pass. An object can be one too.
  [[nodiscard]] bool is_lfe() const;
  /// Where an LFE goes, before any gain.
  [[nodiscard]] ear::Gains lfe_shares(std::size_t block, ear::GainCalculator& ear) const;
  /// Not for HOA.
  [[nodiscard]] ear::SplitGains ear_gains(std::size_t block, ear::GainCalculator& ear) const;

  Item item;
  Context context;

 private:
  [[nodiscard]] ear::Place place(std::size_t block) const;
  [[nodiscard]] Samples work_out_samples(std::size_t block) const;
  [[nodiscard]] std::size_t find_block(std::uint64_t sample) const;

  double sample_rate_;
  ear::ScreenEdges screen_;
  std::string_view input_layout_;
  mutable std::size_t latest_block_ = SIZE_MAX;  ///< What block_at() gave last,
  mutable Interval latest_reach_{0, 0};          ///< and the samples for which it would again.
  mutable Samples latest_samples_;
};

/// The default screen if the programme has none, or one that cannot be used.
[[nodiscard]] ear::ScreenEdges reference_screen(const Programme* programme, Losses& report);

/// Refuses a selection that is empty.
void expect_something(const Document& document, const Contents& contents);

}  // namespace mda::adm
