#include "formats/audio/split_mono.hpp"

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>

#include "audio/channel_labels.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

struct LabelledFile {
  std::size_t index = 0;
  std::string folder;
  LabelledName name;
};

using LabelledFiles = std::vector<LabelledFile>;

/// Moves those that share a key with another into sets, and returns the rest.
template <class Key>
LabelledFiles gather(const LabelledFiles& files, const Key& key_of,
                     std::vector<SplitMonoSet>& sets) {
  std::map<std::string, LabelledFiles> by_key;
  for (const LabelledFile& file : files) by_key[key_of(file)].push_back(file);
  LabelledFiles rest;
  for (const auto& [key, group] : by_key) {
    SplitMonoSet set{group[0].name.base};
    std::vector<std::string> labels;
    for (const LabelledFile& file : group) {
      set.files.push_back(file.index);
      labels.push_back(file.name.label);
    }
    set.channels = channels_labelled(labels);
    if (group.size() == 1) {
      rest.push_back(group[0]);
    } else {
      sets.push_back(std::move(set));
    }
  }
  return rest;
}

}  // namespace

std::vector<SplitMonoSet> split_mono_sets(const std::vector<std::string>& paths) {
  LabelledFiles files;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    const std::filesystem::path path(paths[i]);
    if (const std::optional<LabelledName> name = split_label(path.stem().string()))
      files.push_back({i, path.parent_path().lexically_normal(), *name});
  }
  const auto by_name = [](const LabelledFile& file) {
    return file.folder + "/" + lowered(file.name.base);
  };
  // Some workstations number the files too: mix_01_L, mix_02_R.
  const auto without_digits = [&by_name](LabelledFile file) {
    std::erase_if(file.name.base, [](char c) { return c >= '0' && c <= '9'; });
    return by_name(file);
  };
  std::vector<SplitMonoSet> sets;
  gather(gather(files, by_name, sets), without_digits, sets);
  return sets;
}

}  // namespace mda
