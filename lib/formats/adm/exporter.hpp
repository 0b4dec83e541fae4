// MDA to ADM, in a WAV file that becomes BW64 past 4 GB.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>

#include "formats/timeline/exporter.hpp"

namespace mda::adm {

/// From the id of an entity to the ID of the audioObject that is or holds it.
using ObjectIds = std::multimap<std::uint32_t, std::string>;

/// `name` is for messages. `ids` may be null; it is filled by Exporter::finish().
[[nodiscard]] std::unique_ptr<Exporter> master_exporter(const OutputName& output,
                                                        const std::string& name, Log& log,
                                                        ObjectIds* ids = nullptr);

}  // namespace mda::adm
