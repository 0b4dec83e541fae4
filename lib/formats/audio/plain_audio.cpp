#include "formats/audio/plain_audio.hpp"

#include <algorithm>
#include <filesystem>
#include <map>
#include <numeric>

#include "flow/timeline/channel_mapping.hpp"
#include "formats/audio/split_mono.hpp"

namespace mda {
namespace {

class AudioImporter {
 public:
  AudioImporter(const std::vector<InputFile>& files, const ReadSettings& settings,
                const ImportChoices& choices)
      : settings_(settings), timeline_{.name = files[0].name()} {
    std::vector<AudioFormat> formats;
    for (const InputFile& given : files) {
      const InputFile file = demixed_opus(given).value_or(given);
      const AudioFormat& format = formats.emplace_back(AudioFile(file).format());
      if (format.length == 0U) refuse(file.name(), "the file holds no audio");
      inputs_.push_back({file, format, read_audio_metadata(given, format.channels)});
    }
    timeline_.pcm = pcm_for(formats, choices);
    if (settings.layout) named_ = bed_called(*settings.layout, "--layout", Failure::bad_usage);
  }

  Timeline run() && {
    for (Opened& input : inputs_) input.take = add_take(timeline_, input.file, input.format, 0);
    if (!settings_.hoa_normalization) join_split_mono();
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
      if (const auto bed = joined_beds_.find(i); bed != joined_beds_.end())
        timeline_.parts.push_back(std::move(bed->second));
      if (!inputs_[i].is_joined) add_file(inputs_[i]);
    }
    if (named_ && !has_used_layout_) {
      timeline_.warn(fmt::format("--layout {} has {}, and suits none of the files",
                                 printable(*settings_.layout),
                                 counted(named_->channels.size(), "channel")));
    }
    take_start_time();
    finish_timeline(timeline_);
    return std::move(timeline_);
  }

 private:
  struct Opened {
    InputFile file;
    AudioFormat format;
    AudioMetadata metadata;
    std::size_t take = 0;
    bool is_joined = false;

    [[nodiscard]] DescribedAudio described() const { return {format, metadata, file.name()}; }
  };

  void join_split_mono() {
    std::vector<std::string> mono_paths;
    mono_paths.reserve(inputs_.size());
    for (const Opened& input : inputs_)
      mono_paths.push_back(input.format.channels == 1 ? input.file.path() : "");
    const std::vector<SplitMonoSet> sets = split_mono_sets(mono_paths);
    for (const SplitMonoSet& set : sets) join_by_names(set);

    // With no labels, a layout of as many channels as there are files takes them in order.
    const bool are_all_mono = std::count(mono_paths.begin(), mono_paths.end(), "") == 0;
    if (!joined_beds_.empty() || !are_all_mono || inputs_.size() == 1 || !named_ ||
        named_->channels.size() != inputs_.size())
      return;
    std::vector<std::size_t> all(inputs_.size());
    std::iota(all.begin(), all.end(), 0);
    join(all, *named_, "as asked, in the order given");
    has_used_layout_ = true;
  }

  void join_by_names(const SplitMonoSet& set) {
    const std::string& first = inputs_[set.files[0]].file.name();
    if (set.channels.empty()) {
      return timeline_.warn(
          first +
          ": this and others are named like the channels of one mix, but two name "
          "the same channel, so they were not joined");
    }
    BedLayout bed = bed_of(set.channels);
    const bool is_named =
        named_ && std::is_permutation(bed.channels.begin(), bed.channels.end(),
                                      named_->channels.begin(), named_->channels.end());
    if (is_named) bed.standard = named_->standard;
    has_used_layout_ = has_used_layout_ || is_named;
    join(set.files, bed, "by the names of the files");

    for (const Channel* channel : bed.channels) {
      const auto is_twin = [channel](const Channel* other) {
        return other->azimuth.value == -channel->azimuth.value &&
               other->elevation == channel->elevation;
      };
      const bool is_sided = !channel->is_lfe() && channel->azimuth.value != 180;
      if (is_sided && std::none_of(bed.channels.begin(), bed.channels.end(), is_twin)) {
        timeline_.warn(fmt::format("{}: the bed has {} but not its twin; is a file missing?", first,
                                   short_name_of(*channel)));
      }
    }
    set_names_.push_back(set.name);
  }

