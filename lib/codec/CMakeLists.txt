mda_add_grammar(mda_syntax NAMESPACE mda::syntax INCLUDE bits/crc.hpp
  GRAMMARS ${PROJECT_SOURCE_DIR}/specs/core.ssl ${PROJECT_SOURCE_DIR}/specs/broadcast.ssl)
target_link_libraries(mda_codec PRIVATE $<BUILD_INTERFACE:mda_syntax>)
