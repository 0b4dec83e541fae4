target_sources(mda_render PRIVATE speakers.cpp point_panner.cpp hoa_decoder.cpp)
