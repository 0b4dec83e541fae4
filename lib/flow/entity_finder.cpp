#include "flow/entity_finder.hpp"

#include <algorithm>

#include "support/error.hpp"
#include "support/text/words.hpp"

namespace mda {

EntityFinder::EntityFinder(std::string flag, std::vector<std::string> words, bool in_switches)
    : flag_(std::move(flag)), words_(std::move(words)), in_switches_(in_switches) {
  for (const std::string& word : words_) ids_.push_back(parse_unsigned(word));
}

void EntityFinder::search(const Frame& frame) {
  if (words_.empty()) return;
  for (const Slice& slice : frame.slices) search(slice.entities, !in_switches_);
}

void EntityFinder::search(List<Entity> entities, bool counts) {
  constexpr std::size_t most_matches = 64;
  constexpr std::size_t most_listed = 12;
  for (const Entity& entity : entities) {
    search(members_of(entity), counts || std::holds_alternative<Switch>(entity.body));
    if (!counts) continue;
    const std::string_view name = name_of(entity);
    if (!name.empty() && seen_.size() < most_listed)
      seen_.insert(fmt::format("{} ({})", shown(name), entity.id));
    for (std::size_t i = 0; i < words_.size(); ++i) {
      if (ids_[i] != entity.id && (name.empty() || !equal_ignoring_case(name, words_[i]))) continue;
      has_matched_[i] = true;
      const auto is_same = [&](const Match& match) {
        return match.request == i && match.id == entity.id;
      };
      if (std::any_of(matches_.begin(), matches_.end(), is_same)) continue;
      if (matches_.size() == most_matches) {
        bad_usage(fmt::format("{} {}: no more than {} entities can be chosen in one programme",
                              flag_, shown(words_[i]), most_matches));
      }
      matches_.push_back({i, entity.id});
    }
  }
}

std::vector<std::uint32_t> EntityFinder::ids_by_request() const {
  std::vector<std::uint32_t> ids;
  for (std::size_t request = 0; request < words_.size(); ++request) {
    for (const Match& match : matches_) {
      if (match.request == request) ids.push_back(match.id);
    }
  }
  return ids;
}

std::optional<std::string> EntityFinder::describe_missing() const {
  for (std::size_t i = 0; i < words_.size(); ++i) {
    if (has_matched_[i]) continue;
    std::string advice;
    for (const std::string& name : seen_) advice += (advice.empty() ? "; there are " : ", ") + name;
    return fmt::format("{} {}: no {} has that id or name{}", flag_, shown(words_[i]),
                       in_switches_ ? "member of a switch" : "entity",
                       advice.empty() ? "; mdadump lists them" : advice);
  }
  return std::nullopt;
}

}  // namespace mda