  /// The members of a bed come and go together, so shorter files are padded with silence.
  void join(const std::vector<std::size_t>& indices, const BedLayout& layout,
            std::string_view evidence) {
    Part bed = bed_part(layout, 0, timeline_);
    std::uint64_t longest = 0;
    for (Part& member : bed.members) {
      Opened& input = inputs_[indices[member.track->channel]];
      input.is_joined = true;
      member.track = Track{input.take, 0};
      longest = std::max(longest, length_of(input));
    }
    for (Part& member : bed.members) {
      member.end = longest;
      if (timeline_.takes[member.track->take].length == longest) continue;
      timeline_.warn(
          inputs_[member.track->take].file.name() +
          ": this is shorter than another channel of its bed, and was padded with silence");
    }
    // In the layout's own order, so that the result does not depend on that of the files.
    if (layout.standard != nullptr) sort_members(bed, layout, indices);
    timeline_.note(fmt::format("{} and {}: {}, {}", inputs_[indices[0]].file.name(),
                               counted(indices.size() - 1, "more file"), bed_in_words(layout),
                               evidence));
    joined_beds_.emplace(*std::min_element(indices.begin(), indices.end()), std::move(bed));
  }

  static void sort_members(Part& bed, const BedLayout& layout,
                           const std::vector<std::size_t>& indices) {
    const ChannelList order = layout.standard->channels();
    const auto rank_of = [&](const Part& member) {
      const auto place =
          std::find(indices.begin(), indices.end(), member.track->take) - indices.begin();
      return std::find(order.begin(), order.end(), layout.channels[place]);
    };
    std::sort(bed.members.begin(), bed.members.end(),
              [&](const Part& a, const Part& b) { return rank_of(a) < rank_of(b); });
  }

  /// Reads a file through if that is the only way to know.
  std::uint64_t length_of(Opened& input) {
    Take& take = timeline_.takes[input.take];
    if (take.length) return *take.length;
    input.file.spool();
    Log unheard;
    const std::unique_ptr<AudioSource> source = take.open(timeline_.pcm, 0, unheard);
    take.length = source->read({.count = for_ever});
    return *take.length;
  }

  void add_file(const Opened& input) {
    const bool says_ambisonics = input.metadata.ambisonics || input.format.is_b_format;
    if (settings_.hoa_normalization || (says_ambisonics && !named_)) return add_ambisonics(input);
    const bool suits_layout = named_ && named_->channels.size() == input.format.channels;
    has_used_layout_ = has_used_layout_ || suits_layout;
    if (input.format.channels == 1 && !suits_layout && (!named_ || inputs_.size() > 1))
      return add_object(input);
    if (named_ && !suits_layout) {
      refuse(input.file.name(), fmt::format("the file has {}, but layout {} has {}",
                                            counted(input.format.channels, "channel"),
                                            shown(*settings_.layout), named_->channels.size()));
    }
    const BedLayout layout = map_bed(
        input.described(), named_, "--layout NAME, or --hoa for Ambisonics, to mdaenc", timeline_);
    timeline_.parts.push_back(bed_part(layout, input.take, timeline_));
  }

  void add_object(const Opened& input) {
    timeline_.parts.push_back({.entity = {0, Object{}}, .track = Track{input.take, 0}});
    const std::string name = std::filesystem::path(input.file.path()).filename();
    const bool looks_like_stem = std::any_of(
        set_names_.begin(), set_names_.end(),
        [&](const std::string& base) { return !base.empty() && name.starts_with(base); });
    if (looks_like_stem) {
      timeline_.warn(
          input.file.name() +
          ": this is named like a channel of the bed, but not one that is known, so it is "
          "an object in front");
    } else {
      timeline_.note(input.file.name() + ": an object in front, since it is mono");
    }
    note_unused_metadata(input.described(), timeline_);
  }

