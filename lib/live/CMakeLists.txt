target_sources(mda_codec PRIVATE
  trial.cpp schedule.cpp ramps.cpp lineup.cpp live_slicer.cpp live_encoder.cpp)
if(TARGET mda_render)
  target_sources(mda_render PRIVATE player.cpp frame_queue.cpp live_player.cpp)
endif()
