target_sources(mda_codec PRIVATE c_decoder.cpp c_encoder.cpp)
if(TARGET mda_render)
  target_sources(mda_render PRIVATE c_player.cpp)
endif()
