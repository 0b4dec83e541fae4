mda_add_tests(render SOURCES literal_renderer.cpp mixing_test.cpp panning_test.cpp
    listening_test.cpp binaural_test.cpp headphone_level_test.cpp meters_test.cpp
  CORPUS real_rooms_test.cpp
  LIBRARIES audio_support hwy::hwy PkgConfig::mda_render_libraries)
