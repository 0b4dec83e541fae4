// The plug-in's entry point, and what its parts are called.
#include "gstreamer/elements.hpp"

namespace {

gboolean register_features(GstPlugin* plugin) {
  using namespace mda::gst;
  GST_DEBUG_CATEGORY_INIT(debug_category, "mda", 0, "MDA object-based audio");
  return register_type_finder(plugin) &&
         gst_element_register(plugin, "mdaparse", GST_RANK_PRIMARY + 1, parser_type()) &&
         gst_element_register(plugin, "mdadec", GST_RANK_PRIMARY, decoder_type()) &&
         gst_element_register(plugin, "mdaenc", GST_RANK_PRIMARY, encoder_type());
}

}  // namespace

#define PACKAGE "mda-toolkit"
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, mda,
                  "MDA object-based audio (ETSI TS 103 223)", register_features, MDA_VERSION,
                  "MIT/X11", "MDA toolkit", "Unknown package origin")
