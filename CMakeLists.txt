cmake_minimum_required(VERSION 4.4)
project(mda VERSION 0.2.0 LANGUAGES C CXX
  DESCRIPTION "Encoder, decoder and renderers for MDA object-based audio (ETSI TS 103 223)")

option(BUILD_SHARED_LIBS "Make mda::codec, mda::render and mda::formats shared libraries" OFF)
option(MDA_BUILD_RENDER "Build mda::render" ON)
option(MDA_BUILD_TOOLS "Build mda::formats, mdaenc, mdadec and mdadump" ${PROJECT_IS_TOP_LEVEL})
option(MDA_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(MDA_BUILD_BENCHMARKS "Build tests/bench" OFF)
option(MDA_BUILD_FUZZERS "Build the libFuzzer targets (Clang; turns the sanitizers on)" OFF)
option(MDA_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(MDA_WERROR "Treat warnings as errors" OFF)
set(MDA_SSLC "" CACHE FILEPATH "An sslc that runs on the build machine, for cross builds")
set(MDA_CHROMIUM "" CACHE FILEPATH "Chromium; adds the tests that open the HTML report in it")
set(MDA_CORPUS_DIR "" CACHE PATH "Real files by other people; adds the tests that read them")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(tools/cmake/settings.cmake)
include(tools/cmake/library.cmake)
include(tools/cmake/grammar.cmake)
set_property(GLOBAL PROPERTY MDA_SPECS_DIR ${PROJECT_SOURCE_DIR}/specs)
set_property(GLOBAL PROPERTY MDA_INCLUDE_DIR ${PROJECT_SOURCE_DIR}/lib/include)
# Every generated header, for tools that read the code without building it.
add_custom_target(mda_grammars)

find_package(Boost 1.74 REQUIRED)
find_package(hwy 1.0 REQUIRED)

# What each library needs beyond the one below it, by pkg-config name.
set(mda_codec_needs libhwy)
set(mda_render_needs libebur128 kissfft-float)
set(mda_formats_needs sndfile libmpg123 soxr fmt yaml-cpp expat pugixml libmysofa zlib libutf8proc)

add_subdirectory(lib)
add_subdirectory(tools)
if(PROJECT_IS_TOP_LEVEL)
  include(tools/cmake/package.cmake)
endif()
if(MDA_BUILD_FUZZERS)
  add_subdirectory(fuzz)
endif()
if(MDA_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
