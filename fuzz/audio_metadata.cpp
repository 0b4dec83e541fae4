// iXML, bext, AmbiX and Opus headers, and channel labels: each is refused by name, or makes sense.
#include "audio/audio_metadata.hpp"

#include "audio/channel_labels.hpp"
#include "harness.hpp"
#include "support/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  const InputFile file("input", {data, data + size});
  const std::size_t channels = 1 + size % 6;
  try {
    static_cast<void>(time_reference_of(file));
    const AudioMetadata metadata = read_audio_metadata(file, channels);
    fuzz::require(metadata.track_names.empty() || metadata.track_names.size() == channels,
                  "each channel has a name, or none has");
    fuzz::require(!metadata.ambisonics || metadata.ambisonics->channels <= channels,
                  "Ambisonics has no more channels than its file");
    for (const std::string& name : metadata.track_names) {
      for (const LabelledName& found : labels_in(name))
        fuzz::require(channel_labelled(found.label) != nullptr, "a label is a channel");
    }
    static_cast<void>(demixed_opus(file));
  } catch (const FileError& error) {
    fuzz::require(std::string_view(error.what()).starts_with("input"), "an error names the file");
  }
  return 0;
}
