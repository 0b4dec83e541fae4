#include "flow/timeline/channel_mapping.hpp"

#include <algorithm>
#include <cmath>

#include "audio/channel_labels.hpp"

namespace mda {
namespace {

/// Empty unless every track's name has a channel's label in it.
std::vector<const Channel*> channels_of_tracks(const std::vector<std::string>& names) {
  std::vector<std::string> labels;
  for (const std::string& name : names) {
    const std::vector<LabelledName> found = labels_in(name);
    if (found.empty()) return {};
    labels.push_back(found[0].label);
  }
  return channels_labelled(labels);
}

std::string listed(const std::vector<std::string>& names) {
  constexpr std::size_t most = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), most); ++i)
    text += (i == 0 ? "" : ", ") + shown(names[i]);
  return names.size() > most ? text + " and more" : text;
}

bool has_same_channels(const BedLayout& a, const BedLayout& b) {
  return std::is_permutation(a.channels.begin(), a.channels.end(), b.channels.begin(),
                             b.channels.end());
}

void note_unused_names(const DescribedAudio& audio, Timeline& timeline) {
  if (audio.metadata.track_names.empty()) return;
  timeline.note(fmt::format("{}: its iXML track names, {}, were not used", audio.place,
                            listed(audio.metadata.track_names)));
}

/// Names that make no bed, as those of 5.1 with its downmix, can still show that the order is
/// wrong.
void warn_of_contrary_names(const DescribedAudio& audio, const BedLayout& bed, Timeline& timeline) {
  const std::vector<std::string>& names = audio.metadata.track_names;
  for (std::size_t i = 0; i < std::min(names.size(), bed.channels.size()); ++i) {
    const Channel* named = channel_labelled(names[i]);
    const bool is_certain = named != nullptr && (named->is_lfe() || named == channel_called("C"));
    if (!is_certain || named == bed.channels[i]) continue;
    return timeline.warn(fmt::format(
        "{}: track {} is called {}, but plays as {}; list the channels with --layout, or pick "
        "them in a scene",
        audio.place, i + 1, shown(names[i]), short_name_of(*bed.channels[i])));
  }
}

void note_unused_mask(const DescribedAudio& audio, Timeline& timeline) {
  constexpr std::uint32_t centre = 0x4;
  const std::vector<std::uint32_t>& speakers = audio.format.speakers;
  if (speakers.empty() || (audio.format.channels == 1 && speakers == std::vector{centre})) return;
  const std::optional<BedLayout> stated = stated_bed(audio.format);
  timeline.note(fmt::format("{}: the layout that it states{} was not used", audio.place,
                            stated ? ", " + bed_in_words(*stated) + "," : ""));
}

void note_unreadable(const DescribedAudio& audio, Timeline& timeline) {
  for (const std::string& sentence : audio.metadata.unused)
    timeline.note(audio.place + ": " + sentence);
}

}  // namespace

std::string bed_in_words(const BedLayout& bed) {
  std::string channels;
  for (const Channel* channel : bed.channels)
    channels.append(channels.empty() ? "" : " ").append(short_name_of(*channel));
  return fmt::format("a {}bed ({})",
                     bed.standard != nullptr ? std::string(bed.standard->name) + " " : "",
                     channels);
}

BedLayout map_bed(const DescribedAudio& audio, const std::optional<BedLayout>& named,
                  std::string_view remedy, Timeline& timeline) {
  const std::optional<BedLayout> stated = stated_bed(audio.format);
  const BedLayout by_names = bed_of(channels_of_tracks(audio.metadata.track_names));
  // "5.1" says which channels there are, and leaves their order to a file that knows better.
  const auto may_decide = [&named](const BedLayout& own) {
    return !named || (!named->fixes_order && has_same_channels(*named, own));
  };

  BedLayout bed;
  std::string_view evidence;
  if (!by_names.channels.empty() && may_decide(by_names)) {
    bed = by_names;
    evidence = "by its iXML track names";
  } else if (stated && may_decide(*stated)) {
    bed = *stated;
    evidence = "by the layout that it states";
  } else if (named) {
    bed = *named;
    evidence = "as asked";
  } else {
    bed = bed_for(audio.format, audio.place, remedy);
    evidence = "guessed from the number of channels";
  }
  if (named && !named->fixes_order) bed.standard = named->standard;

  timeline.note(fmt::format("{}: {}, {}", audio.place, bed_in_words(bed), evidence));
  if (by_names.channels != bed.channels) note_unused_names(audio, timeline);
  if (!named || !named->fixes_order) warn_of_contrary_names(audio, bed, timeline);
  if (!stated || stated->channels != bed.channels) note_unused_mask(audio, timeline);
  if (audio.metadata.ambisonics) {
    timeline.warn(fmt::format("{}: this is Ambisonics, by {}, and was taken as a bed", audio.place,
                              audio.metadata.ambisonics->evidence));
  }
  note_unreadable(audio, timeline);
  return bed;
}

Part described_hoa_part(const DescribedAudio& audio, std::size_t take, Timeline& timeline) {
  const AmbisonicsMetadata& described = audio.metadata.ambisonics.value();
  const std::size_t columns = described.channels;
  if (described.matrix.empty()) {
    return hoa_part(full_hoa_set(columns, described.normalization, audio.place),
                    described.normalization, take, timeline);
  }
  // MDA's matrix gives N3D, and AmbiX's gives SN3D.
  const std::span<float> matrix = timeline.arena->copy_array(described.matrix);
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    matrix[i] *= std::sqrt(static_cast<float>(2 * hoa_order_of(static_cast<int>(i / columns)) + 1));
    if (!(std::abs(matrix[i]) < 31.999F))
      refuse(audio.place,
             "its AmbiX adaptor matrix has an element beyond the 32 that MDA can hold");
  }
  Part hoa = hoa_part(std::vector<std::int16_t>(columns), uri::n3d, take, timeline);
  hoa.entity.body = HoaObject{hoa_order_of(static_cast<int>(matrix.size() / columns) - 1), matrix};
  for (Part& member : hoa.members) member.entity.body = HoaChannel{};
  return hoa;
}

void note_unused_metadata(const DescribedAudio& audio, Timeline& timeline) {
  note_unused_names(audio, timeline);
  note_unused_mask(audio, timeline);
  note_unreadable(audio, timeline);
}

}  // namespace mda
