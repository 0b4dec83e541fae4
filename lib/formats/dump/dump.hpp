// A stream as JSON, and back to the same bytes. docs/dump.md describes it.
#pragma once

#include <memory>
#include <string_view>

#include "flow/frames.hpp"
#include "support/input_file.hpp"
#include "support/text/json_writer.hpp"

namespace mda {

inline constexpr std::string_view dump_format = "mda-dump";
inline constexpr int dump_version = 1;

/// In the order of the alternatives of Extension.
inline constexpr std::string_view extension_type_words[] = {"unknown", "name",   "program",
                                                            "group",   "entity", "object"};

/// Each writes one item of the dump's "frames".
void write_frame(JsonWriter& json, const Frame& frame, Audio audio);
void write_packet(JsonWriter& json, const UnknownPacket& packet);

[[nodiscard]] bool is_dump(std::string_view start_of_text);
[[nodiscard]] std::unique_ptr<FrameSource> read_dump(const InputFile& file);

}  // namespace mda
