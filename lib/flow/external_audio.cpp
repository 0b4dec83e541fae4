#include "flow/external_audio.hpp"

#include "flow/clock.hpp"
#include "support/error.hpp"

namespace mda {
namespace {

/// A URI has only one '#', so after another fragment the key comes after '&'.
std::string_view sample_key_for(std::string_view uri) {
  return uri.contains('#') ? "&sample=" : "#sample=";
}

}  // namespace

ExternalPosition external_position(const Source& source) {
  const std::string_view uri = source.external_uri.value_or("");
  const std::uint64_t offset = source.offset.value_or(0);
  const std::string_view file = uri.substr(0, uri.find_last_of("#&"));
  const std::string_view key = sample_key_for(file);
  if (!uri.substr(file.size()).starts_with(key)) return {uri, offset};
  const std::optional<std::uint64_t> first = parse_unsigned(uri.substr(file.size() + key.size()));
  if (!first || *first > for_ever) return {uri, offset};
  return {file, *first + offset};
}

void advance_external(Source& source, std::uint64_t samples, Arena& arena) {
  if (samples == 0) return;
  const ExternalPosition from = external_position(source);
  const std::uint64_t sample = from.sample + samples;
  const auto offset = static_cast<std::uint16_t>(sample % (UINT16_MAX + 1));
  source.offset = offset;
  source.external_uri = from.uri;
  if (sample == offset) return;
  source.external_uri =
      arena.copy_text(fmt::format("{}{}{}", from.uri, sample_key_for(from.uri), sample - offset));
}

}  // namespace mda
