#include "formats/metadata/metadata_reader.hpp"

#include "model/drc_curves.hpp"
#include "model/edit.hpp"
#include "support/error.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

constexpr double max_radius = 2.0005;

std::optional<Degrees> angle(Fields& fields, std::string_view key, double min, double max) {
  return fields.get(key, [=](const Value& value) { return value.degrees(min, max); });
}

std::optional<float> real(Fields& fields, std::string_view key, double min, double max) {
  return fields.get(key,
                    [=](const Value& value) { return static_cast<float>(value.number(min, max)); });
}

template <class Integer>
std::optional<Integer> whole(Fields& fields, std::string_view key, std::int64_t min,
                             std::int64_t max) {
  return fields.get(
      key, [=](const Value& value) { return static_cast<Integer>(value.integer(min, max)); });
}

}  // namespace

std::string_view MetadataReader::uri(const Value& value, Vocabulary vocabulary) const {
  std::vector<std::string_view> words;
  for (const Word& word : vocabulary) {
    if (equal_ignoring_case(word.word, trimmed(value.text()))) return word.uri;
    words.push_back(word.word);
  }
  if (is_uri(value.text())) return text(value);
  value.refuse(shown(value.text()) + (words.empty()
                                          ? " is not a URI, such as urn:example:name"
                                          : " is not known" + suggestion(value.text(), words)));
}

Label MetadataReader::label(const Value& value, Vocabulary vocabulary) const {
  if (!value.is_map()) return {uri(value, vocabulary)};
  return with_fields(value, [this](Fields& fields) {
    const Bytes digits = bytes(fields.require("digits"));
    return Label{{reinterpret_cast<const char*>(digits.data()), digits.size()},
                 whole<std::uint8_t>(fields, "kind", 0, 7).value_or(0)};
  });
}

Bytes MetadataReader::bytes(const std::optional<Value>& value) const {
  if (!value) return {};
  const std::optional<std::string> decoded = from_hex(value->text());
  if (!decoded) value->refuse("expected pairs of hex digits");
  return std::as_bytes(std::span(arena_.copy_text(*decoded)));
}

Decibels MetadataReader::gain(const Value& value) {
  const std::string word = lowered(value.text());
  return word == "-inf" || word == "-.inf" ? silent : value.decibels(-200, 25);
}

Position MetadataReader::position(Fields& fields) {
  return {angle(fields, "azimuth", -360, 360), angle(fields, "elevation", -90, 90),
          real(fields, "radius", 0, max_radius)};
}

void MetadataReader::read_motion(Fields& fields, bool is_object, Motion& motion) {
  if (const auto value = fields.get("gain")) motion.gain = gain(*value).value;
  if (!is_object) return;
  const Position place = position(fields);
  motion.azimuth = place.azimuth.value_or(Degrees{motion.azimuth}).value;
  motion.elevation = place.elevation.value_or(Degrees{motion.elevation}).value;
  motion.radius = place.radius.value_or(motion.radius);
  motion.aperture = angle(fields, "aperture", 0, 180).value_or(Degrees{motion.aperture}).value;
  motion.divergence =
      angle(fields, "divergence", 0, 180).value_or(Degrees{motion.divergence}).value;
}

ChannelException MetadataReader::channel_exception(Fields& fields) const {
  ChannelException exception;
  if (const auto target = fields.get("target")) exception.target = label(*target, layout_words());
  exception.gains = list(fields.require("gains"), [this](Fields& item) {
    const auto level = item.get("gain");
    return ChannelGain{label(item.require("channel"), channel_words()),
                       level ? level->decibels(-63.75, 0) : Decibels{}};
  });
  return exception;
}

void MetadataReader::read_source(Fields& fields, Source& source) const {
  source.gain = fields.get("gain", gain);
  source.external_uri = fields.get("assetURI", [this](const Value& value) { return uri(value); });
  if (source.external_uri)
    source.offset = whole<std::uint16_t>(fields, "assetOffset", 0, UINT16_MAX);
}

void MetadataReader::read_object(Fields& fields, Object& object) const {
  const Position flat = position(fields);
  const std::optional<Value> nested = fields.get("position");
  if (flat.azimuth || flat.elevation || flat.radius) object.position = flat;
  if (nested && object.position)
    nested->refuse("give the angles here or beside this key, not both");
  if (nested) object.position = with_fields(*nested, position);
  object.aperture = angle(fields, "aperture", 0, 180);
  object.divergence = angle(fields, "divergence", 0, 180);
  object.coherent = fields.get("coherent", [](const Value& value) { return value.flag(); });
  object.content_kind =
      fields.get("content", [this](const Value& value) { return label(value, content_words); });
  object.channel_exceptions = list(fields.get("channelExceptions"),
                                   [this](Fields& item) { return channel_exception(item); });
  object.position_exceptions = list(fields.get("positionExceptions"), [this](Fields& item) {
    const auto target = item.get("target");
    return PositionException{target ? label(*target, layout_words()) : Label{}, position(item)};
  });
}

void MetadataReader::read_body(Fields& fields, Entity& entity) const {
  if (Source* source = editable_source(entity)) read_source(fields, *source);
  if (auto* object = std::get_if<Object>(&entity.body)) read_object(fields, *object);
  if (auto* channel = std::get_if<HoaChannel>(&entity.body)) {
    channel->number = whole<std::int16_t>(fields, "number", INT16_MIN, INT16_MAX);
    channel->normalization = fields.get(
        "normalization", [this](const Value& value) { return uri(value, normalization_words); });
  }
  auto* hoa = std::get_if<HoaObject>(&entity.body);
  if (hoa == nullptr) return;
  hoa->order = whole<std::int8_t>(fields, "order", 0, Limits{}.hoa_order).value_or(hoa->order);
  const std::optional<Value> matrix = fields.get("matrix");
  if (!matrix) return;
  std::vector<float> elements;
  const std::vector<Value> rows = matrix->items();
  for (const Value& row : rows) {
    if (row.items().size() != rows[0].items().size())
      row.refuse("this row is not as long as the first");
    for (const Value& element : row.items())
      elements.push_back(static_cast<float>(element.number(-32, 31.9991)));
  }
  const std::span<float> kept = arena_.copy_array(elements);
  hoa->adaptor_matrix = kept.empty() ? List<float>::written_empty() : List<float>(kept);
}

