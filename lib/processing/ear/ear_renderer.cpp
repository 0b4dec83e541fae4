#include "processing/ear/ear_renderer.hpp"

#include "render/ear/decorrelation.hpp"
#include "render/ear/hoa_decoder.hpp"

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

void EarRenderer::add_mixes(const Bus& tracks, Bus& all) {
  all.start(tracks.samples());
  matrix_.start_block(tracks.samples());
  for (std::size_t track = 0; track < track_count_; ++track) {
    const std::span<const float> samples = tracks.lane(track);
    std::copy(samples.begin(), samples.end(), all.lane(track).begin());
    if (matrix_.uses(track))
      std::copy(samples.begin(), samples.end(), matrix_.input(track).begin());
  }
  for (std::size_t mix = 0; mix < matrix_.size(); ++mix) {
    const std::span<const double> samples = matrix_.output(mix);
    std::transform(samples.begin(), samples.end(), all.lane(track_count_ + mix).begin(),
                   [](double sample) { return static_cast<float>(sample); });
  }
}

void EarRenderer::render(Interval range, const Read& read, const Write& write) {
  const std::span<const ear::Speaker> speakers = calculator_.speakers();
  std::optional<DiffuseFilter> filter;
  if (has_diffuse_) filter.emplace(std::vector(speakers.begin(), speakers.end()));
  Bus tracks(track_count_, false);
  std::optional<Bus> with_mixes;
  if (matrix_.size() != 0) with_mixes.emplace(track_count_ + matrix_.size(), false);
  Mix mix(speakers.size(), false);
  const auto mix_block = [&](std::uint64_t time, std::size_t samples) {
    tracks.start(samples);
    read(time, tracks);
    if (with_mixes) add_mixes(tracks, *with_mixes);
    mixer_.mix(time, with_mixes ? *with_mixes : tracks, mix);
    if (filter) filter->process(mix);
  };
  // Blocks lie on one grid, so that part of a render has the same rounding as the whole.
  constexpr std::uint64_t block = DiffuseFilter::max_block;
  const std::size_t latency = filter ? ear::decorrelation_delay : 0;
  const std::uint64_t lead = std::min<std::uint64_t>(range.begin, block + matrix_.longest_delay());
  const std::uint64_t first = (range.begin - lead) / block * block;
  if (filter) mix_block(first, latency);
  for (std::uint64_t time = first; time < range.end; time += block) {
    mix_block(time + latency, std::min(block, range.end - time));
    write(time, mix);
  }
}

}  // namespace mda::adm
