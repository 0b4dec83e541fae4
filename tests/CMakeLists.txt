find_package(doctest REQUIRED)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

add_library(test_support STATIC support/main.cpp support/files.cpp support/streams.cpp)
target_compile_options(test_support PRIVATE -O0)
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(test_support PUBLIC doctest::doctest mda_codec)
target_compile_definitions(test_support
  PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS
  PRIVATE MDA_SOURCE_DIR="${PROJECT_SOURCE_DIR}" MDA_CORPUS_DIR="${MDA_CORPUS_DIR}")

add_library(allocation_counter OBJECT support/allocations.cpp)
target_include_directories(allocation_counter PUBLIC .)

# mda_add_tests(FOLDER SOURCES a_test.cpp ... [CORPUS b_test.cpp ...] [LIBRARIES ...]) makes the
# program FOLDER_tests, and a CTest test for each *_test.cpp. CORPUS files need MDA_CORPUS_DIR.
function(mda_add_tests folder)
  cmake_parse_arguments(arg "" "" "SOURCES;CORPUS;LIBRARIES" ${ARGN})
  if(MDA_CORPUS_DIR)
    list(APPEND arg_SOURCES ${arg_CORPUS})
  endif()
  add_executable(${folder}_tests ${arg_SOURCES})
  target_link_libraries(${folder}_tests PRIVATE test_support ${arg_LIBRARIES})
  # Tests spend their time in the library; optimising them would only slow the build.
  target_compile_options(${folder}_tests PRIVATE -O0)
  foreach(source IN LISTS arg_SOURCES)
    if(source MATCHES "^(.*)_test\\.cpp$")
      set(test ${folder}/${CMAKE_MATCH_1})
      add_test(NAME ${test} COMMAND ${folder}_tests --source-file=*/${source})
      set_tests_properties(${test} PROPERTIES TIMEOUT 300 FAIL_REGULAR_EXPRESSION "test cases: +0 ")
    endif()
  endforeach()
endfunction()

add_subdirectory(sslc)
add_subdirectory(bits)
add_subdirectory(model)
add_subdirectory(codec)
if(MDA_BUILD_TOOLS)
  add_library(audio_support STATIC support/audio.cpp)
  target_link_libraries(audio_support
    PUBLIC test_support mda_formats PkgConfig::mda_formats_libraries)
  add_library(shell_support STATIC tools/shell.cpp)
  target_link_libraries(shell_support PUBLIC audio_support)
  target_compile_definitions(shell_support PRIVATE MDA_TOOLS_DIR="$<TARGET_FILE_DIR:mdaenc>")
  add_dependencies(shell_support mdaenc mdadec mdadump)

  add_subdirectory(render)
  add_subdirectory(ear)
  add_subdirectory(live)
  add_subdirectory(formats)
  add_subdirectory(spatdif)
  add_subdirectory(tools)
  add_subdirectory(report)
  add_subdirectory(package)
endif()
if(MDA_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
