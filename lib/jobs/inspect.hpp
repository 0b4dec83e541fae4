// The work of mdadump.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "formats/io/error.hpp"
#include "formats/io/output_file.hpp"
#include "formats/timeline/timeline.hpp"

namespace mda {

struct InspectJob {
  enum class View { summary, packets, fields };

  std::vector<std::string> inputs;
  View view = View::summary;
  Interval frames{0, for_ever};
  bool json = false;
  bool audio = false;
  bool check = false;
  bool loudness = false;
  Profile profile = Profile::none;
};

struct ReportJob {
  std::string input;
  OutputName output;
  Profile profile = Profile::none;
};

struct ReportResult {
  bool is_valid = false;
  std::string line;  ///< What was written.
};

/// Writes a page of HTML, even about a stream with errors. Throws Error.
ReportResult run(const ReportJob& job, Log& log);

/// Writes to standard output. An input that fails is logged, and the rest are still done.
/// Returns the worst failure among them, if any.
std::optional<Failure> run(const InspectJob& job, Log& log);

}  // namespace mda
