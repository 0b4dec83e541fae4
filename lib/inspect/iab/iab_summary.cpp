#include "inspect/iab/iab_summary.hpp"

#include <algorithm>

#include "formats/iab/syntax/codes.hpp"
#include "support/error.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

constexpr std::size_t most_beds_kept = 256;
constexpr std::size_t most_objects_kept = 100000;
constexpr std::size_t most_labels_kept = 16;
constexpr std::size_t longest_text_kept = 200;

/// Up to its NUL.
std::string text_in(Bytes bytes) {
  const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  return std::string(text.substr(0, std::min(text.find('\0'), longest_text_kept)));
}

std::string smpte_urn_of(Bytes label) {
  const std::string digits = to_hex(label);
  return fmt::format("urn:smpte:ul:{}.{}.{}.{}", digits.substr(0, 8), digits.substr(8, 8),
                     digits.substr(16, 8), digits.substr(24, 8));
}

bool is_conditional(std::optional<std::uint8_t> use_case) {
  return use_case && use_case != iab::syntax::constant::always;
}

}  // namespace

void IabSummary::add(const iab::syntax::IAFrame& frame, std::uint64_t index, std::uint64_t size) {
  if (whole_frames++ == 0) bit_depth = frame.bit_depth == 0 ? 16 : 24;
  max_rendered = std::max(max_rendered, frame.max_rendered);
  if (frame.size > largest_payload) {
    largest_payload = frame.size;
    largest_frame_index = index;
  }

  features_of_frame_.clear();
  const std::uint64_t counted_before = bytes.total();
  std::size_t tracks = 0;
  std::size_t objects = 0;
  std::size_t objects_with_audio = 0;
  for (const iab::FrameChild& child : frame.children) {
    if (const iab::BedDefinition* bed = child.bed) {
      add_bed(*bed, std::nullopt);
      bytes.slices += bed->size;
    } else if (const iab::ObjectDefinition* object = child.object) {
      add_object(*object);
      if (!object_ids.contains(object->meta_id) && has_room(object_ids.size(), most_objects_kept))
        object_ids.insert(object->meta_id);
      bytes.slices += object->size;
      ++objects;
      if (object->audio_id != 0) ++objects_with_audio;
    } else if (const iab::syntax::AudioDataPCM* pcm = child.pcm) {
      has_pcm = true;
      bytes.audio += pcm->samples.size();
      ++tracks;
    } else if (const iab::syntax::AudioDataDLC* dlc = child.dlc) {
      has_dlc = true;
      bytes.audio += dlc->payload.size();
      ++tracks;
    } else if (const iab::syntax::AuthoringToolInfo* tool = child.tool) {
      const std::string uri = text_in(iab::bytes_of(tool->uri));
      if (!tools.contains(uri) && has_room(tools.size(), most_labels_kept)) tools.insert(uri);
    } else if (const iab::syntax::UserData* data = child.user_data) {
      add_user_data(*data);
    }
    note_feature("unknown elements", child.unknown != nullptr);
  }
  bytes.headers += size - (bytes.total() - counted_before);
  most_tracks = std::max(most_tracks, tracks);
  most_objects = std::max(most_objects, objects);
  most_objects_with_audio = std::max(most_objects_with_audio, objects_with_audio);
  for (const std::string_view feature : features_of_frame_) ++frames_by_feature[feature];
}

void IabSummary::add_bed(const iab::BedDefinition& bed, std::optional<std::uint32_t> parent) {
  IabBed form{.id = bed.meta_id, .parent = parent, .use_case = bed.use_case};
  form.name =
      text_in(std::as_bytes(std::span(bed.description.text.begin(), bed.description.text.size())));
  for (const iab::syntax::BedChannel& channel : bed.channels) {
    form.channels.push_back(channel.channel_id);
    note_feature("bed gain", iab::amplitude_of(channel.gain) != 1);
    note_feature("bed decorrelation",
                 channel.decorrelation && iab::share_of(*channel.decorrelation) != 0);
  }
  keep(std::move(form));
  note_feature("conditional beds", is_conditional(bed.use_case));

  for (const iab::BedChild& child : bed.children) {
    if (const iab::BedDefinition* inner = child.bed) {
      note_feature("child beds");
      add_bed(*inner, bed.meta_id);
    } else if (const iab::BedRemap* remap = child.remap) {
      note_feature("remaps");
      IabBed outputs{remap->meta_id, bed.meta_id, true, remap->use_case};
      for (const iab::RemapRow& row : remap->first.rows) outputs.channels.push_back(row.channel_id);
      keep(std::move(outputs));
    } else {
      note_feature("unknown elements");
    }
  }
}

void IabSummary::add_object(const iab::ObjectDefinition& object) {
  note_feature("conditional objects", is_conditional(object.use_case));
  add_pan(object.first);
  const iab::syntax::Pan& first = object.first;
  for (const std::optional<iab::syntax::Pan>& pan : object.later) {
    if (!pan) continue;
    add_pan(*pan);
    note_feature("movement within a frame",
                 pan->x != first.x || pan->y != first.y || pan->z != first.z);
  }
  for (const iab::ObjectChild& child : object.children) {
    note_feature("child objects", child.object != nullptr);
    note_feature("19 zones", child.zones != nullptr);
    note_feature("unknown elements", child.unknown != nullptr);
    if (const iab::ObjectDefinition* inner = child.object) add_object(*inner);
  }
}

void IabSummary::add_pan(const iab::syntax::Pan& pan) {
  const auto is_lowered = [](const iab::syntax::Gain& gain) {
    return iab::zone_amplitude_of(gain) != 1;
  };
  note_feature("object gain", iab::amplitude_of(pan.gain) != 1);
  note_feature("snap", pan.snap.has_value());
  note_feature("zones", pan.zones && std::ranges::any_of(pan.zones->gains, is_lowered));
  note_feature("spread", iab::widths_of(pan.spread).mean() != 0);
  note_feature("object decorrelation", iab::share_of(pan.decorrelation) != 0);
}

void IabSummary::add_user_data(const iab::syntax::UserData& data) {
  const std::string label = smpte_urn_of(iab::bytes_of(data.label));
  if (!user_data.contains(label) && !has_room(user_data.size(), most_labels_kept)) return;
  ++user_data[label].count;
  user_data[label].bytes += data.bytes.size();
}

void IabSummary::keep(IabBed bed) {
  const auto seen = std::ranges::find(beds, bed, &SeenBed::bed);
  if (seen != beds.end()) {
    ++seen->frames;
  } else if (has_room(beds.size(), most_beds_kept)) {
    beds.push_back({std::move(bed), 1});
  }
}

bool IabSummary::has_room(std::size_t kept, std::size_t most) {
  if (kept >= most) is_complete = false;
  return kept < most;
}

void IabSummary::note_feature(std::string_view name, bool is_used) {
  if (is_used) features_of_frame_.insert(name);
}

std::optional<std::uint64_t> IabSummary::cinema_limit() const {
  if (timing.rate.dlc_blocks == 0) return std::nullopt;
  const std::uint64_t frames_per_second = timing.rate.frames.numerator;
  return (iab::cinema_bytes_per_second + frames_per_second - 1) / frames_per_second;
}

}  // namespace mda
