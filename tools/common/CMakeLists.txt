find_package(CLI11 2.1 REQUIRED)
find_package(fmt 9 REQUIRED)

add_library(mda_tool_common STATIC command_line.cpp console.cpp help.cpp threads.cpp)
target_include_directories(mda_tool_common PUBLIC .. ${PROJECT_SOURCE_DIR}/lib)
target_compile_definitions(mda_tool_common PRIVATE MDA_VERSION="${PROJECT_VERSION}")
target_link_libraries(mda_tool_common PUBLIC mda_formats fmt::fmt PRIVATE CLI11::CLI11)
