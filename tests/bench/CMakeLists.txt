find_package(benchmark REQUIRED)
find_package(EXPAT REQUIRED)

add_executable(cinema_load make_load.cpp cinema_load.cpp)
target_include_directories(cinema_load PRIVATE ..)
target_link_libraries(cinema_load PRIVATE mda_codec)

add_executable(film_load make_film.cpp film_load.cpp cinema_load.cpp)
target_include_directories(film_load PRIVATE .. ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(film_load PRIVATE mda_formats)

# The baseline is compiled here too, so that it is optimised like the library.
add_executable(mda_bench bench.cpp block_times.cpp ear_load.cpp growth.cpp cinema_load.cpp
  film_load.cpp whole_jobs.cpp ../render/literal_renderer.cpp ../support/files.cpp)
target_include_directories(mda_bench PRIVATE .. ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(mda_bench PRIVATE mda_formats benchmark::benchmark EXPAT::EXPAT)
target_compile_definitions(mda_bench PRIVATE
  MDA_TOOLS_DIR="$<TARGET_FILE_DIR:mdadec>" MDA_SOURCE_DIR="" MDA_CORPUS_DIR="")
add_dependencies(mda_bench mdaenc mdadec mdadump)
