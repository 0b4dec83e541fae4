#include "formats/mda/external_assets.hpp"

#include <filesystem>
#include <map>
#include <set>

#include "audio/audio_source.hpp"
#include "flow/external_audio.hpp"
#include "model/edit.hpp"

namespace mda {
namespace {

std::string file_name_in(std::string_view uri) {
  const std::string name = percent_decoded(uri);
  return name.substr(name.find_last_of("/\\:") + 1);
}

class AssetResolver : public FrameFilter {
 public:
  AssetResolver(FrameConsumer& consumer, std::string folder, Log& log)
      : FrameFilter(consumer), folder_(std::move(folder)), log_(log) {}

  void start_program(std::size_t /*index*/, const Frame& /*first*/) override {
    open_.clear();
    last_places_.clear();
  }

  void frame(const Frame& frame) override {
    arena_.reset();
    sample_rate_ = frame.sample_rate;
    runs_.clear();
    const std::span<Slice> slices = arena_.copy_array(frame.slices);
    std::set<std::uint16_t> taken;
    for (const Asset& asset : frame.assets) taken.insert(asset.id);
    next_id_ = 0;
    std::uint16_t start = 0;
    for (Slice& slice : slices) {
      slice.entities = edited(slice.entities, arena_, [&](Entity& entity) {
        const Source* source = source_of(entity);
        if (source != nullptr && source->external_uri)
          bring_in(entity, start, slice.duration, taken);
      });
      start = static_cast<std::uint16_t>(start + slice.duration);
    }

    std::vector<Asset> assets(frame.assets.begin(), frame.assets.end());
    std::map<FileSample, std::unique_ptr<AudioSource>> still_open;
    for (const auto& [key, run] : runs_)
      assets.push_back({run.asset, Encoding::pcm32, read(key.first, run.samples, still_open)});
    open_ = std::move(still_open);
    Frame resolved = frame;
    resolved.assets = assets;
    resolved.slices = slices;
    next.frame(resolved);
  }

 private:
  /// A file and a sample of it.
  using FileSample = std::pair<std::string, std::uint64_t>;

  /// A stretch of a file that plays straight through, which becomes one asset.
  struct Run {
    std::uint16_t asset = 0;
    Interval samples;
  };

  void bring_in(Entity& entity, std::uint16_t start, std::uint16_t duration,
                const std::set<std::uint16_t>& taken) {
    Source& source = *editable_source(entity);
    const ExternalPosition position = external_position(source);
    const std::string path = folder_ + "/" + file_name_in(position.uri);
    // Slices of one run agree on where in the file the frame would start.
    const FileSample key{path, position.sample - start};
    if (!runs_.contains(key)) {
      std::error_code ignored;
      if (!std::filesystem::is_regular_file(path, ignored)) return;
      while (next_id_ <= UINT16_MAX && taken.contains(static_cast<std::uint16_t>(next_id_)))
        ++next_id_;
      if (next_id_ > UINT16_MAX) refuse("--assets", "a frame has no asset ids to spare");
      runs_[key] = {static_cast<std::uint16_t>(next_id_++), {position.sample, 0}};
    }
    warn_of_replay(entity.id, {path, position.sample});
    Run& run = runs_[key];
    run.samples.end = position.sample + duration;
    source.asset = run.asset;
    source.offset = static_cast<std::uint16_t>(position.sample - run.samples.begin);
    source.external_uri.reset();
  }

  void warn_of_replay(std::uint32_t id, const FileSample& place) {
    if (last_places_[id] == place) {
      log_.warn(printable(place.first) +
                ": the stream plays the same samples of this again and again; if release 0.1 made "
                "it from a scene, encode that scene again");
    }
    last_places_[id] = place;
  }

  /// A file stays open for as long as each frame goes on from where the last one stopped.
  std::span<const std::int32_t> read(
      const std::string& path, Interval part,
      std::map<FileSample, std::unique_ptr<AudioSource>>& still_open) {
    std::unique_ptr<AudioSource> source = std::move(open_[{path, part.begin}]);
    if (source == nullptr) {
      const InputFile file(path);
      if (AudioFile(file).format().channels != 1)
        refuse(file.name(), "an external asset must be mono");
      source = open_audio(file, part.begin, {sample_rate_, Encoding::pcm32}, log_);
    }
    const std::span<std::int32_t> samples = arena_.make_array<std::int32_t>(part.length());
    std::int32_t* const channel = samples.data();
    if (read_zeroed(*source, {&channel, 1}, samples.size()) < samples.size())
      log_.warn(printable(path) + ": the stream plays past the end of this, which is silence");
    still_open[{path, part.end}] = std::move(source);
    return samples;
  }

  std::string folder_;
  Log& log_;
  std::map<FileSample, std::unique_ptr<AudioSource>> open_;
  std::map<std::uint32_t, FileSample> last_places_;
  // The frame in hand.
  Arena arena_;
  std::uint32_t sample_rate_ = 0;
  std::map<FileSample, Run> runs_;
  std::uint32_t next_id_ = 0;
};

}  // namespace

SourcePointer with_external_assets(SourcePointer source, const std::string& folder) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(folder, ignored))
    bad_usage("--assets: " + shown(folder) + " is not a folder");
  return filtered(std::move(source), Start::anywhere,
                  [folder](FrameConsumer& next, const Pass& pass) {
                    return std::make_unique<AssetResolver>(next, folder, pass.log);
                  });
}

}  // namespace mda
