target_sources(mda_codec PRIVATE copy.cpp diagnostics.cpp samples.cpp text.cpp)
