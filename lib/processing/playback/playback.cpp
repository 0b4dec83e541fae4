#include "processing/playback/playback.hpp"

#include <algorithm>

#include "model/complexity.hpp"
#include "model/copy.hpp"
#include "model/drc_curves.hpp"
#include "render/object_gains.hpp"

namespace mda {
namespace {

// Each turn starts by panning the slice before it again, so a turn is not short. Nor is it long,
// so that its audio is still in the cache when it is mixed. It ends at either of these.
constexpr std::size_t frames_in_a_turn = 4;
constexpr std::size_t slices_in_a_turn = 8;

std::vector<std::string> adjusted_entities(const PlaybackSettings& settings) {
  std::vector<std::string> words;
  words.reserve(settings.adjustments.size());
  for (const PlaybackSettings::Adjusted& each : settings.adjustments) words.push_back(each.entity);
  return words;
}

bool has_listener_choices(const PlaybackSettings& settings) {
  return !settings.selections.empty() || !settings.adjustments.empty() ||
         settings.dialog_gain.value != 0 || settings.uses_stream_dialog_gain;
}

bool has_dialog(const Frame& frame) {
  bool is_found = false;
  for (const Slice& slice : frame.slices) {
    for_each_entity(slice.entities, [&is_found](const Entity& entity) {
      const auto* object = std::get_if<Object>(&entity.body);
      if (object != nullptr &&
          dialog_fraction_of(*object, find_extension<ObjectExtension>(entity.extensions)) > 0)
        is_found = true;
    });
  }
  return is_found;
}

void add_to(Adjustment& sum, const Adjustment& more) {
  sum.azimuth.value += more.azimuth.value;
  sum.elevation.value += more.elevation.value;
  sum.aperture.value += more.aperture.value;
  sum.divergence.value += more.divergence.value;
  sum.gain.value += more.gain.value;
}

}  // namespace

Playback::Playback(Engine& engine, PlaybackJob job, RenderOutput& output)
    : engine_(engine),
      job_(std::move(job)),
      output_(output),
      selections_("--select", job_.settings.selections, true),
      adjusted_("--adjust", adjusted_entities(job_.settings), false),
      pipeline_(
          job_.threads, [this](std::size_t slot) { mix(turns_[slot]); },
          [this](std::size_t slot) { deliver(turns_[slot]); }) {
  turns_.resize(pipeline_.slot_count());
}

/// Rendering starts this long before the range, by when the filters have settled.
double Playback::pre_roll_seconds() const {
  return job_.settings.drc_profile.empty() ? 0.25 : 15;
}

void Playback::play(FrameSource& source, Log& source_log) {
  // One more frame than the pre-roll is needed, for the gains that it ramps from.
  const StartPoint start =
      source.find(job_.range.start - pre_roll_seconds() - longest_frame_seconds);
  clock_ = start.clock;
  source.play(*this, {source_log, Audio::wanted, start, job_.threads > 1 ? &lease_ : nullptr});
  finish();
}

void Playback::start_program(std::size_t /*index*/, const Frame& first) {
  clock_.set_rate(first.sample_rate);
  if (!has_reached_range_) wanted_ = clock_.samples_of(job_.range);
  starts_program_ = true;
  offset_ = first.offset;
  selections_.forget_matches();
  adjusted_.forget_matches();
}

void Playback::frame(const Frame& frame) {
  offset_ = frame.offset;
  selections_.search(frame);
  adjusted_.search(frame);
  awaits_dialog_ = awaits_dialog_ && !has_dialog(frame);
  if (!continuity_.carries_on_with(frame)) last_slice_ = LastSlice{};
  if (!frame.slices.empty() || frame.duration != 0) add(frame);
}

void Playback::gap(std::uint64_t samples) {
  constexpr std::uint64_t block = 8192;
  if (starts_program_) offset_ -= std::min(samples, offset_);  // It comes before the first frame.
  for (std::uint64_t done = 0; done < samples && !is_done(); done += block) {
    add({.sample_rate = clock_.rate(),
         .duration = static_cast<std::uint16_t>(std::min(samples - done, block))});
  }
}

bool Playback::is_done() const {
  return clock_.now() >= wanted_.end + engine_.latency();
}

void Playback::finish() {
  if (has_reached_range_ && !is_done() && engine_.latency() != 0)
    add_piece(
        {.sample_rate = clock_.rate(), .duration = static_cast<std::uint16_t>(engine_.latency())});
  if (turn_ != nullptr) submit();
  pipeline_.finish();
  if (!has_reached_range_ && !job_.range.is_everything()) refuse_empty_range(job_.name);
  if (!has_reached_range_ && clock_.rate() != 0) output_.expect(clock_, offset_);
  if (awaits_dialog_ && job_.range.is_everything())
    job_.log.note(job_.name + ": nothing is marked as dialogue, so --dialog-gain changed nothing");
  for (const EntityFinder* finder : {&selections_, &adjusted_}) {
    const std::optional<std::string> missing = finder->describe_missing();
    if (!missing) continue;
    // Part of a programme may well lack what the whole has.
    if (job_.range.is_everything()) refuse(job_.name, *missing);
    job_.log.warn(job_.name + ": " + *missing);
  }
}

void Playback::check_drc_profile(const Frame& frame) const {
  const std::string& wanted = job_.settings.drc_profile;
  if (wanted.empty() || frame.slices.empty()) return;
  if (find_drc_curve(frame.extensions, wanted).curve != nullptr) return;
  std::string names;
  const auto* program = find_extension<ProgramExtension>(frame.extensions);
  if (program != nullptr && program->drc) {
    for (const DrcProfile& profile : program->drc->profiles) {
      names += (names.empty() ? "; it has " : ", ") + shown(last_word_of(profile.uri));
      if (!profile.curve && ready_made_profile_for(profile.uri) == nullptr)
        names += " (only a name, with no curve in the stream or built in)";
    }
  }
  refuse(job_.name, fmt::format("--drc {}: the programme has no compression curve by that name{}",
                                shown(wanted), names));
}

/// Also tells of whatever keeps a declared loudness from giving the target.
bool Playback::needs_measuring(const Frame& frame) {
  const PlaybackSettings& settings = job_.settings;
  const bool has_target = settings.target_loudness || (settings.uses_stream_target_loudness &&
                                                       stream_target_loudness(frame.extensions));
  if (!has_target || frame.slices.empty()) return false;
  const Layout& layout = engine_.layout();
  const std::optional<KnownLoudness> declared = declared_loudness(frame.extensions, layout);
  if (!declared) return job_.measure != nullptr;
  // BS.1770 says nothing of Ambisonics, so there a measurement would be no better.
  const bool is_borrowed = declared->is_borrowed && layout.kind != Layout::Kind::ambisonics;
  if ((is_borrowed || !settings.selections.empty()) && job_.can_read_twice) return true;
  if (!starts_program_) return false;
  if (is_borrowed) {
    job_.log.note(job_.name +
                  ": the declared loudness is for another layout, and the input cannot be read "
                  "twice to measure it, so the result can miss the target by several LU");
  }
  if (has_listener_choices(settings)) {
    job_.log.note(job_.name +
                  ": the declared loudness is that of the programme's default mix; --select, "
                  "--dialog-gain and --adjust can move the result away from the target");
  }
  return false;
}

void Playback::add(const Frame& frame) {
  const Interval span{clock_.now(), clock_.now() + frame.duration};
  if (!overlap(span, wanted_).is_empty()) {
    if (!has_reached_range_) check_drc_profile(frame);
    has_reached_range_ = true;
    output_.expect(clock_, offset_ + overlap(span, wanted_).begin - span.begin);
  }
  const bool is_heard = span.end + to_samples(pre_roll_seconds(), clock_.rate()) > wanted_.begin;
  if (is_heard) {
    add_piece(frame);
  } else {
    keep_last_slice(frame);
  }
  clock_.advance(frame.duration);
  offset_ += frame.duration;
}

void Playback::add_piece(const Frame& frame) {
  if (turn_ == nullptr) {
    turn_ = &turns_[pipeline_.free_slot()];
    if (turn_->mixer == nullptr) turn_->mixer = engine_.make_mixer();
    turn_->arena.reset();
    turn_->filled = 0;
    turn_->slices = 0;
    for (Piece& earlier : turn_->pieces) earlier.lease = {};
  }
  if (turn_->filled == turn_->pieces.size()) turn_->pieces.emplace_back(engine_.lane_count());
  Piece& piece = turn_->pieces[turn_->filled++];
  Arena& arena = turn_->arena;

  // A lone thread is done with the frame before its call returns, and so need not copy it.
  const bool is_alone = turns_.size() == 1;
  piece.frame = is_alone ? frame : deep_copy(frame, arena, lease_.memory);
  piece.lease = lease_;
  piece.slice_before.reset();
  if (last_slice_)
    piece.slice_before = {deep_copy(last_slice_->entities, arena),
                          deep_copy(last_slice_->extensions, arena)};
  last_slice_.reset();
  piece.choices = choices();
  piece.measured = needs_measuring(frame) ? job_.measure(clock_.now()) : std::nullopt;
  piece.time = clock_.now();
  piece.wanted = {wanted_.begin + engine_.latency(), wanted_.end + engine_.latency()};
  piece.starts_program = starts_program_;
  starts_program_ = false;
  piece.mix.wants_fine = job_.settings.samples == SampleFormat::s32;

  if (is_alone) return submit();
  turn_->slices += frame.slices.size();
  if (turn_->filled < frames_in_a_turn && turn_->slices < slices_in_a_turn) return;
  keep_last_slice(frame);
  submit();
}

void Playback::keep_last_slice(const Frame& frame) {
  last_slice_arena_.reset();
  const List<Entity> last =
      frame.slices.empty() ? List<Entity>{} : frame.slices[frame.slices.size() - 1].entities;
  last_slice_ = {deep_copy(last, last_slice_arena_),
                 deep_copy(frame.extensions, last_slice_arena_)};
}

EntityChoices Playback::choices() const {
  EntityChoices choices;
  choices.selected = selections_.ids_by_request();
  for (const EntityFinder::Match& match : adjusted_.matches()) {
    const Adjustment& by = job_.settings.adjustments[match.request].by;
    const auto earlier = std::ranges::find_if(
        choices.adjusted, [&match](const auto& each) { return each.first == match.id; });
    if (earlier != choices.adjusted.end()) {
      add_to(earlier->second, by);
    } else {
      choices.adjusted.emplace_back(match.id, by);
    }
  }
  return choices;
}

void Playback::submit() {
  turn_ = nullptr;
  pipeline_.submit();
}

void Playback::mix(Turn& turn) {
  for (std::size_t i = 0; i < turn.filled; ++i) {
    Piece& piece = turn.pieces[i];
    turn.mixer->choose(piece.choices);
    if (piece.slice_before)
      turn.mixer->prime(piece.slice_before->entities, piece.slice_before->extensions,
                        piece.frame.sample_rate);
    turn.mixer->mix(piece.frame, piece.mix);
  }
}

void Playback::deliver(Turn& turn) {
  for (std::size_t i = 0; i < turn.filled; ++i) {
    Piece& piece = turn.pieces[i];
    if (piece.starts_program) output_.start_program(piece.time, piece.frame.sample_rate);
    const Bus& channels = engine_.filter(piece.mix, piece.frame, piece.measured);
    const Interval kept = overlap({piece.time, piece.time + channels.samples()}, piece.wanted);
    if (kept.is_empty()) continue;
    output_.write(channels, piece.mix.has_fine ? &piece.mix.fine : nullptr,
                  {kept.begin - piece.time, kept.end - piece.time});
  }
}

}  // namespace mda
