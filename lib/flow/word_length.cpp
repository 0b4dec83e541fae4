#include "flow/word_length.hpp"

#include "audio/audio_source.hpp"
#include "bits/arena.hpp"

namespace mda {
namespace {

class Requantiser : public FrameFilter {
 public:
  Requantiser(FrameConsumer& consumer, Encoding encoding)
      : FrameFilter(consumer), encoding_(encoding) {}

  void frame(const Frame& given) override {
    arena_.reset();
    const std::span<Asset> assets = arena_.copy_array(given.assets);
    for (Asset& asset : assets) {
      if (asset.encoding == encoding_ || asset.encoding == Encoding::other) continue;
      const std::span<std::int32_t> samples = arena_.make_array<std::int32_t>(sample_count(asset));
      read_samples(asset, 0, samples);
      for (std::int32_t& sample : samples) sample = quantised(sample * 0x1p-31, encoding_);
      asset.encoding = encoding_;
      asset.samples = std::span<const std::int32_t>(samples);
    }
    Frame frame = given;
    frame.assets = assets;
    next.frame(frame);
  }

 private:
  Encoding encoding_;
  Arena arena_;
};

}  // namespace

SourcePointer with_encoding(SourcePointer source, Encoding encoding) {
  return filtered(std::move(source), Start::anywhere, [encoding](FrameConsumer& next, const Pass&) {
    return std::make_unique<Requantiser>(next, encoding);
  });
}

}  // namespace mda
