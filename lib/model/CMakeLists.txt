target_sources(mda_codec PRIVATE channels.cpp copy.cpp diagnostics.cpp samples.cpp text.cpp)
