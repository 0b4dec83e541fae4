find_package(Boost 1.74 REQUIRED)

target_sources(mda_codec PRIVATE arena.cpp pcm.cpp)
target_link_libraries(mda_codec PRIVATE $<BUILD_INTERFACE:Boost::headers>)
