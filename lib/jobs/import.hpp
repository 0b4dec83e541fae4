// From mdaenc's inputs, of whatever kind, to a flow of frames.
#pragma once

#include <memory>
#include <string>

#include "jobs/encode.hpp"

namespace mda {

struct Import {
  std::unique_ptr<FrameSource> source;
  std::string name;
  /// The frames are not those of an existing stream, so no complexity that they declare holds.
  bool is_newly_framed = false;
  adm::Conversion conversion;
};

[[nodiscard]] Import import_inputs(const EncodeJob& job, Log& log);

}  // namespace mda
