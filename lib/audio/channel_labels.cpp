#include "audio/channel_labels.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "support/text/words.hpp"

namespace mda {
namespace {

constexpr std::string_view label_separators = " ._-()[]";

struct Spellings {
  std::string_view channel;
  std::string_view words;  ///< In small letters and without separators, with blanks between.
};

// Only the left of each pair is listed. Its partner has "r" or "right" in place of the side.
// clang-format off
constexpr Spellings spellings[] = {
    {"M+030", "left fl lf lt frontleft leftfront"},
    {"M+000", "center centre ctr fc cf frontcenter frontcentre"},
    {"LFE1", "sub sw subwoofer lowfrequency lowfrequencyeffects"},
    {"M+110", "lsur lsurround leftsurround surroundleft surl"},
    {"M+090", "sl lside leftside sideleft leftsidesurround leftsurroundside"},
    {"M+135", "bl lb lr rl lsr lbs lrear leftrear rearleft leftback backleft leftrearsurround "
              "leftsurroundrear leftbacksurround"},
    {"M+SC", "flc leftcenter leftcentre"},
    {"M+060", "wl leftwide wideleft"},
    {"M+180", "s bc cb backcenter backcentre rearcenter rearcentre centersurround centresurround"},
    {"U+045", "tfl lfh lh vhl topfrontleft lefttopfront leftfrontheight"},
    {"U+090", "ltm tsl tml topsideleft topmiddleleft lefttopmiddle lefttopside lefttopsurround"},
    {"U+135", "ltb tbl trl lrh topbackleft toprearleft lefttoprear lefttopback leftrearheight"},
    {"U+000", "tfc vhc"}, {"U+180", "tbc"}, {"T+000", "tc"},
};
// clang-format on

std::string squeezed(std::string_view label) {
  std::string word = lowered(label);
  std::erase_if(word, [](char c) { return label_separators.contains(c); });
  return word;
}

/// The same word for the right side.
std::string mirrored(std::string word) {
  if (const std::size_t left = word.find("left"); left != std::string::npos)
    return word.replace(left, 4, "right");
  word[word.find('l')] = 'r';
  return word;
}

/// The channel at the other side; null for one in the middle.
const Channel* right_twin_of(std::string_view left) {
  std::string name(left);
  std::replace(name.begin(), name.end(), '+', '-');
  return name != left ? channel_called(name) : nullptr;
}

void rename_pair(std::vector<const Channel*>& channels, std::string_view from,
                 std::string_view to) {
  std::replace(channels.begin(), channels.end(), channel_called(from), channel_called(to));
  std::replace(channels.begin(), channels.end(), right_twin_of(from), right_twin_of(to));
}

}  // namespace

const Channel* channel_labelled(std::string_view label) {
  if (const Channel* channel = channel_called(trimmed(label))) return channel;
  const std::string word = squeezed(label);
  if (const Channel* channel = channel_called(word)) return channel;
  for (const Spellings& row : spellings) {
    const Channel* left = channel_called(row.channel);
    const Channel* right = right_twin_of(row.channel);
    for (const std::string_view known : split(row.words)) {
      if (word == known) return left;
      if (right != nullptr && word == mirrored(std::string(known))) return right;
    }
  }
  return nullptr;
}

std::vector<const Channel*> channels_labelled(std::span<const std::string> labels) {
  const auto has_word = [labels](std::string_view word) {
    return std::any_of(labels.begin(), labels.end(),
                       [word](const std::string& label) { return squeezed(label) == word; });
  };
  std::vector<const Channel*> channels;
  for (const std::string& label : labels) {
    // Pro Tools once called the LFE "Lf", which elsewhere is left front.
    const bool is_old_lfe = squeezed(label) == "lf" && !has_word("rf");
    channels.push_back(is_old_lfe ? channel_called("LFE") : channel_labelled(label));
  }
  const auto has = [&channels](std::string_view name) {
    return std::ranges::contains(channels, channel_called(name));
  };
  const bool has_surrounds = has("Ls") || has("Rs");
  const bool has_sides = has("Lss") || has("Rss");
  const bool has_rears = has("Lrs") || has("Rrs");
  if (has_surrounds && has_sides != has_rears) {
    rename_pair(channels, "M+110", has_sides ? "M+135" : "M+090");
  } else if (!has_sides || !has_rears) {
    // A lone pair of surrounds is that of 5.1, whose heights are nearer the front and the
    // surrounds.
    rename_pair(channels, "M+090", "M+110");
    rename_pair(channels, "M+135", "M+110");
    if (!has("U+030")) rename_pair(channels, "U+045", "U+030");
    if (!has("U+110")) rename_pair(channels, "U+135", "U+110");
  }
  const std::set<const Channel*> distinct(channels.begin(), channels.end());
  if (distinct.contains(nullptr) || distinct.size() != channels.size()) return {};
  return channels;
}

std::vector<LabelledName> labels_in(std::string_view name) {
  constexpr std::size_t most_words = 4;
  struct Word {
    std::size_t begin;
    std::size_t end;
  };
  std::vector<Word> words;
  for (std::size_t at = name.find_first_not_of(label_separators); at < name.size();
       at = name.find_first_not_of(label_separators, words.back().end))
    words.push_back({at, std::min(name.find_first_of(label_separators, at), name.size())});

  std::multimap<std::pair<int, std::size_t>, LabelledName> by_rank;
  for (std::size_t first = 0; first < words.size(); ++first) {
    for (std::size_t last = first; last < std::min(first + most_words, words.size()); ++last) {
      const std::size_t begin = words[first].begin;
      const std::string_view label = name.substr(begin, words[last].end - begin);
      // "Take B L" is not the back left.
      const bool is_spelled_out = last != first && words[first].end - begin == 1 &&
                                  words[last].end - words[last].begin == 1;
      if (is_spelled_out || channel_labelled(label) == nullptr) continue;
      const int place = last + 1 == words.size() ? 0 : (first == 0 ? 1 : 2);
      by_rank.emplace(std::pair{place, most_words - (last - first)},
                      LabelledName{std::string(name.substr(0, begin)), std::string(label),
                                   std::string(name.substr(words[last].end))});
    }
  }
  std::vector<LabelledName> found;
  found.reserve(by_rank.size());
  for (auto& ranked : by_rank) found.push_back(std::move(ranked.second));
  return found;
}

}  // namespace mda
