mda_add_tests(adm SOURCES ../tools/shell.cpp masters_test.cpp
  CORPUS real_masters_test.cpp
  LIBRARIES audio_support)
target_compile_definitions(adm_tests PRIVATE MDA_TOOLS_DIR="$<TARGET_FILE_DIR:mdaenc>")
add_dependencies(adm_tests mdaenc mdadec mdadump)
