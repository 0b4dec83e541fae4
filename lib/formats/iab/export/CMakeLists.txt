target_sources(mda_formats PRIVATE
  exporter.cpp frame_output.cpp frame_packer.cpp loudspeakers.cpp object_slots.cpp placement.cpp
  track_mixer.cpp track_resampler.cpp voices.cpp)
