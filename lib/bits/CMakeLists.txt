target_sources(mda_codec PRIVATE crc.cpp pcm.cpp)
target_link_libraries(mda_codec PRIVATE $<BUILD_INTERFACE:Boost::headers> hwy::hwy)
