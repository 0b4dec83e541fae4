mda_add_tests(live
  SOURCES clicks_test.cpp latency_test.cpp live_test.cpp loss_test.cpp mistakes_test.cpp
    overlaps_test.cpp receiver_test.cpp sink_test.cpp
  LIBRARIES audio_support allocation_counter)

add_executable(soak soak.cpp)
target_link_libraries(soak PRIVATE mda::render allocation_counter)
# Six minutes, which start a minute short of 2^32 samples.
add_test(NAME live/soak COMMAND soak 0.1 4292087296)

add_executable(c_interface c_interface.c)
set_target_properties(c_interface PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
target_link_libraries(c_interface PRIVATE mda::render)
add_test(NAME live/c_interface COMMAND c_interface)
add_subdirectory(c)

foreach(example broadcast encoder player)
  add_executable(example_${example} ${PROJECT_SOURCE_DIR}/docs/examples/${example}.cpp)
endforeach()
add_executable(example_tone ${PROJECT_SOURCE_DIR}/docs/examples/tone.c)
add_executable(example_convert ${PROJECT_SOURCE_DIR}/docs/examples/convert.cpp)
target_link_libraries(example_convert PRIVATE mda::formats)
target_link_libraries(example_tone PRIVATE mda::codec)
target_link_libraries(example_encoder PRIVATE mda::codec)
target_link_libraries(example_broadcast PRIVATE mda::render)
target_link_libraries(example_player PRIVATE mda::render)
# The player's output is what mdadec puts after its WAV header of 68 bytes.
add_test(NAME live/examples COMMAND bash -c [[
  set -eo pipefail
  test "$("$0" | "$1" | wc -c)" = 768000
  test "$("$3" | "$1" | wc -c)" = 384000
  cmp <("$0" | "$1") <("$0" | "$2" - --format f32 -o - | tail -c +69)]]
  $<TARGET_FILE:example_encoder> $<TARGET_FILE:example_player> $<TARGET_FILE:mdadec>
  $<TARGET_FILE:example_tone>)
