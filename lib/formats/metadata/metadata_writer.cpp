#include "formats/metadata/metadata_writer.hpp"

#include "support/text/words.hpp"

namespace mda {
namespace {

void write_word(JsonWriter& json, std::string_view key, const std::optional<std::string_view>& uri,
                Vocabulary vocabulary) {
  if (uri) json.field(key, word_for(*uri, vocabulary));
}

void write_position(JsonWriter& json, const Position& position) {
  json.field("azimuth", position.azimuth);
  json.field("elevation", position.elevation);
  json.field("radius", position.radius);
}

void write_target(JsonWriter& json, const Label& target) {
  if (target.kind != Label::uri_kind || !target.text.empty())
    write_label(json.key("target"), target, layout_words());
}

void write_object(JsonWriter& json, const Object& object) {
  if (const auto& position = object.position) {
    write_position(json, *position);
    if (!position->azimuth && !position->elevation && !position->radius)
      json.key("position").raw("{}");
  }
  json.field("aperture", object.aperture);
  json.field("divergence", object.divergence);
  json.field("coherent", object.coherent);
  if (object.content_kind) write_label(json.key("content"), *object.content_kind, content_words);
  write_list(
      json, "channelExceptions", object.channel_exceptions, [&](const ChannelException& exception) {
        write_target(json, exception.target);
        write_list(json, "gains",
                   exception.gains.empty() ? List<ChannelGain>::written_empty() : exception.gains,
                   [&](const ChannelGain& gain) {
                     write_label(json.key("channel"), gain.channel, channel_words());
                     json.field("gain", gain.gain);
                   });
      });
  write_list(json, "positionExceptions", object.position_exceptions,
             [&](const PositionException& exception) {
               write_target(json, exception.target);
               write_position(json, exception.position);
             });
}

void write_hoa(JsonWriter& json, const HoaObject& hoa) {
  json.field("order", hoa.order);
  if (!hoa.adaptor_matrix.is_written()) return;
  const std::span<const float> elements(hoa.adaptor_matrix.begin(), hoa.adaptor_matrix.size());
  const std::size_t columns =
      std::max<std::size_t>(elements.size() / std::max((hoa.order + 1) * (hoa.order + 1), 1), 1);
  json.key("matrix").open('[');
  for (std::size_t first = 0; first + columns <= elements.size(); first += columns) {
    json.array(elements.subspan(first, columns), [&](float element) { json.value(element); });
  }
  json.close(']');
}

void write_loudness(JsonWriter& json, std::string_view key, const std::optional<Loudness>& loudness,
                    std::string_view usual_units = uri::lufs) {
  if (!loudness) return;
  const auto write_values = [&] {
    if (loudness->values.size() == 1) return json.value(loudness->values[0]);
    json.array(loudness->values, [&](float value) { json.value(value); });
  };
  json.key(key);
  if (loudness->units == usual_units) return write_values();
  json.object([&] {
    json.key("values");
    write_values();
    write_word(json, "units", loudness->units, unit_words);
  });
}

void write_drc(JsonWriter& json, const Drc& drc) {
  json.field("dialogGain", drc.dialog_gain);
  write_list(json, "profiles", drc.profiles, [&](const DrcProfile& profile) {
    json.field("uri", profile.uri);
    if (!profile.curve) return;
    write_word(json, "units", profile.curve->units, unit_words);
    json.key("curve").array(profile.curve->points, [&](const DrcPoint& point) {
      json.array(std::array{point.in, point.out}, [&](Decibels level) { json.value(level); });
    });
  });
}

}  // namespace

void write_label(JsonWriter& json, const Label& label, Vocabulary vocabulary) {
  if (label.kind == Label::uri_kind) return json.value(word_for(label.text, vocabulary));
  json.object([&] {
    json.field("kind", label.kind);
    json.field("digits", to_hex(std::as_bytes(std::span(label.text))));
  });
}

void write_bytes(JsonWriter& json, std::string_view key, Bytes bytes) {
  if (!bytes.empty()) json.key(key).raw('"' + to_hex(bytes) + '"');
}

void write_body(JsonWriter& json, const Entity& entity) {
  if (const Source* source = source_of(entity)) {
    json.field("assetURI", source->external_uri);
    if (source->external_uri) json.field("assetOffset", source->offset);
    json.field("gain", source->gain);
  }
  if (const auto* object = std::get_if<Object>(&entity.body)) write_object(json, *object);
  if (const auto* hoa = std::get_if<HoaObject>(&entity.body)) write_hoa(json, *hoa);
  if (const auto* channel = std::get_if<HoaChannel>(&entity.body)) {
    json.field("number", channel->number);
    write_word(json, "normalization", channel->normalization, normalization_words);
  }
}

void write_fields(JsonWriter& json, const ProgramExtension& extension) {
  if (!extension.loudness.empty()) {
    write_list(json, "loudness", extension.loudness, [&](const LoudnessProfile& profile) {
      write_word(json, "layout", profile.configuration, layout_words());
      write_loudness(json, "integrated", profile.integrated);
      write_loudness(json, "dialog", profile.dialog);
      write_loudness(json, "nonDialog", profile.non_dialog);
      write_loudness(json, "shortTerm", profile.short_term);
      write_loudness(json, "momentary", profile.momentary);
      write_loudness(json, "range", profile.range, uri::lu);
      write_loudness(json, "truePeak", profile.true_peak, uri::dbtp);
    });
  }
  write_loudness(json, "targetLoudness", extension.target_loudness);
  if (extension.drc) json.key("drc").object([&] { write_drc(json, *extension.drc); });
}

void write_fields(JsonWriter& json, const GroupExtension& extension) {
  write_word(json, "kind", extension.kind, group_words);
  if (extension.other_parameters) json.field("parameters", to_hex(*extension.other_parameters));
  if (extension.bed)
    json.key("parameters").object([&] {
      write_word(json, "layout", extension.bed->configuration, layout_words());
    });
}

void write_fields(JsonWriter& json, const EntityExtension& extension) {
  write_loudness(json, "loudness", extension.loudness);
}

void write_fields(JsonWriter& json, const ObjectExtension& extension) {
  if (const auto& bounds = extension.interactivity) {
    json.key("interactivity").object([&] {
      json.field("azimuth", bounds->azimuth);
      json.field("elevation", bounds->elevation);
      json.field("aperture", bounds->aperture);
      json.field("divergence", bounds->divergence);
      json.field("gain", bounds->gain);
    });
  }
  if (const auto& lock = extension.lock) {
    json.key("lock").object([&] {
      json.field("locker", lock->locker);
      if (lock->key_id) json.field("keyID", to_hex(*lock->key_id));
    });
  }
  json.field("priority", extension.priority);
  json.field("snap", extension.snap);
  json.field("dialogFraction", extension.dialog_fraction);
}

void write_fields(JsonWriter& json, const NameExtension& extension) {
  json.field("name", extension.name);
}

void write_fields(JsonWriter& json, const UnknownExtension& extension) {
  write_label(json.key("name"), extension.name);
  write_bytes(json, "payload", extension.payload);
}

void write_fields(JsonWriter& json, const Complexity& complexity) {
  json.field("maxNumberObjects", complexity.max_objects);
  json.field("minFragmentLength", complexity.min_fragment_length);
  json.field("hoa", complexity.has_hoa);
}

}  // namespace mda
