// How the library reports trouble, and the limits that it holds input to. It never prints.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "mda/export.h"

namespace mda {

enum class Severity : std::uint8_t { note, warning, error };

/// A kind of finding. Its strings are static and end in a zero byte.
struct Rule {
  std::string_view code;  ///< Stable across releases, such as "crc-mismatch".
  Severity severity = Severity::error;
  std::string_view clause;  ///< Of ETSI TS 103 223; empty if the rule is this library's own.
  std::string_view message;
};

/// One finding. Its views last only for the call that delivers it.
struct Diagnostic {
  Rule rule;
  std::optional<std::uint64_t> frame;        ///< Counted from 0.
  std::optional<std::uint64_t> byte_offset;  ///< From the start of the stream.
  std::optional<std::uint32_t> entity;
  std::string_view field;       ///< The standard's name for the field at fault.
  std::optional<double> value;  ///< The number at fault, or the limit that was passed.
  std::string_view subject;     ///< The name or URI at fault. From the input: escape it.
};

/// Receives findings, on the thread and during the call that makes them.
class MDA_API DiagnosticSink {
 public:
  virtual ~DiagnosticSink() = default;
  virtual void report(const Diagnostic& diagnostic) noexcept = 0;
};

/// One line for people, with the place first, and safe to print on a terminal. Allocates.
[[nodiscard]] MDA_API std::string to_string(const Diagnostic& diagnostic);

/// Input beyond a limit is refused with a finding that names it.
struct Limits {
  std::size_t frame_bytes = std::size_t{256} << 20;
  /// Working memory for one frame's metadata: about 500 bytes for each entity in each slice.
  std::size_t metadata_bytes = std::size_t{256} << 20;
  std::uint32_t entities_per_slice = 4096;  ///< At all depths together.
  std::uint32_t nesting = 64;
  std::uint32_t hoa_order = 15;
  std::uint32_t loudspeakers = 256;
  std::uint32_t gap_seconds = 600;  ///< A longer jump in time is a splice, not silence.

  /// For real time: take all the memory that these limits allow during set-up, and never allocate
  /// again. Lower the two sizes above first. Otherwise memory grows as frames need it.
  bool preallocate = false;
};

}  // namespace mda
