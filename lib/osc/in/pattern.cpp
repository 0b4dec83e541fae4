#include "osc/in/pattern.hpp"

#include <fnmatch.h>

#include <algorithm>

#include "support/text/words.hpp"

namespace mda::osc {

Pattern::Pattern(std::string_view text)
    : is_wild_(text.find_first_of("*?[{") != std::string_view::npos) {
  constexpr std::size_t longest = 512;
  constexpr std::size_t most_alternatives = 128;
  if (text.size() > longest) return;
  std::vector<std::string> starts = {""};
  for (std::size_t open = text.find('{'); open != std::string_view::npos; open = text.find('{')) {
    const std::size_t close = text.find('}', open);
    if (close == std::string_view::npos) return;
    const std::vector<std::string_view> words = split(text.substr(open + 1, close - open - 1), ",");
    if (starts.size() * words.size() > most_alternatives) return;
    std::vector<std::string> longer;
    for (const std::string& start : starts) {
      for (const std::string_view word : words)
        longer.push_back(std::string(start).append(text.substr(0, open)).append(word));
    }
    starts = std::move(longer);
    text.remove_prefix(close + 1);
  }
  for (std::string& start : starts) alternatives_.push_back(std::move(start.append(text)));
}

bool Pattern::matches(const std::string& word) const {
  return std::any_of(alternatives_.begin(), alternatives_.end(), [&](const std::string& each) {
    return is_wild_ ? fnmatch(each.c_str(), word.c_str(), FNM_NOESCAPE) == 0 : each == word;
  });
}

}  // namespace mda::osc
