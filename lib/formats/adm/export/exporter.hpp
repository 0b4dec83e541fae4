// MDA to ADM, in a WAV file that becomes BW64 past 4 GB.
#pragma once

#include <memory>

#include "flow/exporter.hpp"

namespace mda::adm {

[[nodiscard]] std::unique_ptr<Writer> master_exporter(const OutputName& output, Log& log);

}  // namespace mda::adm
