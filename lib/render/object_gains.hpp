// 5.3.2: an object's gain on each lane, from its exceptions or else by panning.
#pragma once

#include <cmath>
#include <span>

#include "mda/model.hpp"
#include "render/listener.hpp"
#include "render/room.hpp"
#include "render/rules.hpp"

namespace mda {

/// The object's own pose, held to the ranges that a stream can express.
[[nodiscard]] Pose pose_of(const Object& object) noexcept;
[[nodiscard]] Pose pose_of(const Object& object, const PositionException& exception) noexcept;

/// At most one of the two.
struct ChosenException {
  const ChannelException* channels = nullptr;
  const PositionException* position = nullptr;
};

/// One that names the layout wins over one with no target.
[[nodiscard]] ChosenException choose_exception(const Object& object,
                                               const Routing& routing) noexcept;

/// Unit power, before the object's own gain. `gains` arrive as zeros, padded.
void object_gains(const Object& object, Pose pose, std::optional<float> snap, const Room& room,
                  FindingFilter& findings, std::span<float> gains) noexcept;

/// Moves the pose as far as the object's bounds allow, and returns the decibels to add.
float apply_adjustment(const Listener::Adjusted& adjusted, const Interactivity& bounds, Pose& pose,
                       FindingFilter& findings) noexcept;

/// 7.3.5.2.5
[[nodiscard]] inline float dialog_fraction_of(const Object& object,
                                              const ObjectExtension* extension) {
  if (extension != nullptr && extension->dialog_fraction)
    return std::clamp(*extension->dialog_fraction, 0.0F, 1.0F);
  return object.content_kind && object.content_kind->uri() == uri::dialog ? 1 : 0;
}

[[nodiscard]] inline float amplitude_of(Decibels level) {
  constexpr float log2_of_a_decibel = 0.16609640474F;
  return level.value == 0 ? 1 : level.value < 200 ? std::exp2(level.value * log2_of_a_decibel) : 0;
}

}  // namespace mda
