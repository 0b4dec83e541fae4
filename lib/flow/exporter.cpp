#include "flow/exporter.hpp"

#include <algorithm>

#include "model/copy.hpp"
#include "model/edit.hpp"
#include "model/locks.hpp"

namespace mda {
namespace {

constexpr std::size_t max_histories = 20000;
const std::string unknown_data_lost = "an unknown packet or surplus bytes could not be carried";

}  // namespace

Exporter::Exporter(const OutputName& output, Log& log)
    : output_name(output.path == "-" ? "standard output" : printable(output.path)), log_(log) {}

void Exporter::start_program(std::size_t index, const Frame& first) {
  by_place_.clear();
  exported_ids_.clear();
  if (index == 0) {
    first_frame = {arena_.copy_text(first.program_uri), first.sample_rate, first.offset, 0,
                   deep_copy(first.extensions, arena_)};
    return;
  }
  if (first.sample_rate != first_frame.sample_rate) {
    refuse(output_name,
           fmt::format("another programme starts at {:.6f} s, at another sample rate, and this "
                       "format holds one; pick it with --start and --duration",
                       static_cast<double>(now_) / first_frame.sample_rate));
  }
  report.add("another programme was joined to the first, without its URI and its own metadata");
  const auto* declared = find_extension<ProgramExtension>(first_frame.extensions);
  if (declared == nullptr) return;
  ProgramExtension joined = *declared;
  if (!joined.loudness.empty()) report.add("the first programme's loudness was left out");
  joined.loudness = {};
  first_frame.extensions = with_extension(first_frame.extensions, joined, arena_);
}

void Exporter::packet(const UnknownPacket& /*packet*/) {
  report.add(unknown_data_lost);
}

void Exporter::gap(std::uint64_t samples) {
  if (!has_frame_) first_frame.offset -= std::min(samples, first_frame.offset);
  now_ += samples;
  for (; samples != 0; samples -= frame_sizes.back())
    frame_sizes.push_back(static_cast<std::uint16_t>(std::min<std::uint64_t>(samples, UINT16_MAX)));
}

void Exporter::frame(const Frame& frame) {
  has_frame_ = true;
  if (frame.duration != 0) frame_sizes.push_back(frame.duration);
  if (frame.unparsed != nullptr) report.add(unknown_data_lost);
  assets_.index(frame.assets);
  for (const Slice& slice : frame.slices) {
    if (slice.unparsed != nullptr) report.add(unknown_data_lost);
    if (slice.duration != 0) follow_all(slice.entities, nullptr, {now_, now_ + slice.duration});
    now_ += slice.duration;
  }
  end_frame();
}

Exporter::EntityHistory& Exporter::history_of(const Entity& entity, EntityHistory* parent,
                                              std::size_t rank, Interval slice) {
  EntityHistory*& known = by_place_[{parent, entity.id, entity.body.index(), rank}];
  if (known != nullptr) return *known;
  if (histories.size() == max_histories)
    refuse(output_name,
           fmt::format("the programme has more entities than the limit of {} for an export",
                       max_histories));
  known = &histories.emplace_back(
      EntityHistory{.index = histories.size(),
                    .id = exported_id(entity.id),
                    .type = entity.body.index(),
                    .is_fragment = source_of(entity) != nullptr,
                    .is_group = std::holds_alternative<Group>(entity.body),
                    .is_switch = std::holds_alternative<Switch>(entity.body),
                    .parent = parent,
                    .rank = rank,
                    .seen = {slice.begin, slice.begin}});
  std::vector<EntityHistory*>& siblings = parent != nullptr ? parent->members : top_level;
  siblings.insert(
      std::partition_point(siblings.begin(), siblings.end(),
                           [rank](const EntityHistory* other) { return other->rank <= rank; }),
      known);
  return *known;
}

std::uint32_t Exporter::exported_id(std::uint32_t id) {
  const auto [found, is_new] = exported_ids_.try_emplace(id, id);
  while (is_new && !used_ids_.insert(found->second).second) found->second = spare_id_++;
  return found->second;
}

void Exporter::follow_all(List<Entity> entities, EntityHistory* parent, Interval slice) {
  // The order of members matters in a switch, and under an adaptor matrix.
  const bool is_ordered = parent != nullptr && !parent->is_group;
  for (std::size_t i = 0; i < entities.size(); ++i) {
    const Entity& entity = entities[i];
    EntityHistory& history = history_of(entity, parent, is_ordered ? i : 0, slice);
    if (history.seen.end > slice.begin)
      refuse(output_name,
             fmt::format("id {} appears twice in one slice, so it cannot be followed", entity.id));
    if (!name_of(entity).empty()) history.name = name_of(entity);
    history.is_locked = has_lock(entity) || (parent != nullptr && parent->is_locked);
    if (entity.unparsed != nullptr) report.add(unknown_data_lost);

    const Source* source = source_of(entity);
    samples_.resize(source != nullptr ? slice.end - slice.begin : 0);
    if (const Asset* asset =
            source != nullptr && !source->external_uri ? assets_.find(source->asset) : nullptr) {
      read_samples(*asset, source->offset.value_or(0), samples_);
      history.has_pcm32 = history.has_pcm32 || asset->encoding == Encoding::pcm32;
    } else {
      std::fill(samples_.begin(), samples_.end(), 0);
    }
    follow(history, entity, slice, samples_);
    history.seen.end = slice.end;
    follow_all(members_of(entity), &history, slice);
  }
}

std::string Exporter::finish() {
  if (!has_frame_ || now_ == 0) refuse(output_name, "there is nothing to export");
  return output_name + ": " + write_rest();
}

void Exporter::approve() {
  report.write_to(log_, output_name);
  log_.approve();
}

std::string Exporter::file_name_for(const EntityHistory& history) {
  std::string name = fmt::format("{:03}-id{}", history.index + 1, history.id);
  bool needs_dash = true;
  for (const char c : history.name.substr(0, 40)) {
    const bool is_plain = (c >= '0' && c <= '9') || ((c | 32) >= 'a' && (c | 32) <= 'z');
    if (is_plain) name += needs_dash ? std::string{'-', c} : std::string{c};
    needs_dash = !is_plain;
  }
  return name + ".wav";
}

}  // namespace mda
