// The Decoder and the validator: the result does not depend on how the stream was cut.
#include "codec/field_list.hpp"
#include "harness.hpp"
#include "support/streams.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mda;
  const test::Stream stream = fuzz::with_good_crcs(data, size);
  const DecoderSettings settings{fuzz::limits, size % 3 != 0, static_cast<Profile>(size % 5)};
  const test::Decoded whole = test::decode_all(stream, settings);
  const test::Decoded pieces = test::decode_all(stream, settings, 1 + size % 97);
  fuzz::require(whole.frames == pieces.frames && whole.length == pieces.length,
                "the same frames in pieces");
  fuzz::require(whole.findings.lines == pieces.findings.lines, "the same findings in pieces");
  fuzz::require(!whole.frames.empty() || whole.findings.errors != 0, "no frames is an error");

  if (whole.frames.empty()) return 0;
  std::uint64_t bits = 0;
  for (const FieldRow& row : list_fields(whole.frames[0])) {
    fuzz::require(row.bit_offset == bits, "the fields of a frame leave no hole");
    bits += row.bit_count;
  }
  fuzz::require(bits == 8 * whole.frames[0].size(), "the fields cover the frame");
  return 0;
}
