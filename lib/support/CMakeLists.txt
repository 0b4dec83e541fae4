target_sources(mda_formats PRIVATE
  background_writer.cpp file_names.cpp input_file.cpp log.cpp output_file.cpp pipeline.cpp
  files_read.cpp spool.cpp system.cpp
  text/document.cpp text/fields.cpp text/json.cpp text/json_writer.cpp text/text_reader.cpp
  text/mishaps.cpp text/words.cpp text/xml_reader.cpp text/xml_run.cpp text/yaml.cpp)
