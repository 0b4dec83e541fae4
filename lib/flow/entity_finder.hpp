#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "mda/model.hpp"

namespace mda {

/// Finds the entities that a user has named by id or by name, as frames go by.
class EntityFinder {
 public:
  struct Match {
    std::size_t request;  ///< The index of the word that it answers to.
    std::uint32_t id;
  };

  /// `flag` is the option that the words came from. With `in_switches`, only what is in a switch
  /// counts.
  EntityFinder(std::string flag, std::vector<std::string> words, bool in_switches);

  void search(const Frame& frame);
  /// In another programme, the same ids are other things.
  void forget_matches() { matches_.clear(); }
  [[nodiscard]] const std::vector<Match>& matches() const { return matches_; }
  /// In the order of the requests, in which to select them, since the last choice wins.
  [[nodiscard]] std::vector<std::uint32_t> ids_by_request() const;
  /// A message, if a word has matched nothing.
  [[nodiscard]] std::optional<std::string> describe_missing() const;

 private:
  void search(List<Entity> entities, bool counts);

  std::string flag_;
  std::vector<std::string> words_;
  std::vector<std::optional<std::uint64_t>> ids_;
  bool in_switches_;
  std::vector<Match> matches_;
  std::vector<bool> has_matched_ = std::vector<bool>(words_.size());
  std::set<std::string> seen_;  ///< For the message.
};

}  // namespace mda
