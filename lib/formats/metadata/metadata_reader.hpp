// Reads the keys that scenes and JSON dumps have in common. metadata_writer.hpp writes them.
#pragma once

#include <string_view>
#include <vector>

#include "bits/arena.hpp"
#include "flow/timeline/path.hpp"
#include "formats/metadata/vocabulary.hpp"
#include "mda/model.hpp"
#include "support/text/fields.hpp"

namespace mda {

/// What it returns views the arena.
class MetadataReader {
 public:
  explicit MetadataReader(Arena& arena) : arena_(arena) {}

  [[nodiscard]] std::string_view text(const Value& value) const {
    return arena_.copy_text(value.text());
  }
  /// A URI, or a word for one.
  [[nodiscard]] std::string_view uri(const Value& value, Vocabulary vocabulary = {}) const;
  [[nodiscard]] Label label(const Value& value, Vocabulary vocabulary = {}) const;
  /// From hex digits; none if there is no value.
  [[nodiscard]] Bytes bytes(const std::optional<Value>& value) const;
  [[nodiscard]] static Decibels gain(const Value& value);

  /// The keys of the entity's type, apart from its members and its asset.
  void read_body(Fields& fields, Entity& entity) const;
  /// The keys that can glide, on top of `motion`.
  static void read_motion(Fields& fields, bool is_object, Motion& motion);

  [[nodiscard]] ProgramExtension program_extension(Fields& fields) const;
  [[nodiscard]] GroupExtension group_extension(Fields& fields) const;
  [[nodiscard]] EntityExtension entity_extension(Fields& fields) const;
  [[nodiscard]] ObjectExtension object_extension(Fields& fields) const;
  [[nodiscard]] std::optional<Lock> lock(Fields& fields) const;
  [[nodiscard]] UnknownExtension unknown_extension(Fields& fields) const;

  /// `read` gets the Fields of each item. An absent key gives a list that is not written.
  template <class Read>
  [[nodiscard]] auto list(const std::optional<Value>& value, const Read& read) const {
    return list_of_values(value, [&read](const Value& item) { return with_fields(item, read); });
  }

  template <class Read>
  [[nodiscard]] auto list_of_values(const std::optional<Value>& value, const Read& read) const {
    using Item = decltype(read(*value));
    if (!value) return List<Item>{};
    std::vector<Item> items;
    for (const Value& item : value->one_or_more()) items.push_back(read(item));
    const std::span<Item> kept = arena_.copy_array(items);
    return kept.empty() ? List<Item>::written_empty() : List<Item>(kept);
  }

  template <class Read>
  [[nodiscard]] static auto with_fields(const Value& value, const Read& read) {
    Fields fields(value);
    auto result = read(fields);
    fields.finish();
    return result;
  }

 private:
  [[nodiscard]] static Position position(Fields& fields);
  [[nodiscard]] ChannelException channel_exception(Fields& fields) const;
  void read_object(Fields& fields, Object& object) const;
  void read_source(Fields& fields, Source& source) const;
  [[nodiscard]] std::optional<Loudness> loudness(Fields& fields, std::string_view key,
                                                 std::string_view units, double min = -70,
                                                 double max = 10) const;
  [[nodiscard]] LoudnessProfile loudness_profile(Fields& fields) const;
  [[nodiscard]] DrcProfile drc_profile(const Value& value) const;

  Arena& arena_;
};

}  // namespace mda
