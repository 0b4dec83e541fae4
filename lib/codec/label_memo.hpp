// What the validator needs to know of a label's text. A stream repeats a few labels many thousands
// of times, so the latest answers are kept.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "model/channels.hpp"
#include "model/text.hpp"

namespace mda {

struct LabelFacts {
  std::uint64_t hash = 0;  ///< By uri_hash().
  bool is_uri = false;
  bool is_lfe = false;
};

class LabelMemo {
 public:
  [[nodiscard]] LabelFacts facts_of(std::string_view text) noexcept {
    if (text.size() < sizeof(Tail) || text.size() > longest) return work_out(text);
    std::array<Entry, 2>& pair = entries_[index_of(text)];
    for (const Entry& entry : pair) {
      if (std::string_view(entry.text.data(), entry.size) == text) return entry.facts;
    }
    pair[1] = pair[0];
    pair[0].size = text.copy(pair[0].text.data(), longest);
    pair[0].facts = work_out(text);
    return pair[0].facts;
  }

 private:
  static constexpr std::size_t longest = 72;
  static constexpr int index_bits = 6;
  /// Labels of one family differ near their ends.
  using Tail = std::array<std::uint64_t, 3>;

  struct Entry {
    std::size_t size = 0;
    std::array<char, longest> text{};
    LabelFacts facts;
  };

  static LabelFacts work_out(std::string_view text) noexcept {
    return {uri_hash(text), is_uri(text), is_lfe_uri(text)};
  }

  static std::size_t index_of(std::string_view text) noexcept {
    Tail tail{};
    std::memcpy(tail.data(), text.data() + text.size() - sizeof(Tail), sizeof(Tail));
    std::uint64_t mixed = 0;
    for (const std::uint64_t word : tail) mixed = (mixed ^ mixed >> 32 ^ word) * 0x9E3779B97F4A7C15;
    return mixed >> (64 - index_bits);
  }

  std::array<std::array<Entry, 2>, std::size_t{1} << index_bits> entries_{};
};

}  // namespace mda
