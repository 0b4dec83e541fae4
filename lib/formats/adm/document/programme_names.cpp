#include "formats/adm/document/programme_names.hpp"

#include <sstream>

#include "model/edit.hpp"

namespace mda::adm {

// Each field ends in a zero byte: the programme's name, and then for each content its name, and the
// ids of its entities in decimal, with blanks between.
UnknownExtension extension_for(const ProgrammeNames& names, Arena& arena) {
  std::string fields = names.programme + '\0';
  for (const NamedContent& content : names.contents) {
    fields += content.name + '\0';
    for (const std::uint32_t id : content.entities) fields += std::to_string(id) + ' ';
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
    for (std::uint32_t id = 0; numbers >> id;) content.entities.push_back(id);
  }
  return names;
}

}  // namespace mda::adm
