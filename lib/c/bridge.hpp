// What the three C objects share.
#pragma once

#include <cstdint>
#include <new>
#include <stdexcept>

#include "mda/basics.hpp"
#include "mda/diagnostics.hpp"
#include "mda/mda.h"

namespace mda {

/// The caller's settings, and the way back to its callback.
class CSettings : public DiagnosticSink {
 public:
  explicit CSettings(const mda_settings* given)
      : values(given != nullptr ? *given : mda_default_settings()) {}

  [[nodiscard]] Limits limits() const {
    Limits result{.preallocate = values.preallocate != 0};
    if (values.frame_bytes != 0) result.frame_bytes = values.frame_bytes;
    if (values.metadata_bytes != 0) result.metadata_bytes = values.metadata_bytes;
    if (values.entities_per_slice != 0) result.entities_per_slice = values.entities_per_slice;
    return result;
  }

  void report(const Diagnostic& diagnostic) noexcept override {
    if (values.on_diagnostic == nullptr) return;
    const auto place = [](const auto& known) {
      return known ? static_cast<std::int64_t>(*known) : -1;
    };
    const Rule& rule = diagnostic.rule;
    const mda_diagnostic translated{
        rule.code.data(),        rule.message.data(),
        rule.clause.data(),      static_cast<mda_severity>(rule.severity),
        place(diagnostic.frame), place(diagnostic.byte_offset),
        place(diagnostic.entity)};
    values.on_diagnostic(values.user, &translated);
  }

  mda_settings values;
};

/// The only place where an exception can arise, and where it stops.
template <class Object, class... Arguments>
mda_status create_for_c(Object** out, const mda_settings* settings,
                        const Arguments&... arguments) noexcept {
  if (out == nullptr) return MDA_BAD_ARGUMENT;
  *out = nullptr;
  if (settings != nullptr && settings->size < sizeof(mda_settings)) return MDA_BAD_ARGUMENT;
  try {
    *out = new Object(settings, arguments...);
    return MDA_OK;
  } catch (const std::invalid_argument& error) {
    CSettings(settings).report({.rule = {"bad-settings", Severity::error, "", error.what()}});
    return MDA_BAD_ARGUMENT;
  } catch (const std::exception&) {
    return MDA_NO_MEMORY;
  }
}

[[nodiscard]] inline Bytes bytes_from_c(const std::uint8_t* bytes, std::size_t size) {
  return std::as_bytes(std::span(bytes, size));
}

}  // namespace mda
