// Ready-made compression curves (7.4.4.1), shaped like the familiar profiles of those names and
// centred on -23 LUFS. The standard gives no values, so these are our own.
#pragma once

#include <string_view>

#include "mda/extensions.hpp"
#include "model/text.hpp"

namespace mda {

namespace drc_points {
inline constexpr DrcPoint film_light[] = {
    {{-45}, {-39}}, {{-33}, {-33}}, {{-13}, {-13}}, {{-3}, {-8}}, {{-1}, {-8}}};
inline constexpr DrcPoint film_standard[] = {{{-47}, {-41}}, {{-35}, {-29}}, {{-23}, {-23}},
                                             {{-18}, {-18}}, {{-8}, {-13}},  {{-1}, {-12}}};
inline constexpr DrcPoint music_light[] = {
    {{-55}, {-44}}, {{-33}, {-33}}, {{-13}, {-13}}, {{-1}, {-7}}};
inline constexpr DrcPoint music_standard[] = {
    {{-47}, {-35}}, {{-23}, {-23}}, {{-18}, {-18}}, {{-8}, {-13}}, {{-1}, {-12}}};
inline constexpr DrcPoint speech[] = {
    {{-42}, {-27}}, {{-23}, {-23}}, {{-18}, {-18}}, {{-8}, {-13}}, {{-1}, {-12}}};
inline constexpr DrcPoint night[] = {
    {{-50}, {-36}}, {{-35}, {-28}}, {{-23}, {-23}}, {{-10}, {-20}}, {{-1}, {-18}}};
}  // namespace drc_points

inline constexpr DrcProfile ready_made_drc_profiles[] = {
    {"urn:x-mdatools:drc:film-light", DrcCurve{uri::lufs, drc_points::film_light}},
    {"urn:x-mdatools:drc:film-standard", DrcCurve{uri::lufs, drc_points::film_standard}},
    {"urn:x-mdatools:drc:music-light", DrcCurve{uri::lufs, drc_points::music_light}},
    {"urn:x-mdatools:drc:music-standard", DrcCurve{uri::lufs, drc_points::music_standard}},
    {"urn:x-mdatools:drc:speech", DrcCurve{uri::lufs, drc_points::speech}},
    {"urn:x-mdatools:drc:night", DrcCurve{uri::lufs, drc_points::night}},
};

/// The last word of a URI, by which people name a profile or a unit.
[[nodiscard]] constexpr std::string_view last_word_of(std::string_view uri) {
  return uri.substr(uri.find_last_of(":/#") + 1);
}

/// The ready-made profile that a URI ends in, or null. "FilmLight" and "film_light" count too.
[[nodiscard]] inline const DrcProfile* ready_made_profile_for(std::string_view uri) noexcept {
  const std::string_view word = last_word_of(uri);
  for (const DrcProfile& profile : ready_made_drc_profiles) {
    const std::string_view name = last_word_of(profile.uri);
    const std::size_t dash = name.find('-');
    if (equal_ignoring_case(word, name)) return &profile;
    if (dash == std::string_view::npos || word.size() <= dash) continue;
    const std::string_view rest = word.substr(word[dash] == '_' ? dash + 1 : dash);
    if (equal_ignoring_case(word.substr(0, dash), name.substr(0, dash)) &&
        equal_ignoring_case(rest, name.substr(dash + 1)))
      return &profile;
  }
  return nullptr;
}

}  // namespace mda
