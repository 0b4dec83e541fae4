// Changing entities. Their lists are views, so a change to a member needs a copy of the list.
#pragma once

#include <algorithm>
#include <span>

#include "bits/arena.hpp"
#include "mda/model.hpp"

namespace mda {

[[nodiscard]] inline Source* editable_source(Entity& entity) noexcept {
  return const_cast<Source*>(source_of(entity));
}

/// Does nothing to an entity that cannot have members.
inline void set_members(Entity& entity, List<Entity> members) noexcept {
  if (auto* group = std::get_if<Group>(&entity.body)) group->members = members;
  if (auto* choice = std::get_if<Switch>(&entity.body)) choice->members = members;
  if (auto* hoa = std::get_if<HoaObject>(&entity.body)) hoa->members = members;
}

/// A copy of the tree, on each entity of which `edit` has been called, parents first.
template <class Edit>
[[nodiscard]] List<Entity> edited(List<Entity> entities, Arena& arena, const Edit& edit) {
  const std::span<Entity> copy = arena.copy_array(entities);
  for (Entity& entity : copy) {
    edit(entity);
    if (const List<Entity> members = members_of(entity); !members.empty())
      set_members(entity, edited(members, arena, edit));
  }
  return copy;
}

/// The first of that name among those that the codec does not know, or null.
[[nodiscard]] inline const UnknownExtension* extension_called(std::string_view name,
                                                              List<Extension> extensions) noexcept {
  for (const Extension& extension : extensions) {
    const auto* other = std::get_if<UnknownExtension>(&extension);
    if (other != nullptr && other->name.uri() == name) return other;
  }
  return nullptr;
}

/// Whether there is one that neither the standard nor this toolkit defines.
[[nodiscard]] inline bool has_foreign_extension(List<Extension> extensions) noexcept {
  return std::any_of(extensions.begin(), extensions.end(), [](const Extension& extension) {
    const auto* other = std::get_if<UnknownExtension>(&extension);
    return other != nullptr && !other->name.uri().starts_with("urn:x-mdatools:");
  });
}

template <class T>
[[nodiscard]] List<Extension> without_extension(List<Extension> extensions, Arena& arena) noexcept {
  if (find_extension<T>(extensions) == nullptr) return extensions;
  const std::span<Extension> copy = arena.copy_array(extensions);
  const auto end = std::remove_if(copy.begin(), copy.end(),
                                  [](const Extension& e) { return std::holds_alternative<T>(e); });
  return {copy.data(), static_cast<std::size_t>(end - copy.begin())};
}

/// With `extension` in place of the one of its type, or else after the others.
template <class T>
[[nodiscard]] List<Extension> with_extension(List<Extension> extensions, const T& extension,
                                             Arena& arena) noexcept {
  const auto* place = std::find_if(extensions.begin(), extensions.end(),
                                   [](const Extension& e) { return std::holds_alternative<T>(e); });
  const auto copy =
      arena.make_array<Extension>(extensions.size() + (place == extensions.end() ? 1 : 0));
  if (copy.empty()) return {};
  std::copy(extensions.begin(), extensions.end(), copy.begin());
  copy[place - extensions.begin()] = Extension(extension);
  return copy;
}

/// With an empty ProgramExtension, if they have none.
[[nodiscard]] inline List<Extension> with_program_extension(List<Extension> extensions,
                                                            Arena& arena) noexcept {
  if (find_extension<ProgramExtension>(extensions) != nullptr) return extensions;
  return with_extension(extensions, ProgramExtension{}, arena);
}

}  // namespace mda
