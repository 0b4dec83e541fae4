add_library(sslc_compiler STATIC EXCLUDE_FROM_ALL
  compiler.cpp
  lexer.cpp macros.cpp
  expression_parser.cpp parser.cpp
  resolver.cpp record_builder.cpp scope.cpp constants.cpp roles.cpp names.cpp
  cpp_text.cpp function_emitter.cpp emit_types.cpp emit_reader.cpp emit_writer.cpp)
target_include_directories(sslc_compiler PUBLIC . PRIVATE ${PROJECT_SOURCE_DIR}/lib)
# It runs for a few milliseconds, and everything else waits for it to be built.
target_compile_options(sslc_compiler PRIVATE -O0)
set_target_properties(sslc_compiler PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)

add_executable(sslc EXCLUDE_FROM_ALL main.cpp)
target_link_libraries(sslc PRIVATE sslc_compiler)
