target_sources(mda_formats PRIVATE
  conversion.cpp entity_audio.cpp exporter.cpp external_audio.cpp frames.cpp padding.cpp
  reframer.cpp word_length.cpp
  timeline/beds.cpp timeline/part_cursor.cpp timeline/path.cpp timeline/slicer.cpp
  timeline/take_reader.cpp timeline/timeline.cpp)
