#include "osc/out/heard_entities.hpp"

#include <cmath>

#include "flow/entity_finder.hpp"
#include "flow/exceptions.hpp"
#include "formats/adm/document/mapping.hpp"
#include "model/edit.hpp"
#include "model/locks.hpp"
#include "render/selection.hpp"

namespace mda::osc {
namespace {

/// Whether `other` plays the same samples from the same place, but coherently.
bool is_coherent_part_of(const Entity& diffuse, const Entity& other) {
  const auto& own = std::get<Object>(diffuse.body);
  const auto* object = std::get_if<Object>(&other.body);
  if (object == nullptr || object->coherent == false || is_silent_by_default(*object)) return false;
  if (has_lock(diffuse) || has_lock(other)) return false;
  Motion motion = motion_of(other);
  motion.gain = motion_of(diffuse).gain;
  return object->source.asset == own.source.asset &&
         object->source.offset.value_or(0) == own.source.offset.value_or(0) &&
         motion == motion_of(diffuse);
}

/// ADM's `diffuse` is stored as two fragments whose powers add. With no decorrelation their
/// amplitudes would add, which is up to 3 dB too loud. So one takes the power of both.
std::span<Entity> with_diffuse_parts_joined(std::span<Entity> entities) {
  for (std::size_t i = entities.size(); i-- != 0;) {
    auto* object = std::get_if<Object>(&entities[i].body);
    if (object == nullptr || object->coherent != false || is_silent_by_default(*object)) continue;
    const auto coherent = std::find_if(entities.begin(), entities.end(), [&](const Entity& other) {
      return is_coherent_part_of(entities[i], other);
    });
    if (coherent == entities.end()) continue;
    const double amplitude = std::hypot(adm::linear({motion_of(entities[i]).gain}),
                                        adm::linear({motion_of(*coherent).gain}));
    // The coherent part has the name, and carries on where the object is not diffuse at all.
    auto& kept = std::get<Object>(coherent->body);
    kept.source.gain = adm::level_of(amplitude);
    kept.coherent = false;
    const std::span<Entity> rest = entities.subspan(i);
    std::move(rest.begin() + 1, rest.end(), rest.begin());
    entities = entities.first(entities.size() - 1);
  }
  return entities;
}

class HeardEntities : public FrameFilter {
 public:
  HeardEntities(FrameConsumer& consumer, const std::vector<std::string>& selections, bool is_whole,
                std::string name, Log& log)
      : FrameFilter(consumer),
        finder_("--select", selections, true),
        is_whole_(is_whole),
        name_(std::move(name)),
        log_(log) {}

  void start_program(std::size_t /*index*/, const Frame& /*first*/) override {
    finder_.forget_matches();
  }

  void frame(const Frame& given) override {
    finder_.search(given);
    selection_ = {};
    for (const std::uint32_t id : finder_.ids_by_request()) selection_.select(id);

    arena_.reset();
    const std::span<Slice> slices = arena_.copy_array(given.slices);
    for (Slice& slice : slices) slice.entities = heard(slice.entities);
    Frame frame = given;
    frame.slices = slices;
    next.frame(frame);
  }

  void finish() override {
    const std::optional<std::string> missing = finder_.describe_missing();
    if (!missing) return;
    if (is_whole_) refuse(name_, *missing);
    log_.warn(name_ + ": " + *missing);
  }

 private:
  List<Entity> heard(List<Entity> entities) {
    const std::span<Entity> copy = arena_.copy_array(entities);
    for (Entity& entity : copy) {
      List<Entity> members = members_of(entity);
      if (members.empty()) continue;
      if (std::holds_alternative<Switch>(entity.body))
        members = {&selection_.choose(members, UINT32_MAX), 1};
      set_members(entity, heard(members));
    }
    const std::span<Entity> joined = with_diffuse_parts_joined(copy);
    return joined;
  }

  EntityFinder finder_;
  bool is_whole_;
  std::string name_;
  Log& log_;
  Selection selection_;
  Arena arena_;
};

}  // namespace

SourcePointer heard_entities(SourcePointer source, std::vector<std::string> selections,
                             bool is_whole, std::string name) {
  return filtered(std::move(source), Start::only_at_beginning,
                  [selections = std::move(selections), is_whole, name = std::move(name)](
                      FrameConsumer& next, const Pass& pass) {
                    return std::make_unique<HeardEntities>(next, selections, is_whole, name,
                                                           pass.log);
                  });
}

}  // namespace mda::osc
