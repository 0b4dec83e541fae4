target_sources(mda_formats PRIVATE
  document.cpp common_definitions.cpp tag.cpp block_reader.cpp document_reader.cpp master.cpp
  pack_allocation.cpp selection.cpp strip.cpp diffuse_filter.cpp ear_renderer.cpp
  track_reader.cpp speakers_screen.cpp
  mapping.cpp fragments.cpp losses.cpp importer.cpp
  block_writer.cpp track_spool.cpp axml_writer.cpp exporter.cpp)
