#include "flow/timeline/beds.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "audio/channel_labels.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

BedLayout standard_bed(const StandardLayout& layout) {
  const ChannelList channels = layout.channels();
  return {{channels.begin(), channels.end()}, &layout};
}

/// WAV's names are loose: a lone pair of surrounds, back or side, is that of 5.1.
const Channel* channel_of_bit(std::uint32_t bit, std::uint32_t mask) {
  constexpr std::string_view with_two_pairs[] = {"L",   "R",     "C",   "LFE", "Lrs",   "Rrs",
                                                 "Lc",  "Rc",    "Cs",  "Lss", "Rss",   "T+000",
                                                 "Ltf", "U+000", "Rtf", "Ltr", "U+180", "Rtr"};
  constexpr std::string_view with_one_pair[] = {
      "L",  "R",  "C",     "LFE",   "Ls",    "Rs",    "Lc",    "Rc",    "Cs",
      "Ls", "Rs", "T+000", "U+030", "U+000", "U-030", "U+110", "U+180", "U-110"};
  const bool has_two_pairs = (mask & 0x30) != 0 && (mask & 0x600) != 0;
  return channel_called((has_two_pairs ? with_two_pairs : with_one_pair)[std::countr_zero(bit)]);
}

Part fragment_part(const Entity& entity, Track track, const Timeline& timeline) {
  return {.entity = entity, .start = timeline.takes[track.take].start, .track = track};
}

}  // namespace

BedLayout bed_of(std::vector<const Channel*> channels) {
  for (const StandardLayout& layout : standard_layouts()) {
    const ChannelList standard = layout.channels();
    if (std::is_permutation(standard.begin(), standard.end(), channels.begin(), channels.end()))
      return {std::move(channels), &layout};
  }
  return {std::move(channels)};
}

BedLayout bed_called(std::string_view name, const std::string& place, Failure failure) {
  if (const StandardLayout* layout = layout_called(trimmed(name))) {
    BedLayout bed = standard_bed(*layout);
    bed.fixes_order = layout->name.contains('+');
    return bed;
  }
  const std::vector<std::string_view> words = split(name, ", ");
  const auto is_label = [](std::string_view word) { return channel_labelled(word) != nullptr; };
  if (std::none_of(words.begin(), words.end(), is_label)) {
    std::vector<std::string_view> names;
    for (const StandardLayout& layout : standard_layouts()) names.push_back(layout.name);
    throw FileError(failure,
                    fmt::format("{}: unknown layout {}{} (or list distinct channels, as in "
                                "\"L C R Ls Rs LFE\")",
                                place, shown(name), suggestion(name, names)));
  }
  std::vector<const Channel*> channels;
  for (const std::string_view word : words) {
    const Channel* channel = channel_labelled(word);
    const bool is_repeated = std::ranges::contains(channels, channel);
    if (channel == nullptr || is_repeated) {
      throw FileError(
          failure,
          fmt::format("{}: unknown layout {}: {} {}", place, shown(name), shown(word),
                      is_repeated ? "names a channel that is already in the list"
                                  : "is not a known channel; mdadec --list-layouts shows them"));
    }
    channels.push_back(channel);
  }
  // Our own names are exact. Other programs' names, such as BL and SL, depend on their company.
  const auto is_ours = [](std::string_view word) { return channel_called(word) != nullptr; };
  if (!std::all_of(words.begin(), words.end(), is_ours)) {
    const std::vector<const Channel*> together =
        channels_labelled(std::vector<std::string>(words.begin(), words.end()));
    if (!together.empty()) channels = together;
  }
  BedLayout bed = bed_of(channels);
  bed.fixes_order = true;
  return bed;
}

std::optional<BedLayout> stated_bed(const AudioFormat& format) {
  const std::uint32_t mask =
      std::accumulate(format.speakers.begin(), format.speakers.end(), 0U, std::bit_or{});
  if (format.speakers.size() != format.channels ||
      std::popcount(mask) != std::ssize(format.speakers))
    return std::nullopt;
  for (const StandardLayout& layout : standard_layouts()) {
    if (layout.wav_mask == mask && std::is_sorted(format.speakers.begin(), format.speakers.end()))
      return standard_bed(layout);
  }
  std::vector<const Channel*> channels;
  channels.reserve(format.channels);
  for (const std::uint32_t bit : format.speakers) channels.push_back(channel_of_bit(bit, mask));
  return bed_of(channels);
}

