/// @file
/// How the library reports trouble, and the limits that it holds input to. It never prints.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "mda/export.h"

namespace mda {

/// How much a finding matters.
enum class Severity : std::uint8_t {
  note,     ///< It is worth knowing, but nothing is wrong.
  warning,  ///< The work goes on, but the result may not be what was meant.
  error     ///< A rule or a limit is broken, or something was refused or lost.
};

/// A kind of finding. Its strings are static and end in a zero byte. docs/validation.md and
/// docs/live.md explain the codes.
struct Rule {
  std::string_view code;  ///< A name that is stable across releases, such as "crc-mismatch".
  Severity severity = Severity::error;  ///< For one code, it can differ between objects.
  std::string_view clause;   ///< The clause of ETSI TS 103 223, or empty for a rule of our own.
  std::string_view message;  ///< What is wrong, in English.
};

/// One finding. Its views last only for the call that delivers it. What is not known, or does not
/// apply, is absent or empty.
struct Diagnostic {
  Rule rule;                                 ///< What kind of finding it is.
  std::optional<std::uint64_t> frame;        ///< The frame, counted from 0.
  std::optional<std::uint64_t> byte_offset;  ///< The place, in bytes from the start of the stream.
  std::optional<std::uint32_t> entity;       ///< The id of the entity at fault.
  std::string_view field;                    ///< The standard's name for the field at fault.
  std::optional<double> value;               ///< The number at fault, or the limit that was passed.
  /// The name or URI at fault. It comes from the input, so escape it before you show it.
  std::string_view subject;
};

/// Receives findings, on the thread and during the call that makes them. You own it, and it must
/// outlive every object that it is given to.
class MDA_API DiagnosticSink {
 public:
  virtual ~DiagnosticSink() = default;
  /// Takes one finding. If it calls the object that is reporting, any call that would change that
  /// object is refused, with the finding `call-from-sink`.
  virtual void report(const Diagnostic& diagnostic) noexcept = 0;
};

/// One line for people, with the place first, and safe to print on a terminal. It allocates, so it
/// is not for a real-time thread.
[[nodiscard]] MDA_API std::string to_string(const Diagnostic& diagnostic);

/// Bounds on the memory and the work that input can ask for. Input beyond a limit is refused with a
/// finding that names it.
struct Limits {
  /// The largest frame, with its audio, in bytes. The default is 256 MiB.
  std::size_t frame_bytes = std::size_t{256} << 20;
  /// Working memory for one frame's metadata, which takes about 500 bytes for each entity in each
  /// slice. The default is 256 MiB.
  std::size_t metadata_bytes = std::size_t{256} << 20;
  std::uint32_t entities_per_slice = 4096;  ///< The most entities in a slice, at all depths.
  std::uint32_t nesting = 64;               ///< How deeply entities may lie within each other.
  std::uint32_t hoa_order = 15;             ///< The highest order of an HoaObject.
  std::uint32_t loudspeakers = 256;  ///< The most loudspeakers, or output channels, of a Layout.
  std::uint32_t gap_seconds = 600;   ///< A longer jump in time is a splice, and not silence.

  /// For real time: take all the memory that these limits allow during set-up, and never allocate
  /// again. Lower the two sizes above first. Without it, memory grows as frames need it.
  bool preallocate = false;
};

}  // namespace mda
