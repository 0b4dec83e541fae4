#include "formats/stream/external_assets.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "formats/audio/audio_source.hpp"
#include "formats/text/words.hpp"
#include "model/edit.hpp"

namespace mda {
namespace {

/// An offset and a duration have 16 bits each, so a fragment can reach no further.
constexpr std::size_t reachable_samples = 2 * UINT16_MAX;
constexpr std::size_t max_loaded = 256;

std::string file_name_in(std::string_view uri) {
  std::string name;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    const std::optional<std::string> escaped =
        uri[i] == '%' && i + 2 < uri.size() ? from_hex(uri.substr(i + 1, 2)) : std::nullopt;
    name += escaped ? *escaped : std::string(1, uri[i]);
    i += escaped ? 2 : 0;
  }
  return name.substr(name.find_last_of(std::string_view("/\\:\0", 4)) + 1);
}

}  // namespace

ExternalAssets::ExternalAssets(std::string folder, Log& log)
    : folder_(std::move(folder)), log_(log) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(folder_, ignored))
    bad_usage("--assets: " + shown(folder_) + " is not a folder");
}

const std::vector<std::int32_t>* ExternalAssets::samples_of(std::string_view uri,
                                                            std::uint32_t sample_rate) {
  const std::string path = folder_ + "/" + file_name_in(uri);
  if (const auto known = loaded_.find(path); known != loaded_.end()) return &known->second;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return nullptr;
  const InputFile file(path);
  if (AudioFile(file).format().channels != 1) refuse(file.name(), "an external asset must be mono");
  std::vector<std::int32_t>& samples = loaded_[path];
  samples.resize(reachable_samples);
  std::int32_t* const channel = samples.data();
  open_audio(file, 0, {sample_rate, Encoding::pcm32}, log_)->read({&channel, 1}, samples.size());
  return &samples;
}

Frame ExternalAssets::resolve(const Frame& frame) {
  arena_.reset();
  if (loaded_.size() > max_loaded) loaded_.clear();
  assets_.assign(frame.assets.begin(), frame.assets.end());
  std::set<std::uint16_t> taken;
  for (const Asset& asset : assets_) taken.insert(asset.id);
  std::map<const void*, std::uint16_t> ids;
  std::uint16_t next_id = 0;

  const auto bring_in = [&](Entity& entity) {
    Source* source = editable_source(entity);
    const auto* samples = source != nullptr && source->external_uri
                              ? samples_of(*source->external_uri, frame.sample_rate)
                              : nullptr;
    if (samples == nullptr || taken.size() > UINT16_MAX) return;
    if (!ids.contains(samples)) {
      while (!taken.insert(next_id).second) ++next_id;
      assets_.push_back({ids[samples] = next_id, Encoding::pcm32, std::span(*samples)});
    }
    source->asset = ids[samples];
    source->external_uri.reset();
  };
  const std::span<Slice> slices = arena_.copy_array(frame.slices);
  for (Slice& slice : slices) slice.entities = edited(slice.entities, arena_, bring_in);
  Frame resolved = frame;
  resolved.assets = assets_;
  resolved.slices = slices;
  return resolved;
}

}  // namespace mda
