// What the C objects share: their settings, the way back to the diagnostic callback, and creation.
#pragma once

#include <cstdint>
#include <new>
#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>

#include "codec/reporter.hpp"
#include "mda/basics.hpp"
#include "mda/diagnostics.hpp"
#include "mda/mda.h"
#include "mda/model.hpp"

namespace mda {

/// The caller's settings, and the way back to its callback.
class CSettings : public DiagnosticSink {
 public:
  /// Null gives the defaults. Of settings with a wrong size, only the callback is kept.
  explicit CSettings(const mda_settings* given) noexcept;

  // These throw std::invalid_argument, so they are for set-up.
  void check_size() const;
  [[nodiscard]] Limits limits() const;
  [[nodiscard]] Profile profile() const;

  void report(const Diagnostic& diagnostic) noexcept override { tell(diagnostic); }
  void tell(const Diagnostic& diagnostic) const noexcept;

  /// Tells the callback what is wrong with a call, and returns MDA_BAD_ARGUMENT.
  mda_status bad_argument(const char* message, const Detail& detail = {},
                          std::optional<std::uint32_t> entity = {}) const noexcept;
  /// Tells the callback that metadata_bytes ran out, and returns MDA_NO_MEMORY.
  mda_status no_memory() const noexcept;

  /// Whether a call that is made now comes from the callback. If it does, the callback is told.
  [[nodiscard]] bool refuses_call() const noexcept;

  mda_settings values;

 private:
  mutable int depth_ = 0;  ///< Of the calls to the callback that are under way.
};

/// False for a null handle, and for one whose own diagnostic callback is making the call.
template <class Handle>
[[nodiscard]] bool is_callable(const Handle* handle) noexcept {
  return handle != nullptr && !handle->settings.refuses_call();
}

/// A setting in which 0 means the default, which comes out absent, and MDA_ZERO means zero.
/// Throws std::invalid_argument for any other negative number.
[[nodiscard]] std::optional<std::uint32_t> optional_setting(std::int32_t value, const char* name);

/// The only place where an exception can arise, and where it stops.
template <class Object, class... Arguments>
mda_status create_for_c(Object** out, const mda_settings* given,
                        const Arguments&... arguments) noexcept {
  const CSettings settings(given);
  if (out == nullptr) return settings.bad_argument("the place for the new handle is null");
  *out = nullptr;
  try {
    settings.check_size();
    *out = new Object(given, arguments...);
    return MDA_OK;
  } catch (const std::invalid_argument& error) {
    settings.tell({.rule = {"bad-settings", Severity::error, "", error.what()}});
    return MDA_BAD_ARGUMENT;
  } catch (const std::runtime_error& error) {
    settings.tell({.rule = {"unusable-file", Severity::error, "", error.what()}});
    return MDA_REFUSED;
  } catch (const std::exception&) {
    settings.tell({.rule = {"no-memory", Severity::error, "", "there is not enough memory"}});
    return MDA_NO_MEMORY;
  }
}

[[nodiscard]] inline Bytes bytes_from_c(const std::uint8_t* bytes, std::size_t size) {
  return std::as_bytes(std::span(bytes, size));
}

[[nodiscard]] inline const std::uint8_t* bytes_for_c(Bytes bytes) {
  return reinterpret_cast<const std::uint8_t*>(bytes.data());
}

/// Puts the text in the buffer with a zero after it. One that is too long is cut between
/// characters.
const char* terminated(std::string_view text, std::span<char> buffer) noexcept;

}  // namespace mda
