target_sources(mda_formats PRIVATE
  conversion.cpp entity_audio.cpp exceptions.cpp entity_finder.cpp exporter.cpp external_audio.cpp frames.cpp
  padding.cpp reframer.cpp room_place.cpp video_rate.cpp word_length.cpp
  timeline/beds.cpp timeline/channel_mapping.cpp
  timeline/frame_maker.cpp timeline/part_cursor.cpp timeline/path.cpp timeline/slicer.cpp
  timeline/take_reader.cpp timeline/timeline.cpp)
