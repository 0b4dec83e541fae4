// Settings from C, and findings to C.
#include "c/bridge.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "c/struct_sizes.hpp"
#include "codec/rules.hpp"
#include "codec/sink_guard.hpp"

namespace mda {
namespace {

static_assert(MDA_PROFILE_BASELINE == static_cast<int>(Profile::baseline) &&
              MDA_PROFILE_MAIN == static_cast<int>(Profile::main) &&
              MDA_PROFILE_HIGH == static_cast<int>(Profile::high) &&
              MDA_PROFILE_D_CINEMA == static_cast<int>(Profile::d_cinema));

template <class Number>
std::int64_t place_for_c(const std::optional<Number>& place) {
  return place ? static_cast<std::int64_t>(*place) : -1;
}

}  // namespace

CSettings::CSettings(const mda_settings* given) noexcept
    : values(given != nullptr ? in_current_layout(given) : mda_default_settings()) {
  const bool has_whole_callback = values.size >= offsetof(mda_settings, frame_bytes);
  if (!has_whole_callback) values.on_diagnostic = nullptr;
}

void CSettings::check_size() const {
  if (!is_known_size<mda_settings>(values.size))
    throw std::invalid_argument("size is wrong: start from mda_default_settings()");
}

Limits CSettings::limits() const {
  Limits result{.preallocate = values.preallocate != 0};
  if (values.frame_bytes != 0) result.frame_bytes = values.frame_bytes;
  if (values.metadata_bytes != 0) result.metadata_bytes = values.metadata_bytes;
  if (values.entities_per_slice != 0) result.entities_per_slice = values.entities_per_slice;
  result.nesting = optional_setting(values.nesting, "nesting").value_or(result.nesting);
  result.hoa_order = optional_setting(values.hoa_order, "hoa_order").value_or(result.hoa_order);
  result.loudspeakers =
      optional_setting(values.loudspeakers, "loudspeakers").value_or(result.loudspeakers);
  result.gap_seconds =
      optional_setting(values.gap_seconds, "gap_seconds").value_or(result.gap_seconds);
  return result;
}

Profile CSettings::profile() const {
  if (values.profile < MDA_PROFILE_NONE || values.profile > MDA_PROFILE_D_CINEMA)
    throw std::invalid_argument("profile must be one of the MDA_PROFILE constants");
  return static_cast<Profile>(values.profile);
}

void CSettings::tell(const Diagnostic& diagnostic) const noexcept {
  if (values.on_diagnostic == nullptr) return;
  std::array<char, 128> field;
  std::array<char, 1024> subject;
  const Rule& rule = diagnostic.rule;
  // NOLINTBEGIN(bugprone-suspicious-stringview-data-usage): a rule's strings end in a zero byte.
  const mda_diagnostic translated{.code = rule.code.data(),
                                  .message = rule.message.data(),
                                  .clause = rule.clause.empty() ? "" : rule.clause.data(),
                                  .severity = static_cast<mda_severity>(rule.severity),
                                  .frame = place_for_c(diagnostic.frame),
                                  .byte_offset = place_for_c(diagnostic.byte_offset),
                                  .entity = place_for_c(diagnostic.entity),
                                  .field = terminated(diagnostic.field, field),
                                  .value = diagnostic.value ? &*diagnostic.value : nullptr,
                                  .subject = terminated(diagnostic.subject, subject)};
  // NOLINTEND(bugprone-suspicious-stringview-data-usage)
  ++depth_;
  values.on_diagnostic(values.user, &translated);
  --depth_;
}

bool CSettings::refuses_call() const noexcept {
  // Only at the first depth, so that a callback that answers each finding with a call does not
  // loop.
  if (depth_ == 1) tell({.rule = rule::called_from_sink});
  return depth_ != 0;
}

mda_status CSettings::bad_argument(const char* message, const Detail& detail,
                                   std::optional<std::uint32_t> entity) const noexcept {
  tell({.rule = {"bad-argument", Severity::error, "", message},
        .entity = entity,
        .field = detail.field,
        .value = detail.value,
        .subject = detail.subject});
  return MDA_BAD_ARGUMENT;
}

mda_status CSettings::no_memory() const noexcept {
  const std::size_t limit =
      values.metadata_bytes != 0 ? values.metadata_bytes : Limits{}.metadata_bytes;
  tell({.rule = rule::metadata_bytes, .value = static_cast<double>(limit)});
  return MDA_NO_MEMORY;
}

std::optional<std::uint32_t> optional_setting(std::int32_t value, const char* name) {
  if (value == 0) return std::nullopt;
  if (value == MDA_ZERO) return 0;
  if (value < 0) throw std::invalid_argument(std::string(name) + " must not be negative");
  return value;
}

const char* terminated(std::string_view text, std::span<char> buffer) noexcept {
  std::size_t length = std::min(text.size(), buffer.size() - 1);
  const auto is_inside_character = [&] {
    return length < text.size() && (text[length] & 0xC0) == 0x80;
  };
  while (length != 0 && is_inside_character()) --length;
  std::copy_n(text.begin(), length, buffer.begin());
  buffer[length] = 0;
  return buffer.data();
}

}  // namespace mda
