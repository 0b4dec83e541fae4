// OSC packets: whatever they hold, the encoder refuses nothing, and every frame decodes.
#include "harness.hpp"
#include "mda/codec.hpp"
#include "osc/in/desk.hpp"
#include "osc/in/patch.hpp"

namespace mda::fuzz {
namespace {

class Onlooker : public FrameSink, public DiagnosticSink, public NoteSink {
 public:
  void write(Bytes frame) noexcept override {
    Decoder decoder({.diagnostics = this});
    decoder.push(frame);
    decoder.finish();
    require(decoder.next() == Decoder::Step::frame, "each frame decodes");
  }
  void report(const Diagnostic& diagnostic) noexcept override {
    require(diagnostic.rule.severity != Severity::error, "no message makes an error");
  }
  void take(const Note& note) noexcept override {
    require(printable(note.text) == note.text, "a warning is safe on a terminal");
  }
};

}  // namespace
}  // namespace mda::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  constexpr std::uint16_t channels = 6;
  constexpr std::size_t step = 480;
  static const Timeline patch = osc::patch_channels(
      InputFile(fuzz::audio_folder() + "/six.wav"),
      InputFile("scene",
                "entities: [{type: bed, layout: C LFE}, {type: switch, members: [{name: a}, {}]},"
                " {interactivity: {gain: 3}}]"),
      {});
  fuzz::Onlooker onlooker;
  Log log(&onlooker);
  LiveEncoder encoder({.program_uri = "urn:a",
                       .channels = channels,
                       .limits = fuzz::limits,
                       .diagnostics = &onlooker,
                       .slices_per_frame = 4},
                      onlooker);
  osc::Desk desk(patch, {}, log);
  fuzz::require(desk.begin(encoder), "the scene is usable");
  const std::vector<const float*> silence(channels);

  // Packets follow one another with this mark between, a step of audio apart.
  constexpr std::string_view mark = "\n--\n";
  std::string_view rest(reinterpret_cast<const char*>(data), size);
  for (int i = 0; i < 8; ++i) {
    const std::size_t end = std::min(rest.find(mark), rest.size());
    for (const osc::Message& answer : desk.take(rest.substr(0, end), {}))
      fuzz::require(osc::messages_in(osc::packet_of(answer), {}).has_value(), "an answer is OSC");
    rest.remove_prefix(std::min(end + mark.size(), rest.size()));
    desk.advance(step, {}, encoder);
    fuzz::require(encoder.push(silence, step), "the audio goes on");
  }
  return 0;
}
