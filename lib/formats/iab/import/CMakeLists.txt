target_sources(mda_formats PRIVATE
  audio_elements.cpp bed_importer.cpp conditions.cpp frame_importer.cpp frame_under_way.cpp
  iab_source.cpp interior.cpp object_importer.cpp pan_room.cpp placing.cpp zones.cpp)
