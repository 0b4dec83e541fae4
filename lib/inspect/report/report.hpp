// mdadump --html.
#pragma once

#include <string>

#include "formats/input.hpp"

namespace mda {

struct ReportResult {
  bool is_valid = false;
  std::string line;  ///< What was written.
};

/// Writes a page of HTML, even about a stream with errors.
ReportResult write_report(Input& input, const OutputName& output, Profile profile);

}  // namespace mda
