// Read, write, read: a valid frame is accepted, and loses nothing that a dump can show.
#include "formats/dump/dump.hpp"
#include "harness.hpp"
#include "support/streams.hpp"

namespace {

std::string dump_of(const mda::Frame& frame) {
  mda::JsonWriter json;
  mda::write_frame(json, frame, mda::Audio::wanted);
  return json.take();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  const test::Stream stream = fuzz::with_good_crcs(data, size);
  test::Findings findings;
  Decoder decoder({.limits = fuzz::limits, .validate = true, .diagnostics = &findings});
  decoder.push(stream);
  decoder.finish();
  for (Decoder::Step step{}; (step = decoder.next()) != Decoder::Step::end;) {
    if (step != Decoder::Step::frame) continue;
    Encoder encoder({fuzz::limits});
    const Bytes written = encoder.encode(decoder.frame());
    fuzz::require(!written.empty() || findings.errors != 0 || findings.has("sample-rate-unusual"),
                  "a valid frame can be written");
    if (written.empty()) continue;

    test::Findings again;
    Decoder second({.limits = fuzz::limits, .validate = true, .diagnostics = &again});
    second.push(written);
    second.finish();
    if (second.next() != Decoder::Step::frame && again.has("frame-overlong"))
      continue;  // It holds its own successor.
    fuzz::require(again.errors == 0, "what is written is valid");
    fuzz::require(dump_of(second.frame()) == dump_of(decoder.frame()), "nothing is lost");
  }
  return 0;
}
