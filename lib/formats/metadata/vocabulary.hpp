// The short words that scenes and dumps use for the standard's URIs and types.
#pragma once

#include <array>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "mda/model.hpp"

namespace mda {

struct Word {
  std::string_view word;
  std::string_view uri;
};

/// For writing, the first word for a URI is the one used.
using Vocabulary = std::span<const Word>;

inline constexpr Word content_words[] = {{"dialog", uri::dialog},
                                         {"dialogue", uri::dialog},
                                         {"effects", uri::effects},
                                         {"music", uri::music}};
inline constexpr Word unit_words[] = {
    {"LUFS", uri::lufs}, {"LKFS", uri::lkfs}, {"dBTP", uri::dbtp}, {"LU", uri::lu}};
inline constexpr Word normalization_words[] = {{"SN3D", uri::sn3d},
                                               {"N3D", uri::n3d},
                                               {"FuMa", uri::fuma},
                                               {"SN2D", uri::sn2d},
                                               {"N2D", uri::n2d}};
inline constexpr Word group_words[] = {{"bed", uri::bed}};
[[nodiscard]] Vocabulary channel_words();
[[nodiscard]] Vocabulary layout_words();

/// The URI itself if there is no word for exactly it.
[[nodiscard]] std::string_view word_for(std::string_view uri, Vocabulary vocabulary);

/// In the order of Entity::body.
inline constexpr std::array<std::string_view, 6> entity_type_words = {
    "object", "lfe", "group", "switch", "hoa", "hoaChannel"};
[[nodiscard]] Entity entity_of_type(std::size_t index);

}  // namespace mda
