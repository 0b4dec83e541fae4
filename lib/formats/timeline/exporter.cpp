#include "formats/timeline/exporter.hpp"

#include <algorithm>
#include <utility>

#include "model/copy.hpp"

namespace mda {
namespace {

constexpr std::size_t max_strands = 20000;
const std::string unknown_data_lost = "an unknown packet or surplus bytes could not be carried";

}  // namespace

void ConversionReport::write_to(Log& log, const std::string& file) const {
  for (const auto& [what, count] : counts_)
    log.warn(fmt::format("{}: {} ({})", file, what, counted(count, "time")));
}

bool Exporter::Strand::is_in_switch() const {
  return parent != nullptr &&
         (parent->type == Entity{0, Switch{}}.body.index() || parent->is_in_switch());
}

void Exporter::packet(const UnknownPacket& /*packet*/) {
  report.add(unknown_data_lost);
}

void Exporter::gap(std::uint64_t samples) {
  now_ += samples;
  for (; samples != 0; samples -= frame_sizes.back())
    frame_sizes.push_back(static_cast<std::uint16_t>(std::min<std::uint64_t>(samples, UINT16_MAX)));
}

void Exporter::frame(const Frame& frame) {
  if (!std::exchange(has_frame_, true)) {
    first_frame = {arena_.copy_text(frame.program_uri), frame.sample_rate,
                   frame.offset - std::min(now_, frame.offset), 0,
                   deep_copy(frame.extensions, arena_)};
  }
  if (frame.program_uri != first_frame.program_uri ||
      frame.sample_rate != first_frame.sample_rate) {
    refuse(output_name_, fmt::format("another programme starts at {:.6f} s, and this format holds "
                                     "one; pick it with --start and --duration",
                                     static_cast<double>(now_) / first_frame.sample_rate));
  }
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

Exporter::Strand& Exporter::strand_of(const Entity& entity, Strand* parent, std::size_t rank,
                                      Interval slice) {
  Strand*& known = by_place_[{parent, entity.id, entity.body.index(), rank}];
  if (known != nullptr) return *known;
  if (strands.size() == max_strands)
    refuse(output_name_,
           fmt::format("the programme has more entities than the limit of {} for an export",
                       max_strands));
  known = &strands.emplace_back(Strand{strands.size(),
                                       entity.id,
                                       entity.body.index(),
                                       {},
                                       parent,
                                       rank,
                                       {},
                                       {slice.begin, slice.begin},
                                       source_of(entity) != nullptr});
  std::vector<Strand*>& siblings = parent != nullptr ? parent->members : top_level;
  siblings.insert(std::partition_point(siblings.begin(), siblings.end(),
                                       [rank](const Strand* other) { return other->rank <= rank; }),
                  known);
  return *known;
}

void Exporter::follow_all(List<Entity> entities, Strand* parent, Interval slice) {
  // The order of members matters in a switch, and under an adaptor matrix.
  const bool is_ordered = parent != nullptr && parent->type != Entity{0, Group{}}.body.index();
  for (std::size_t i = 0; i < entities.size(); ++i) {
    const Entity& entity = entities[i];
    Strand& strand = strand_of(entity, parent, is_ordered ? i : 0, slice);
    if (strand.seen.end > slice.begin)
      refuse(output_name_,
             fmt::format("id {} appears twice in one slice, so it cannot be followed", entity.id));
    if (!name_of(entity).empty()) strand.name = name_of(entity);
    if (entity.unparsed != nullptr) report.add(unknown_data_lost);

    const Source* source = source_of(entity);
    samples_.assign(source != nullptr ? slice.end - slice.begin : 0, 0);
    if (const Asset* asset =
            source != nullptr && !source->external_uri ? assets_.find(source->asset) : nullptr) {
      read_samples(*asset, source->offset.value_or(0), samples_);
      strand.has_pcm32 = strand.has_pcm32 || asset->encoding == Encoding::pcm32;
    }
    follow(strand, entity, slice, samples_);
    strand.seen.end = slice.end;
    follow_all(members_of(entity), &strand, slice);
  }
}

std::string Exporter::finish() {
  if (!has_frame_ || now_ == 0) refuse(output_name_, "there is nothing to export");
  return write_rest();
}

void Exporter::approve() {
  report.write_to(log_, output_name_);
  log_.approve();
}

std::string Exporter::file_name_for(const Strand& strand) {
  std::string name = fmt::format("{:03}-id{}", strand.index + 1, strand.id);
  bool needs_dash = true;
  for (const char c : strand.name.substr(0, 40)) {
    const bool is_plain = (c >= '0' && c <= '9') || ((c | 32) >= 'a' && (c | 32) <= 'z');
    if (is_plain) name += needs_dash ? std::string{'-', c} : std::string{c};
    needs_dash = !is_plain;
  }
  return name + ".wav";
}

}  // namespace mda
