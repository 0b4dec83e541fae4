// Inspection needs a stream's bytes and findings as well as its frames, so it follows a Decoder.
#pragma once

#include <functional>

#include "formats/input.hpp"
#include "mda/codec.hpp"

namespace mda {

/// Returns whether to go on. It never gets Step::need_input, and it gets Step::end last.
using StepVisitor = std::function<bool(Decoder::Step step, const Decoder& decoder)>;

/// What becomes of an input that is not MDA.
enum class Others { encoded_first, read_as_mda };

/// Encodes the frames and decodes them again. Returns the number of bytes decoded.
std::uint64_t decode_source(FrameSource& source, const std::string& name, Log& log,
                            const DecoderSettings& settings, const StepVisitor& visit);

/// Returns the number of bytes decoded. The log hears of damage to an input that is encoded first.
std::uint64_t decode_input(Input& input, Log& log, Others others, const DecoderSettings& settings,
                           const StepVisitor& visit);

}  // namespace mda
