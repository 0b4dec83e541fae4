#include "osc/in/desk.hpp"

#include <algorithm>

#include "model/edit.hpp"

namespace mda::osc {
namespace {

/// Enough for a console's whole state in one packet, and a few milliseconds at most.
constexpr std::size_t work_for_a_packet = 20000;
constexpr std::size_t most_waiting_in_all = 1 << 17;
constexpr std::size_t fewest_waiting_for_a_strip = 256;

/// A Cartesian place is fitted to six layouts. Beyond this many a second, objects take turns.
/// One with a size counts twice.
constexpr std::uint64_t most_fits_a_second = 6400;

Entity whole_entity(const Part& part, Arena& arena) {
  Entity entity = part.entity;
  if (part.track) editable_source(entity)->asset = static_cast<std::uint16_t>(part.track->channel);
  const std::span<Entity> members = arena.make_array<Entity>(part.members.size());
  for (std::size_t i = 0; i < members.size(); ++i)
    members[i] = whole_entity(part.members[i], arena);
  set_members(entity, members);
  return entity;
}

void add_strips(const std::vector<Part>& parts, bool are_members, Arena& arena,
                std::vector<Strip>& strips, std::size_t most_waiting) {
  for (const Part& part : parts) {
    if (part.track) strips.emplace_back(whole_entity(part, arena), are_members, most_waiting);
    const std::size_t first_member = strips.size();
    add_strips(part.members, true, arena, strips, most_waiting);
    for (std::size_t i = first_member; i < strips.size(); ++i)
      strips[i].group_names.emplace_back(name_of(part.entity));
  }
}

}  // namespace

Desk::Desk(const Timeline& patch, FrameRate frame_rate, Log& log)
    : patch_(patch),
      tally_(log),
      spatdif_(patch.pcm.sample_rate, frame_rate),
      clock_(patch.pcm.sample_rate) {
  const std::size_t channels = patch.takes.at(0).channels;
  add_strips(patch.parts, false, *patch.arena, strips_,
             std::max(most_waiting_in_all / channels, fewest_waiting_for_a_strip));
  std::sort(strips_.begin(), strips_.end(), [](const Strip& a, const Strip& b) {
    return source_of(a.initial())->asset < source_of(b.initial())->asset;
  });
  filters_.assign(channels, spatdif::Absorption(patch.pcm));
  cutoffs_.resize(channels);
}

bool Desk::begin(LiveEncoder& encoder) const {
  Arena arena;
  return encoder.set_program_extensions(patch_.extensions) &&
         std::all_of(patch_.parts.begin(), patch_.parts.end(),
                     [&](const Part& part) { return encoder.set(0, whole_entity(part, arena)); });
}

std::vector<Message> Desk::take(std::string_view packet, WallTime now) {
  std::vector<Message> answers;
  const std::optional<std::vector<Message>> messages = messages_in(packet, now);
  if (!messages) {
    tally_.add(Trouble::malformed, "a packet", "it is not OSC, or is damaged, and was ignored");
    return answers;
  }
  message_count_ += messages->size();
  std::size_t allowance = work_for_a_packet;
  for (const Message& message : *messages) {
    const Due due{message.time ? clock_.sample_at(*message.time, now) : 0,
                  message.time.value_or(now)};
    const Delivery delivery{message, clock_.position(), due, strips_, tally_, allowance, answers};
    const bool is_known =
        delivery.can_afford(4) && (adm_.take(delivery) || spatdif_.take(delivery));
    if (allowance == 0) {
      delivery.complain(Trouble::too_many, "one packet asks too much, so its rest was dropped");
      break;
    }
    if (!is_known) delivery.complain(Trouble::unknown_address, "this address is not known");
  }
  return answers;
}

void Desk::send(Strip& strip, Interval step, bool glides, LiveEncoder& encoder) {
  strip.has_changed = false;
  const Entity entity = maker_.entity_of(strip);
  cutoffs_[source_of(entity)->asset] = cutoff_of(strip);
  // A ramp of the caller's choice would fade the object in at the very start.
  const auto ramp = glides && step.begin != 0
                        ? std::optional(static_cast<std::uint32_t>(step.length()))
                        : std::nullopt;
  if (strip.is_member()) {
    encoder.set_member(step.begin, entity, ramp);
  } else if (ramp) {
    encoder.ramp_to(step.begin, entity, *ramp);
  } else {
    encoder.set(step.begin, entity);
  }
}

void Desk::advance(std::size_t samples, WallTime now, LiveEncoder& encoder) {
  const Interval step{clock_.position(), clock_.position() + samples};
  std::uint64_t fits_left =
      step.begin == 0 ? strips_.size() : 1 + most_fits_a_second * samples / patch_.pcm.sample_rate;
  const std::size_t first = first_in_turn_;
  for (std::size_t turn = 0; turn < strips_.size(); ++turn) {
    const std::size_t index = (first + turn) % strips_.size();
    Strip& strip = strips_[index];
    const bool glides = strip.advance(step);
    if (!strip.has_changed) continue;
    if (std::holds_alternative<Vec3>(strip.settings().place)) {
      if (fits_left == 0) continue;
      const std::uint64_t fits = strip.value_of(AdmParameter::w) == 0 || step.begin == 0 ? 1 : 2;
      fits_left -= std::min(fits, fits_left);
      if (fits_left == 0) first_in_turn_ = index + 1;
    }
    send(strip, step, glides, encoder);
  }
  clock_.advance(samples, now);
}

void Desk::absorb(std::span<std::int32_t* const> channels, std::size_t samples) {
  for (std::size_t i = 0; i < channels.size(); ++i) {
    filters_[i].tune(cutoffs_[i]);
    // An idle filter needs only the last sample, to start from without a click.
    for (std::size_t n = cutoffs_[i] ? 0 : samples - 1; n < samples; ++n)
      channels[i][n] = filters_[i].filtered(channels[i][n]);
  }
}

}  // namespace mda::osc