BedLayout bed_for(const AudioFormat& format, const std::string& file, std::string_view remedy) {
  if (std::ranges::contains(format.speakers, 0U))
    refuse(file, fmt::format("the file states a layout that is not known; give {}", remedy));
  const std::uint32_t mask =
      std::accumulate(format.speakers.begin(), format.speakers.end(), 0U, std::bit_or{});
  if (mask == 0) {
    for (const std::string_view usual : {"mono", "stereo", "5.1", "7.1"}) {
      if (layout_called(usual)->channels().size() == format.channels)
        return standard_bed(*layout_called(usual));
    }
    refuse(file,
           fmt::format(
               "the file has {} channels and no channel mask, so its layout is unknown; give {}",
               format.channels, remedy));
  }
  if (const std::optional<BedLayout> stated = stated_bed(format)) return *stated;
  refuse(file, fmt::format("the file has {} channels but its channel mask, {:#x}, names {}, so "
                           "its layout is ambiguous; give {}",
                           format.channels, mask, std::popcount(mask), remedy));
}

Part bed_part(const BedLayout& layout, std::size_t take, Timeline& timeline) {
  Part bed{bed_group(layout.standard, *timeline.arena)};
  for (std::size_t i = 0; i < layout.channels.size(); ++i) {
    bed.members.push_back(
        fragment_part(bed_channel(*layout.channels[i], *timeline.arena), {take, i}, timeline));
  }
  // A renderer knows two LFEs apart only by their order.
  const auto lfe = [&](std::string_view name) {
    return std::find(layout.channels.begin(), layout.channels.end(), channel_called(name)) -
           layout.channels.begin();
  };
  if (lfe("LFE2") < lfe("LFE1") && lfe("LFE1") < std::ssize(bed.members))
    std::swap(bed.members[lfe("LFE1")], bed.members[lfe("LFE2")]);
  if (layout.standard == nullptr && std::max(lfe("LFE1"), lfe("LFE2")) < std::ssize(bed.members))
    bed.entity = bed_group_with_two_lfes(*timeline.arena);
  return bed;
}

std::int8_t hoa_order_of(int acn) {
  return static_cast<std::int8_t>(std::sqrt(acn));
}

std::vector<std::int16_t> usual_hoa_channels(std::size_t count, std::string_view normalization) {
  std::vector<std::int16_t> numbers;
  if (normalization != uri::fuma) {
    const auto side = static_cast<std::size_t>(std::sqrt(static_cast<double>(count)));
    numbers.resize(side * side == count ? count : 0);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
  }
  // The .amb format tells its mixed orders apart by their number of channels.
  constexpr std::string_view by_acn = "WYZXVTRSUQOMKLNP";
  for (const std::string_view letters :
       {"W", "WXY", "WXYZ", "WXYUV", "WXYZUV", "WXYUVPQ", "WXYZUVPQ", "WXYZRSTUV", "WXYZRSTUVPQ",
        "WXYZRSTUVKLMNOPQ"}) {
    if (letters.size() != count) continue;
    for (const char letter : letters)
      numbers.push_back(static_cast<std::int16_t>(by_acn.find(letter)));
  }
  return numbers;
}

std::vector<std::int16_t> full_hoa_set(std::size_t count, std::string_view normalization,
                                       const std::string& place) {
  std::vector<std::int16_t> numbers = usual_hoa_channels(count, normalization);
  if (!numbers.empty()) return numbers;
  refuse(place,
         fmt::format("{} are no full set of Ambisonics (4, 9, 16 and so on; for FuMa, at most 16)",
                     counted(count, "channel")));
}

Part hoa_part(const std::vector<std::int16_t>& numbers, std::string_view normalization,
              std::size_t take, const Timeline& timeline) {
  Part hoa{{0, HoaObject{hoa_order_of(*std::max_element(numbers.begin(), numbers.end()))}}};
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    hoa.members.push_back(
        fragment_part({0, HoaChannel{{}, numbers[i], normalization}}, {take, i}, timeline));
  }
  return hoa;
}

}  // namespace mda
