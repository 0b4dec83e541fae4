#include "processing/ear/ear_renderer.hpp"

#include <deque>

#include "render/ear/decorrelation.hpp"
#include "render/ear/hoa_decoder.hpp"
#include "support/relay.hpp"

namespace mda::adm {
namespace {

class TimedChannelGains : public ear::TimedGains {
 public:
  /// `row` is that of the decoder, for an HOA channel.
  TimedChannelGains(const TimedChannel& timed, ear::GainCalculator& calculator,
                    int least_importance, const std::optional<ear::Gains>& row)
      : timed_(timed), calculator_(calculator), least_importance_(least_importance), row_(row) {
    track = timed.item.track.value_or(0);
    block_count = timed.size();
    begin = timed.span().begin;
    end = timed.span().end;
  }

  [[nodiscard]] ear::BlockTimes times(std::size_t block) const override {
    return timed_.times(block);
  }

  [[nodiscard]] ear::SplitGains gains(std::size_t block) const override {
    if (timed_.values(block).importance.value_or(10) < least_importance_) return {};
    if (!row_) return timed_.ear_gains(block, calculator_);
    ear::SplitGains scaled{*row_};
    const double factor =
        timed_.gain(block) * ear::to_n3d(timed_.item.normalization, timed_.item.acn);
    for (double& gain : scaled.direct) gain *= factor;
    return scaled;
  }

 private:
  TimedChannel timed_;
  ear::GainCalculator& calculator_;
  int least_importance_;
  std::optional<ear::Gains> row_;
};

struct BlockInHand {
  BlockInHand(std::size_t track_count, std::size_t speakers)
      : tracks(track_count), mix(speakers, false) {}

  std::uint64_t time = 0;  ///< Of the tracks.
  TrackBlock tracks;
  Mix mix;
};

}  // namespace

EarRenderer::EarRenderer(const Document& document, const Contents& contents,
                         std::uint32_t sample_rate, const Layout& layout,
                         const EarSettings& settings, Losses& report)
    : settings_(settings),
      sample_rate_(sample_rate),
      track_count_(document.track_count.value_or(0)),
      reference_screen_(reference_screen(contents.programme, report)),
      calculator_(layout, settings.screen),
      matrix_(sample_rate) {
  for (const Branch& branch : contents.branches) add(branch);
}

void EarRenderer::add(const Branch& branch) {
  if (branch.is_switch) return add(branch.children.front());
  if (branch.context.importance.value_or(10) < settings_.object_importance) return;
  for (const AllocatedPack& allocated : branch.packs) add(allocated, branch.context);
  for (const Branch& child : branch.children) add(child);
}

void EarRenderer::add(const AllocatedPack& allocated, const Context& context) {
  std::vector<Item> items = allocated.items;
  std::erase_if(items, [this](const Item& item) {
    return item.pack_importance.value_or(10) < settings_.pack_importance;
  });
  std::vector<int> acns;
  acns.reserve(items.size());
  for (const Item& item : items) acns.push_back(item.acn);
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!items[i].mix.empty()) items[i].track = track_count_ + matrix_.add(items[i].mix);
    if (!items[i].track) continue;
    const TimedChannel timed(items[i], context, sample_rate_, reference_screen_);
    const std::deque<Block>& blocks = items[i].channel->blocks;
    has_diffuse_ =
        has_diffuse_ || std::any_of(blocks.begin(), blocks.end(),
                                    [](const Block& block) { return block.values.diffuse > 0; });
    mixer_.add(std::make_unique<TimedChannelGains>(
        timed, calculator_, settings_.block_importance,
        timed.type() == Type::hoa ? std::optional(calculator_.hoa(acns, i)) : std::nullopt));
  }
}

void EarRenderer::add_mixes(const TrackBlock& tracks, TrackBlock& all) {
  const Lanes<float> lanes = all.start(tracks.bus.samples());
  matrix_.start_block(lanes.count);
  for (std::size_t track = 0; track < track_count_; ++track) {
    const std::span<const float> samples = tracks.bus.lane(track);
    std::copy(samples.begin(), samples.end(), lanes.channels[track]);
    if (matrix_.uses(track))
      std::copy(samples.begin(), samples.end(), matrix_.input(track).begin());
  }
  for (std::size_t mix = 0; mix < matrix_.size(); ++mix) {
    const std::span<const double> samples = matrix_.output(mix);
    std::transform(samples.begin(), samples.end(), lanes.channels[track_count_ + mix],
                   [](double sample) { return static_cast<float>(sample); });
  }
  lanes.find_sounds(lanes.count);
}

void EarRenderer::render(Interval range, const Read& read, const Write& write) {
  const std::span<const ear::Speaker> speakers = calculator_.speakers();
  std::optional<DiffuseFilter> filter;
  if (has_diffuse_) filter.emplace(std::vector(speakers.begin(), speakers.end()));
  std::optional<TrackBlock> with_mixes;
  if (matrix_.size() != 0) with_mixes.emplace(track_count_ + matrix_.size());
  // Blocks lie on one grid, so that part of a render has the same rounding as the whole.
  constexpr std::uint64_t block = DiffuseFilter::max_block;
  const std::size_t latency = filter ? ear::decorrelation_delay : 0;
  const std::uint64_t lead = std::min<std::uint64_t>(range.begin, block + matrix_.longest_delay());
  const std::uint64_t first = (range.begin - lead) / block * block;

  std::deque<BlockInHand> hands;
  const auto mix = [&](std::size_t slot) {
    BlockInHand& hand = hands[slot];
    if (with_mixes) add_mixes(hand.tracks, *with_mixes);
    const TrackBlock& tracks = with_mixes ? *with_mixes : hand.tracks;
    mixer_.mix(hand.time, tracks.bus, tracks.sounds, hand.mix);
    if (filter) filter->process(hand.mix);
  };
  const auto take_back = [&](std::size_t slot) {
    BlockInHand& hand = hands[slot];
    if (hand.time >= first + latency) write(hand.time - latency, hand.mix);
  };
  Relay relay(settings_.threads, mix, take_back);
  while (hands.size() < relay.slot_count()) hands.emplace_back(track_count_, speakers.size());
  const auto submit = [&](std::uint64_t time, std::size_t samples) {
    BlockInHand& hand = hands[relay.free_slot()];
    hand.time = time;
    read(time, hand.tracks.start(samples));
    relay.submit();
  };
  if (filter) submit(first, latency);
  for (std::uint64_t time = first; time < range.end; time += block)
    submit(time + latency, std::min(block, range.end - time));
  relay.finish();
}

}  // namespace mda::adm