std::optional<Loudness> MetadataReader::loudness(Fields& fields, std::string_view key,
                                                 std::string_view units, double min,
                                                 double max) const {
  const auto number = [=](const Value& item) { return static_cast<float>(item.number(min, max)); };
  return fields.get(key, [&](const Value& value) {
    if (!value.is_map()) return Loudness{list_of_values(value, number), units};
    return with_fields(value, [&](Fields& parts) {
      return Loudness{list_of_values(parts.require("values"), number),
                      uri(parts.require("units"), unit_words)};
    });
  });
}

LoudnessProfile MetadataReader::loudness_profile(Fields& fields) const {
  return {fields.get("layout", [this](const Value& value) { return uri(value, layout_words()); }),
          loudness(fields, "integrated", uri::lufs),
          loudness(fields, "dialog", uri::lufs),
          loudness(fields, "nonDialog", uri::lufs),
          loudness(fields, "shortTerm", uri::lufs),
          loudness(fields, "momentary", uri::lufs),
          loudness(fields, "range", uri::lu, 0, 80),
          loudness(fields, "truePeak", uri::dbtp)};
}

DrcProfile MetadataReader::drc_profile(const Value& value) const {
  if (!value.is_map()) {
    std::vector<std::string_view> names;
    for (const DrcProfile& profile : ready_made_drc_profiles) {
      if (equal_ignoring_case(names.emplace_back(last_word_of(profile.uri)), value.text()))
        return profile;
    }
    value.refuse(shown(value.text()) + " is not a ready-made curve" +
                 suggestion(value.text(), names));
  }
  return with_fields(value, [this](Fields& fields) {
    DrcProfile profile{uri(fields.require("uri"))};
    const std::optional<Value> curve = fields.get("curve");
    const std::optional<Value> units = fields.get("units");
    if (!curve) return profile;
    profile.curve = DrcCurve{units ? uri(*units, unit_words) : uri::lufs,
                             list_of_values(curve, [](const Value& point) {
                               const std::vector<Value> pair = point.items();
                               if (pair.size() != 2) point.refuse("expected [input, output]");
                               return DrcPoint{pair[0].decibels(-61, 0), pair[1].decibels(-61, 0)};
                             })};
    return profile;
  });
}

ProgramExtension MetadataReader::program_extension(Fields& fields) const {
  ProgramExtension extension;
  extension.loudness =
      list(fields.get("loudness"), [this](Fields& item) { return loudness_profile(item); });
  extension.target_loudness = loudness(fields, "targetLoudness", uri::lufs, -35, -4);
  if (const auto drc = fields.get("drc")) {
    extension.drc = with_fields(*drc, [this](Fields& parts) {
      return Drc{
          list_of_values(parts.get("profiles"),
                         [this](const Value& item) { return drc_profile(item); }),
          parts.get("dialogGain", [](const Value& value) { return value.decibels(-32, 31.75); })};
    });
  }
  return extension;
}

GroupExtension MetadataReader::group_extension(Fields& fields) const {
  GroupExtension extension{
      fields.get("kind", [this](const Value& value) { return uri(value, group_words); })};
  const std::optional<Value> parameters = fields.get("parameters");
  if (parameters && extension.kind != uri::bed) extension.other_parameters = bytes(parameters);
  if (parameters && extension.kind == uri::bed) {
    extension.bed = with_fields(*parameters, [this](Fields& parts) {
      return BedParameters{
          parts.get("layout", [this](const Value& value) { return uri(value, layout_words()); })};
    });
  }
  return extension;
}

EntityExtension MetadataReader::entity_extension(Fields& fields) const {
  return {loudness(fields, "loudness", uri::lufs)};
}

ObjectExtension MetadataReader::object_extension(Fields& fields) const {
  ObjectExtension extension{.priority = whole<std::uint8_t>(fields, "priority", 0, 255),
                            .snap = real(fields, "snap", 0, 1),
                            .dialog_fraction = real(fields, "dialogFraction", 0, 1)};
  if (const auto bounds = fields.get("interactivity")) {
    extension.interactivity = with_fields(*bounds, [](Fields& parts) {
      return Interactivity{
          angle(parts, "azimuth", 0, 255), angle(parts, "elevation", 0, 255),
          angle(parts, "aperture", 0, 255), angle(parts, "divergence", 0, 255),
          parts.get("gain", [](const Value& value) { return value.decibels(0, 63.75); })};
    });
  }
  extension.lock = lock(fields);
  return extension;
}

std::optional<Lock> MetadataReader::lock(Fields& fields) const {
  const auto given = fields.get("lock");
  if (!given) return std::nullopt;
  return with_fields(*given, [this](Fields& parts) {
    return Lock{parts.get("locker", [this](const Value& value) { return uri(value); }),
                parts.get("keyID", [this](const Value& value) { return bytes(value); })};
  });
}

UnknownExtension MetadataReader::unknown_extension(Fields& fields) const {
  return {label(fields.require("name")), bytes(fields.get("payload"))};
}

}  // namespace mda
