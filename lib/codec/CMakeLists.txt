mda_add_grammar(mda_syntax NAMESPACE mda::syntax INCLUDE bits/crc.hpp
  GRAMMARS ${PROJECT_SOURCE_DIR}/specs/core.ssl ${PROJECT_SOURCE_DIR}/specs/broadcast.ssl)
target_include_directories(mda_syntax INTERFACE ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(mda_syntax INTERFACE Boost::headers)
target_link_libraries(mda_codec PRIVATE $<BUILD_INTERFACE:mda_syntax>)
target_sources(mda_codec PRIVATE
  decoder.cpp frame_parser.cpp framing.cpp input_window.cpp overrun_search.cpp
  to_model.cpp to_model_values.cpp wire_read.cpp
  encoder.cpp frame_encoder.cpp from_model.cpp from_model_values.cpp wire_write.cpp
  entity_rules.cpp extension_rules.cpp program_clock.cpp reporter.cpp validator.cpp
  field_list.cpp)
