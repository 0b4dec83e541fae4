// Writes what metadata_reader.hpp reads. The write_fields functions write keys into an open map.
#pragma once

#include <string_view>

#include "formats/metadata/vocabulary.hpp"
#include "mda/model.hpp"
#include "support/text/json_writer.hpp"

namespace mda {

void write_label(JsonWriter& json, const Label& label, Vocabulary vocabulary = {});
/// As hex digits. Leaves the key out if there are no bytes.
void write_bytes(JsonWriter& json, std::string_view key, Bytes bytes);

/// The keys of the entity's type, apart from its members and its asset.
void write_body(JsonWriter& json, const Entity& entity);

void write_fields(JsonWriter& json, const ProgramExtension& extension);
void write_fields(JsonWriter& json, const GroupExtension& extension);
void write_fields(JsonWriter& json, const EntityExtension& extension);
void write_fields(JsonWriter& json, const ObjectExtension& extension);
void write_fields(JsonWriter& json, const NameExtension& extension);
void write_fields(JsonWriter& json, const UnknownExtension& extension);
void write_fields(JsonWriter& json, const Complexity& complexity);

/// A list of maps, left out unless the list is written.
template <class Item, class Write>
void write_list(JsonWriter& json, std::string_view key, List<Item> items, const Write& write) {
  if (items.is_written())
    json.key(key).array(items, [&](const Item& item) { json.object([&] { write(item); }); });
}

}  // namespace mda
