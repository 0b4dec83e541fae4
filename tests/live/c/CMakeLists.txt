set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)

add_library(c_support STATIC support.c allocations.cpp)
target_compile_definitions(c_support PUBLIC MDA_VECTORS="${PROJECT_SOURCE_DIR}/tests/vectors")
target_link_libraries(c_support PUBLIC mda::render m PRIVATE allocation_counter)

foreach(name metadata timing misuse layouts)
  add_executable(c_${name} ${name}.c)
  target_link_libraries(c_${name} PRIVATE c_support allocation_counter)
  add_test(NAME live/c_${name} COMMAND c_${name})
endforeach()
target_link_libraries(c_layouts PRIVATE mda::formats)

# Programs as release 0.1 compiled them, with today's libraries.
add_executable(c_released_structs released_structs.c)
add_executable(c_released_interface ../c_interface.c)
foreach(name c_released_structs c_released_interface)
  target_include_directories(${name} BEFORE PRIVATE released)
  target_link_libraries(${name} PRIVATE mda::render)
  add_test(NAME live/${name} COMMAND ${name})
endforeach()
