// The work of mdaenc.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "formats/adm/importer.hpp"
#include "formats/io/error.hpp"
#include "formats/io/output_file.hpp"
#include "formats/spatdif/spatdif.hpp"
#include "formats/stream/reframer.hpp"
#include "formats/timeline/beds.hpp"
#include "formats/timeline/slicer.hpp"

namespace mda {

struct EncodeJob {
  std::vector<std::string> inputs;
  OutputName output;
  AudioChoices audio;
  Framing framing;
  std::uint16_t slice_size = default_slice_size;
  std::optional<Encoding> encoding;
  std::optional<std::string> program_uri;
  TimeRange range;
  bool verify = false;
  adm::ImportSettings adm;
  std::optional<std::string> report;
  bool measures_loudness = false;
  std::vector<std::string> loudness_layouts;
  Profile profile = Profile::none;
  spatdif::SuppliedMedia media;
};

/// Returns a line that says what was written. Throws Error.
std::string run(const EncodeJob& job, Log& log);

}  // namespace mda
