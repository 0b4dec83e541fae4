target_sources(mda_render PRIVATE speakers.cpp point_panner.cpp hoa_decoder.cpp
  screen.cpp conversion.cpp polar_extent.cpp room_panner.cpp zones.cpp
  gain_calculator.cpp direct_speakers.cpp decorrelation.cpp block_mixer.cpp)
