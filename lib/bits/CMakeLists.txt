target_sources(mda_codec PRIVATE
  arena.cpp bit_reader.cpp bit_writer.cpp byte_view.cpp crc.cpp pcm.cpp)
target_link_libraries(mda_codec PRIVATE $<BUILD_INTERFACE:Boost::headers> hwy::hwy)