  void add_ambisonics(const Opened& input) {
    const std::string& name = input.file.name();
    const std::optional<AmbisonicsMetadata>& described = input.metadata.ambisonics;
    if (described && settings_.hoa_normalization == uri::fuma &&
        described->normalization != uri::fuma)
      bad_usage(
          fmt::format("{}: this is not FuMa, by {}; leave out --hoa", name, described->evidence));
    std::string_view evidence = "as asked";
    if (described) {
      timeline_.parts.push_back(described_hoa_part(input.described(), input.take, timeline_));
    } else {
      const std::string_view normalization =
          timeline_.arena->copy_text(settings_.hoa_normalization.value_or(std::string(uri::fuma)));
      timeline_.parts.push_back(hoa_part(full_hoa_set(input.format.channels, normalization, name),
                                         normalization, input.take, timeline_));
      if (!settings_.hoa_normalization) evidence = "by its B-format header";
      note_unused_metadata(input.described(), timeline_);
    }
    const auto order =
        static_cast<unsigned char>(std::get<HoaObject>(timeline_.parts.back().entity.body).order);
    timeline_.note(fmt::format("{}: Ambisonics of order {}, {}", name, order,
                               described ? fmt::format("by {}", described->evidence) : evidence));
    if (described) add_other_channels(input, *described);
  }

  void add_other_channels(const Opened& input, const AmbisonicsMetadata& described) {
    if (described.channels == input.format.channels) return;
    if (described.has_stereo) {
      Part bed = bed_part(bed_called("stereo", "", Failure::bad_input), input.take, timeline_);
      for (Part& member : bed.members) member.track->channel += described.channels;
      timeline_.parts.push_back(std::move(bed));
      return timeline_.note(input.file.name() + ": its last two channels are a stereo bed");
    }
    for (std::size_t channel = described.channels; channel < input.format.channels; ++channel)
      timeline_.parts.push_back({.entity = {0, Object{}}, .track = Track{input.take, channel}});
    timeline_.note(fmt::format("{}: each of its last {} is an object in front", input.file.name(),
                               counted(input.format.channels - described.channels, "channel")));
  }

  /// The files start together, at the earliest time that any of them gives.
  void take_start_time() {
    std::map<std::uint64_t, const Opened*> starts;
    for (const Opened& input : inputs_) {
      const std::uint64_t start = start_time_of(input.file, input.format, timeline_);
      if (start != 0) starts.emplace(start, &input);
    }
    if (starts.empty()) return;
    timeline_.first_offset = starts.begin()->first;
    const auto time_of = [this](std::uint64_t start) {
      return clock_time(static_cast<double>(start) / timeline_.pcm.sample_rate);
    };
    timeline_.note(fmt::format("{}: the programme starts at {}, by its time reference",
                               starts.begin()->second->file.name(),
                               time_of(timeline_.first_offset)));
    if (starts.size() == 1) return;
    timeline_.warn(fmt::format(
        "{}: its time reference is {}, but it plays with the others; a scene can place it",
        starts.rbegin()->second->file.name(), time_of(starts.rbegin()->first)));
  }

  const ReadSettings& settings_;
  Timeline timeline_;
  std::vector<Opened> inputs_;  ///< Each has the take of the same index.
  std::optional<BedLayout> named_;
  bool has_used_layout_ = false;
  std::map<std::size_t, Part> joined_beds_;  ///< By the first of their files.
  std::vector<std::string> set_names_;
};

}  // namespace

bool is_audio(const InputFile& file) {
  if (looks_like_audio(file)) return true;
  try {
    return AudioFile(file).format().channels != 0;
  } catch (const FileError& error) {
    if (error.kind() != Failure::bad_input) throw;
    return false;
  }
}

Timeline import_audio(const std::vector<InputFile>& files, const ReadSettings& settings,
                      const ImportChoices& choices) {
  return AudioImporter(files, settings, choices).run();
}

}  // namespace mda
