// Encodes an entity in a frame of its own, so that a bad value is refused now and not on air. That
// also tells how much of a frame's limits the entity takes.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "bits/arena.hpp"
#include "bits/byte_buffer.hpp"
#include "codec/validator.hpp"
#include "live/change.hpp"
#include "mda/live.hpp"

namespace mda {

class Trial {
 public:
  /// The settings must outlive it.
  Trial(const LiveSettings& settings, Reporter& reporter);

  // With no result, the reporter has been told why.
  [[nodiscard]] std::optional<Cost> of_header(List<Extension> extensions) noexcept;
  [[nodiscard]] std::optional<Cost> of_entity(const Entity& entity) noexcept;
  /// Without its parent, which is known only when its time comes.
  [[nodiscard]] std::optional<Cost> of_member(const Entity& member) noexcept;

  /// What a deep copy of these takes.
  [[nodiscard]] std::size_t size_of_copy(const Entity& entity) noexcept;
  [[nodiscard]] std::size_t size_of_copy(List<Extension> extensions) noexcept;

 private:
  std::optional<Cost> of_frame(List<Entity> entities, List<Extension> extensions);

  const LiveSettings& settings_;
  Reporter& reporter_;
  Arena arena_;
  ByteBuffer buffer_;
  Validator validator_;
  std::vector<Asset> silent_assets_;
  std::optional<Cost> empty_frame_;
};

}  // namespace mda
