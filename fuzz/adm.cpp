// The ADM container and XML reader: a file is refused by name, or converts to valid frames.
#include "flow/timeline/slicer.hpp"
#include "formats/adm/document/selection.hpp"
#include "formats/adm/import/importer.hpp"
#include "harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  const InputFile file("input", {data, data + size});
  try {
    if (!adm::is_adm(file)) {
      Log log;
      adm::warn_of_lost_adm(file, log);
      return 0;
    }
    const adm::Master master = adm::read_master(file);
    Conversion conversion;
    static_cast<void>(
        adm::select_contents(*master.document, {.skips_unsupported = true}, conversion.losses));
    if (!master.audio || master.audio->sample_rate != 48000) return 0;
    std::vector<std::string> selections;
    fuzz::expect_sound_frames(
        *sliced(adm::read_timeline(file, {.skips_unsupported = true}, selections, {}, conversion)));
  } catch (const FileError& error) {
    fuzz::require(std::string_view(error.what()).starts_with("input"), "an error names the file");
  }
  return 0;
}
