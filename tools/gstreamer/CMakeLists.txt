find_package(PkgConfig REQUIRED)
pkg_check_modules(gstreamer IMPORTED_TARGET GLOBAL gstreamer-1.0>=1.18 gstreamer-audio-1.0)
if(NOT gstreamer_FOUND)
  message(STATUS "The GStreamer plug-in is left out: it needs libgstreamer-plugins-base1.0-dev")
  return()
endif()

add_library(gstmda MODULE plugin.cpp element.cpp type_finder.cpp frame_finder.cpp stream_index.cpp
  channel_positions.cpp output_layout.cpp parser_element.cpp decoder_element.cpp encoder_element.cpp)
target_include_directories(gstmda PRIVATE ${PROJECT_SOURCE_DIR}/tools ${PROJECT_SOURCE_DIR}/lib)
target_compile_definitions(gstmda PRIVATE MDA_VERSION="${PROJECT_VERSION}")
target_link_libraries(gstmda PRIVATE mda_formats mda_syntax PkgConfig::gstreamer)
# The host may use another release of the library, so the plug-in keeps its copy to itself.
target_link_options(gstmda PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
set_target_properties(gstmda PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/gstreamer-1.0)

# Under GStreamer's own prefix, this is the folder that it searches.
pkg_get_variable(gstreamer_prefix gstreamer-1.0 prefix)
pkg_get_variable(gstreamer_plugins gstreamer-1.0 pluginsdir)
file(RELATIVE_PATH plugin_folder ${gstreamer_prefix} ${gstreamer_plugins})
install(TARGETS gstmda LIBRARY DESTINATION ${plugin_folder})
