#include "formats/iab/container/mxf_track.hpp"

#include <algorithm>

#include "formats/iab/container/mxf_index.hpp"
#include "model/cadence.hpp"
#include "support/text/words.hpp"

namespace mda::iab {
namespace {

constexpr std::uint16_t descriptor_rate_tag = 0x3001;
constexpr std::uint16_t container_duration_tag = 0x3002;
constexpr std::uint16_t track_number_tag = 0x4804;
constexpr std::uint16_t track_rate_tag = 0x4B01;
constexpr std::size_t footer_offset_in_partition = 24;
constexpr std::uint64_t largest_descriptor = 1 << 20;

/// By the item types of the generic container (ST 379-1).
std::string_view name_of_essence(std::uint8_t item_type) {
  if (item_type == 0x05 || item_type == 0x15) return "picture";
  if (item_type == 0x06 || item_type == 0x16) return "plain sound";
  return "other data";
}

}  // namespace

bool MxfTrack::take(const Klv& klv, const FilePlace& place, ByteWindow& window) {
  is_mxf_ = true;
  check_essence_end(place);
  const std::uint64_t value = place.byte_offset + klv.head_size;
  const auto local_set = [&] {
    return window.look(value, std::min(klv.length.value_or(0), largest_descriptor));
  };
  switch (klv.kind) {
    case KeyKind::encryption:
      refuse(place.file,
             "this MXF track is encrypted (SMPTE ST 429-6), and cannot be read without its key; "
             "use an unencrypted copy");
    case KeyKind::header_partition:
      header_ = place.byte_offset;
      footer_offset_ = big_endian_number(window.look(value + footer_offset_in_partition, 8));
      [[fallthrough]];
    case KeyKind::body_partition:
    case KeyKind::footer_partition:
      has_footer_ = klv.kind == KeyKind::footer_partition;
      is_partition_closed_ = klv.is_closed;
      has_partition_a_descriptor_ = false;
      return false;
    case KeyKind::cinema_descriptor:
    case KeyKind::imf_descriptor:
      take_descriptor(klv, place, local_set());
      return false;
    case KeyKind::timeline_track:
      // Only a track of essence has a number. One of timecode may count at another rate.
      if (big_endian_number(local_item(local_set(), track_number_tag)) != 0)
        take_edit_rate(local_item(local_set(), track_rate_tag));
      return false;
    case KeyKind::cinema_essence:
    case KeyKind::imf_essence:
      take_essence(klv, place);
      return true;
    case KeyKind::index:
    case KeyKind::other_essence:
    case KeyKind::other:
      break;
  }

  // To pass over a frame because of its key would shift all that follows it in time.
  if (klv.length != 0 && frame_head_at(window, value)) {
    if (klv.kind != KeyKind::other_essence)
      report_damage(log_, place, damage::mxf_structure, "the key of the frame's packet is damaged");
    take_essence(klv, place);
    return true;
  }
  if (klv.kind == KeyKind::other_essence && !is_cinema_ && !is_imf_ && !has_essence_begun()) {
    refuse(place.file, fmt::format("this MXF file holds {}, and only IAB can be read from MXF",
                                   name_of_essence(klv.item_type)));
  }
  return false;
}

void MxfTrack::take_descriptor(const Klv& klv, const FilePlace& place, std::string_view value) {
  if (has_partition_a_descriptor_)
    refuse(place.file, "this MXF file has several IAB tracks, and a track file has only one");
  has_partition_a_descriptor_ = true;
  (klv.kind == KeyKind::cinema_descriptor ? is_cinema_ : is_imf_) = true;

  take_edit_rate(local_item(value, descriptor_rate_tag));

  // A writer that has not finished leaves 0 or -1.
  const auto frames =
      static_cast<std::int64_t>(big_endian_number(local_item(value, container_duration_tag)));
  if (is_partition_closed_ && frames > 0) duration_ = frames;
}

void MxfTrack::take_edit_rate(std::string_view rational) {
  if (rational.size() != 8 || has_essence_begun()) return;
  const FrameRate rate{static_cast<std::uint32_t>(big_endian_number(rational.substr(0, 4))),
                       static_cast<std::uint32_t>(big_endian_number(rational.substr(4)))};
  if (rate.numerator != 0 && rate.denominator != 0) edit_rates_.push_back(rate);
}

void MxfTrack::check_rate(FrameRate rate, const FilePlace& frame) {
  for (const FrameRate stated : edit_rates_) {
    if (is_same_rate(stated, rate)) continue;
    report_damage(log_, frame, damage::mxf_edit_rate,
                  fmt::format("the MXF file states {} frames a second, but its frames have {}, at "
                              "which they are played",
                              frame_rate_in_words(stated), frame_rate_in_words(rate)),
                  Severity::warning);
    return;
  }
}

void MxfTrack::take_essence(const Klv& klv, const FilePlace& place) {
  is_cinema_ = is_cinema_ || klv.kind == KeyKind::cinema_essence;
  is_imf_ = is_imf_ || klv.kind == KeyKind::imf_essence;
  if (!element_number_) {
    element_number_ = klv.element_number;
    first_frame_ = place.byte_offset + klv.head_size;
  }
  if (element_number_ != klv.element_number)
    report_damage(log_, place, damage::mxf_structure, "the frame's key names another track");
  // A clip's length is 0 until its writer has finished.
  if (klv.length.value_or(0) != 0) essence_end_ = place.byte_offset + klv.head_size + *klv.length;
}

void MxfTrack::check_essence_end(const FilePlace& place) {
  if (essence_end_ && essence_end_ != place.byte_offset) {
    report_damage(
        log_, place, damage::mxf_structure,
        fmt::format("the frames end here, but their packet's length says byte {}", *essence_end_));
  }
  essence_end_.reset();
}

void MxfTrack::finish(const FilePlace& end, bool is_known_to_be_cut) {
  if (!is_mxf_) return;
  if (!is_known_to_be_cut) {
    if (essence_end_ > end.byte_offset || (footer_offset_ != 0 && !has_footer_)) {
      report_damage(log_, end, damage::truncated, "the file ends before its MXF footer");
    } else if (!has_footer_) {
      report_damage(log_, end, damage::mxf_structure,
                    "the MXF file has no footer, so it may be unfinished", Severity::warning);
    }
  }
  if (duration_ && duration_ != end.frame) {
    report_damage(log_, end, damage::mxf_duration,
                  fmt::format("the MXF file states {}, but holds {}", counted(*duration_, "frame"),
                              end.frame));
  }
}

std::optional<std::uint64_t> MxfTrack::number_of_frame_at(std::uint64_t position,
                                                          const InputFile& file) {
  if (!has_essence_begun()) return std::nullopt;
  if (!frame_offsets_) frame_offsets_ = read_frame_offsets(file, header_, footer_offset_);
  const auto found = std::ranges::lower_bound(*frame_offsets_, position - first_frame_);
  if (found == frame_offsets_->end() || *found != position - first_frame_) return std::nullopt;
  return found - frame_offsets_->begin();
}

std::string_view MxfTrack::description() const {
  if (is_cinema_) return "a cinema track file";
  return is_imf_ ? "an IMF track file" : "an MXF file";
}

}  // namespace mda::iab
