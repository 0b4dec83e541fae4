#include "formats/adm/export/shared_audio.hpp"

namespace mda::adm {

void SharedAudio::follow(std::size_t history, std::uint64_t time, const Source& source) {
  if (time != time_) first_players_.clear();
  time_ = time;
  std::size_t first = history;
  if (!source.external_uri) {
    const Samples samples{source.asset, source.offset.value_or(0)};
    first = first_players_.try_emplace(samples, history).first->second;
  }
  if (history >= owners_.size()) owners_.resize(history + 1);
  std::optional<std::size_t>& owner = owners_[history];
  owner = owner.value_or(first) == first ? first : history;
}

std::optional<std::size_t> SharedAudio::owner_of(std::size_t history) const {
  const std::size_t owner = owners_.at(history).value_or(history);
  return owner < history ? std::optional(owner) : std::nullopt;
}

}  // namespace mda::adm
