target_sources(mda_formats PRIVATE
  byte_window.cpp frame_folder.cpp frame_head.cpp frame_reader.cpp frame_stream.cpp klv.cpp
  mxf_index.cpp mxf_track.cpp search.cpp)
