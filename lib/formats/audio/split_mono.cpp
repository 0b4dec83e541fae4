#include "formats/audio/split_mono.hpp"

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "audio/channel_labels.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

/// One way to read a file's name.
struct LabelledFile {
  std::size_t index = 0;
  std::size_t rank = 0;  ///< Among the readings of its name.
  LabelledName name;
};

using LabelledFiles = std::vector<LabelledFile>;

/// The readings that differ only in their labels, and perhaps in their numbers.
std::vector<LabelledFiles> groups_of(const std::vector<std::string>& paths, bool ignores_digits) {
  std::map<std::string, LabelledFiles> by_rest;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    const std::filesystem::path path(paths[i]);
    std::size_t rank = 0;
    for (const LabelledName& name : labels_in(path.stem().string())) {
      std::string rest = lowered(name.before + "/" + name.after);
      if (ignores_digits) std::erase_if(rest, [](char c) { return c >= '0' && c <= '9'; });
      by_rest[(path.parent_path().lexically_normal() / "").string() + rest].push_back(
          {i, rank++, name});
    }
  }
  std::vector<LabelledFiles> groups;
  groups.reserve(by_rest.size());
  for (auto& group : by_rest) groups.push_back(std::move(group.second));
  std::stable_sort(groups.begin(), groups.end(), [](const auto& a, const auto& b) {
    return a.size() != b.size() ? a.size() > b.size() : a[0].rank < b[0].rank;
  });
  return groups;
}

}  // namespace

std::vector<SplitMonoSet> split_mono_sets(const std::vector<std::string>& paths) {
  std::vector<SplitMonoSet> sets;
  std::set<std::size_t> taken;
  // Some workstations number the files too: mix_01_L, mix_02_R.
  for (const bool ignores_digits : {false, true}) {
    for (const LabelledFiles& group : groups_of(paths, ignores_digits)) {
      const LabelledName& first = group[0].name;
      SplitMonoSet set{first.before.empty() ? first.after : first.before};
      std::vector<std::string> labels;
      for (const LabelledFile& file : group) {
        if (taken.contains(file.index)) continue;
        set.files.push_back(file.index);
        labels.push_back(file.name.label);
      }
      // A word that they all share is a part of their title.
      if (std::set(labels.begin(), labels.end()).size() < 2) continue;
      set.channels = channels_labelled(labels);
      taken.insert(set.files.begin(), set.files.end());
      sets.push_back(std::move(set));
    }
  }
  return sets;
}

}  // namespace mda
