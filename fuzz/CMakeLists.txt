add_library(fuzz_harness STATIC harness.cpp ../tests/support/files.cpp ../tests/support/streams.cpp)
target_include_directories(fuzz_harness PUBLIC ../tests)
target_compile_definitions(fuzz_harness PRIVATE MDA_SOURCE_DIR="" MDA_CORPUS_DIR="")
target_link_libraries(fuzz_harness PUBLIC mda_formats mda_syntax sslc_compiler)

add_custom_target(fuzzers)
foreach(name decoder rewrite render c_interface sslc text wave containers audio_metadata spatdif adm
    osc)
  add_executable(fuzz_${name} ${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE fuzz_harness)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${name})
endforeach()
target_link_libraries(fuzz_osc PRIVATE mda_osc)
