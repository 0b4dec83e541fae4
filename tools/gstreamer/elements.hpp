// What the plug-in registers.
#pragma once

#include "gstreamer/element.hpp"

namespace mda::gst {

[[nodiscard]] bool register_type_finder(GstPlugin* plugin);
[[nodiscard]] GType parser_type();
[[nodiscard]] GType decoder_type();
[[nodiscard]] GType encoder_type();

}  // namespace mda::gst
