// Inspection needs a stream's bytes and findings as well as its frames, so it follows a Decoder.
#pragma once

#include <functional>

#include "formats/input.hpp"
#include "mda/codec.hpp"

namespace mda {

/// Returns whether to go on. It never gets Step::need_input, and it gets Step::end last.
using StepVisitor = std::function<bool(Decoder::Step step, const Decoder& decoder)>;

/// An input that is not MDA is encoded on the way, as mdaenc would by default. Returns the bytes
/// read.
std::uint64_t decode_input(Input& input, const DecoderSettings& settings, const StepVisitor& visit);

}  // namespace mda
