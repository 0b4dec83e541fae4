#include "processing/loudness/layout_meters.hpp"

#include "model/complexity.hpp"
#include "model/copy.hpp"
#include "render/object_gains.hpp"

namespace mda {
namespace {

void add_mix(const Mix& part, Mix& sum) {
  if (part.has_diffuse) sum.start_diffuse();
  for (std::size_t lane = 0; lane < part.direct.lane_count(); ++lane) {
    add_scaled(part.direct.lane(lane), 1, sum.direct.lane(lane));
    if (part.has_diffuse) add_scaled(part.diffuse.lane(lane), 1, sum.diffuse.lane(lane));
  }
}

}  // namespace

LayoutMeters::Part::Part(const Room& room, const LoudnessWeighting& weighting, Mixer::Part part)
    : mixer(room, {}), mix(room.routing.lane_count(), false), output(room, {}), meter(weighting) {
  mixer.part = part;
}

LayoutMeters::LayoutMeters(const Room& given, std::uint32_t sample_rate)
    : room(given),
      weighting_(room.layout, sample_rate),
      whole_(room, weighting_, Mixer::Part::all),
      dialog_(room, weighting_, Mixer::Part::dialog),
      rest_(room, weighting_, Mixer::Part::rest),
      peak_(room.routing.lane_count(), sample_rate) {}

/// Returns whether the parts add up to the whole. They do not if an object shares its power between
/// them, or if one moves from part to part, since its gains then ramp only in the whole.
bool LayoutMeters::follow_dialog(const Frame& frame) {
  bool do_parts_add_up = !had_shared_object_;
  std::vector<std::uint32_t> ids;
  for (const Slice& slice : frame.slices) {
    ids.clear();
    had_shared_object_ = false;
    for_each_entity(slice.entities, [&](const Entity& entity) {
      const auto* object = std::get_if<Object>(&entity.body);
      if (object == nullptr) return;
      const float fraction =
          dialog_fraction_of(*object, find_extension<ObjectExtension>(entity.extensions));
      if (fraction == 0) return;
      ids.push_back(entity.id);
      if (fraction != 1) had_shared_object_ = true;
    });
    if (had_shared_object_ || ids != dialog_ids_) do_parts_add_up = false;
    dialog_ids_.swap(ids);
  }
  return do_parts_add_up;
}

void LayoutMeters::add(const Frame& frame) {
  if (!continuity_.carries_on_with(frame)) {
    dialog_.mixer.prime({});
    rest_.mixer.prime({});
    last_slice_ = {};
  }
  const bool do_parts_add_up = follow_dialog(frame);
  if (do_parts_add_up && dialog_ids_.empty()) {
    dialog_.mix.start(frame.duration);
  } else {
    dialog_.mixer.mix(frame, dialog_.mix);
  }
  rest_.mixer.mix(frame, rest_.mix);
  if (do_parts_add_up) {
    whole_.mix.start(frame.duration);
    add_mix(dialog_.mix, whole_.mix);
    add_mix(rest_.mix, whole_.mix);
  } else {
    whole_.mixer.prime(last_slice_, {}, frame.sample_rate);
    whole_.mixer.mix(frame, whole_.mix);
  }
  arena_.reset();
  last_slice_ = {};
  if (!frame.slices.empty())
    last_slice_ = deep_copy(frame.slices[frame.slices.size() - 1].entities, arena_);

  // The meters take the lanes, with their diffuse sound added, before any trim or wiring.
  for (Part* part : {&whole_, &dialog_, &rest_}) {
    static_cast<void>(part->output.process(part->mix, frame, part->mixer.listener));
    part->meter.add(part->mix.direct, 0, frame.duration);
  }
  peak_.add(whole_.mix.direct, 0, frame.duration);
}

LayoutMeters::Figures LayoutMeters::figures() const {
  return {.integrated = whole_.meter.integrated(),
          .dialog = dialog_.meter.integrated(),
          .rest = rest_.meter.integrated(),
          .range = whole_.meter.range(),
          .true_peak = peak_.decibels()};
}

}  // namespace mda
