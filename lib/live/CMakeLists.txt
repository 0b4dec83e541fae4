target_sources(mda_codec PRIVATE live_encoder.cpp schedule.cpp)
if(TARGET mda_render)
  target_sources(mda_render PRIVATE player.cpp)
endif()
