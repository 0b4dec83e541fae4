set(MDA_RANDOM_GRAMMARS "1;30" CACHE STRING "The first seed and the number of sslc's random test grammars")
add_executable(random_grammars random_grammars.cpp)
target_compile_options(random_grammars PRIVATE -O0)
set(random ${CMAKE_CURRENT_BINARY_DIR}/random)
add_custom_command(OUTPUT ${random}.ssl ${random}.inc
  COMMAND random_grammars ${MDA_RANDOM_GRAMMARS} ${random}.ssl ${random}.inc
  DEPENDS random_grammars VERBATIM)
mda_add_grammar(random_syntax GRAMMARS ${random}.ssl)
target_include_directories(random_syntax INTERFACE ${CMAKE_CURRENT_BINARY_DIR})

mda_add_grammar(constructs NAMESPACE mda::constructs GRAMMARS constructs.ssl)
mda_add_grammar(flac GRAMMARS flac.ssl)
mda_add_tests(sslc SOURCES errors_test.cpp generated_test.cpp random_test.cpp
  LIBRARIES sslc_compiler constructs flac random_syntax)
