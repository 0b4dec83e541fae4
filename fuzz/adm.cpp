// The ADM container and XML reader: a file is refused by name, or converts to valid frames.
#include "formats/adm/importer.hpp"
#include "formats/timeline/slicer.hpp"
#include "harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  const InputFile file("input", {data, data + size});
  try {
    if (!adm::is_adm(file)) return 0;
    const adm::Master master = adm::read_master(file);
    adm::Conversion conversion;
    const adm::Choices choices{.skips_unsupported = true};
    static_cast<void>(adm::select_contents(*master.document, choices, conversion.report));
    if (master.audio && master.audio->sample_rate == 48000)
      fuzz::expect_sound_frames(*sliced(adm::import_master(master, {choices}, {}, conversion)));
  } catch (const Error& error) {
    fuzz::require(std::string_view(error.what()).starts_with("input"), "an error names the file");
  }
  return 0;
}
