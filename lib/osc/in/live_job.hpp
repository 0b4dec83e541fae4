// mdaenc --osc: audio from a pipe and metadata from a socket, into a stream that grows as they
// come.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mda/files.hpp"
#include "osc/udp.hpp"

namespace mda::osc {

struct Ports {
  Endpoint own;
  std::uint16_t reply = 4002;  ///< The sender's. With 0, the one that it sent from.
};

struct LiveJob {
  std::vector<std::string> inputs;  ///< The audio, a scene, or both.
  std::string output;
  Ports ports;
  ReadSettings read;
  WriteSettings write;
};

/// Runs until the audio ends or a stop is requested, and returns a line about the stream. Whatever
/// happens, the frames that were written are kept.
[[nodiscard]] std::string encode_live(const LiveJob& job);

}  // namespace mda::osc
