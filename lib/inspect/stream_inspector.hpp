// mdadump's views of a stream: the summary, the listings, the JSON dump and the check.
#pragma once

#include "formats/input.hpp"
#include "inspect/findings.hpp"
#include "support/text/json_writer.hpp"

namespace mda {

struct InspectSettings {
  enum class View { summary, packets, fields };

  View view = View::summary;
  Interval frames{0, for_ever};
  bool json = false;
  bool audio = false;
  bool check = false;
  bool loudness = false;
  Profile profile = Profile::none;
};

/// What --check prints: as text, or as JSON if `json` is given. Returns whether there is no error.
bool write_verdict(const FindingList& findings, Input& input, OutputFile& out, JsonWriter* json);

/// Returns whether the stream is free of errors. Some of the JSON may be left in `json`.
bool inspect_stream(Input& input, const InspectSettings& settings, OutputFile& out,
                    JsonWriter& json);

}  // namespace mda
