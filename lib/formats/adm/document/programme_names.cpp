#include "formats/adm/document/programme_names.hpp"

#include <algorithm>
#include <sstream>

#include "model/edit.hpp"

namespace mda::adm {

void NamedContent::add(std::uint32_t id) {
  if (entities.empty() || id == 0 || entities.back().last != id - 1) entities.push_back({id, id});
  entities.back().last = id;
}

bool NamedContent::holds(std::uint32_t id) const {
  return std::any_of(entities.begin(), entities.end(),
                     [id](Run run) { return id >= run.first && id <= run.last; });
}

// Each field ends in a zero byte: the programme's name, and then for each content its name, and the
// ids of its entities in decimal, with blanks between, and "3-9" for a run.
UnknownExtension extension_for(const ProgrammeNames& names, Arena& arena) {
  std::string fields = names.programme + '\0';
  for (const NamedContent& content : names.contents) {
    fields += content.name + '\0';
    for (const auto [first, last] : content.entities)
      fields += std::to_string(first) + (last != first ? '-' + std::to_string(last) : "") + ' ';
    fields += '\0';
  }
  const std::string_view payload = arena.copy_text(fields);
  return {{programme_names_uri}, std::as_bytes(std::span(payload))};
}

ProgrammeNames programme_names_in(List<Extension> extensions) {
  const UnknownExtension* stored = extension_called(programme_names_uri, extensions);
  if (stored == nullptr || stored->payload.empty()) return {};
  std::istringstream fields(
      std::string(reinterpret_cast<const char*>(stored->payload.data()), stored->payload.size()));
  ProgrammeNames names;
  std::getline(fields, names.programme, '\0');
  std::string name;
  std::string ids;
  while (std::getline(fields, name, '\0') && std::getline(fields, ids, '\0')) {
    NamedContent& content = names.contents.emplace_back(NamedContent{name});
    std::istringstream numbers(ids);
    numbers.imbue(std::locale::classic());
    for (std::uint32_t first = 0; numbers >> first;) {
      std::uint32_t last = first;
      if (numbers.peek() == '-') numbers.ignore() >> last;
      content.entities.push_back({first, last});
    }
  }
  return names;
}

}  // namespace mda::adm
