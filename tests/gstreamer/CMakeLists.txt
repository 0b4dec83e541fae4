if(NOT TARGET gstmda)
  return()
endif()

mda_add_tests(gstreamer
  SOURCES pipeline.cpp programmes.cpp playing_test.cpp seeking_test.cpp encoding_test.cpp
    ../../tools/gstreamer/stream_index.cpp
  LIBRARIES shell_support PkgConfig::gstreamer)
target_include_directories(gstreamer_tests PRIVATE ${PROJECT_SOURCE_DIR}/tools)
target_compile_definitions(gstreamer_tests PRIVATE MDA_PLUGIN="$<TARGET_FILE:gstmda>"
  MDA_PLUGIN_DIR="$<TARGET_FILE_DIR:gstmda>" MDA_REGISTRY="${CMAKE_CURRENT_BINARY_DIR}/registry.bin")
add_dependencies(gstreamer_tests gstmda)
