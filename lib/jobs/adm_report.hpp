// What a conversion cost, for people and as JSON.
#pragma once

#include <optional>
#include <string>

#include "formats/adm/importer.hpp"

namespace mda {

/// Losses are warnings, and the differences from the EAR's gains one note.
void log_conversion(const adm::Conversion& conversion, const std::string& file, Log& log);

/// The file of mdaenc --report. With no path it does nothing.
class ReportFile {
 public:
  /// `beside` is the main output, whose right to replace a file it shares.
  ReportFile(const std::optional<std::string>& path, const OutputName& beside,
             const std::string& input, const adm::Conversion& conversion);
  void commit();

 private:
  std::optional<OutputFile> file_;
  std::string text_;
};

}  // namespace mda
