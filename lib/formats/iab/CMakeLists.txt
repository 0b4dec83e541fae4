mda_add_grammar(iab_syntax NAMESPACE mda::iab::syntax GRAMMARS ${PROJECT_SOURCE_DIR}/specs/iab.ssl)
target_link_libraries(mda_formats PRIVATE $<BUILD_INTERFACE:iab_syntax>)
target_sources(mda_formats PRIVATE
  syntax/bed_channels.cpp syntax/cube.cpp syntax/kept_pan.cpp syntax/timing.cpp syntax/wire.cpp)
add_subdirectory(dlc)
add_subdirectory(import)
add_subdirectory(container)
add_subdirectory(export)
