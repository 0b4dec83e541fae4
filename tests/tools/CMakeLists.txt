mda_add_tests(tools
  SOURCES shell.cpp audio_files_test.cpp command_line_test.cpp scenes_test.cpp streams_test.cpp
    loudness_test.cpp profiles_test.cpp ambisonics_test.cpp
  CORPUS real_audio_test.cpp
  LIBRARIES audio_support)
target_compile_definitions(tools_tests PRIVATE MDA_TOOLS_DIR="$<TARGET_FILE_DIR:mdaenc>")
add_dependencies(tools_tests mdaenc mdadec mdadump)
