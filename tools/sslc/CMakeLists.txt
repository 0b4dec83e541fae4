mda_guide_fuzzers()
add_library(sslc_compiler STATIC EXCLUDE_FROM_ALL
  compiler.cpp
  lexer.cpp macros.cpp
  expression_parser.cpp parser.cpp
  resolver.cpp assignments.cpp record_builder.cpp record_fields.cpp scope.cpp constants.cpp bounds.cpp
  working_copies.cpp regions.cpp lengths.cpp roles.cpp names.cpp
  cpp_text.cpp function_emitter.cpp emit_types.cpp emit_reader.cpp emit_writer.cpp)
target_include_directories(sslc_compiler PUBLIC . PRIVATE ${PROJECT_SOURCE_DIR}/lib/include)
# It runs for a few milliseconds, and everything else waits for it to be built.
target_compile_options(sslc_compiler PRIVATE -O0)
set_target_properties(sslc_compiler PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 11)

add_executable(sslc main.cpp)
add_executable(mda::sslc ALIAS sslc)
target_compile_options(sslc PRIVATE -O0)
target_compile_definitions(sslc PRIVATE MDA_VERSION="${PROJECT_VERSION}")
target_link_libraries(sslc PRIVATE sslc_compiler)
if(PROJECT_IS_TOP_LEVEL)
  install(TARGETS sslc EXPORT mda-sslc)
  install(EXPORT mda-sslc NAMESPACE mda:: DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/mda)
endif()
