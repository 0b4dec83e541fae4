target_sources(mda_formats PRIVATE xml_reader.cpp)
