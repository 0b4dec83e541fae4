find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
pkg_check_modules(mda_formats_libraries REQUIRED IMPORTED_TARGET GLOBAL ${mda_formats_needs})

mda_add_library(formats)
target_sources(mda_formats PRIVATE
  io/input_file.cpp io/output_file.cpp io/spool.cpp io/system.cpp
  text/document.cpp text/fields.cpp text/json.cpp text/json_writer.cpp text/text_reader.cpp
  text/file_names.cpp text/words.cpp text/yaml.cpp
  audio/audio_file.cpp audio/audio_source.cpp audio/containers.cpp audio/riff.cpp
  audio/wav_writer.cpp
  timeline/beds.cpp timeline/path.cpp timeline/slicer.cpp timeline/timeline.cpp
  timeline/exporter.cpp timeline/strand_audio.cpp
  metadata/metadata_reader.cpp metadata/metadata_writer.cpp metadata/vocabulary.cpp
  scene/scene_reader.cpp scene/scene_writer.cpp dump/dump_reader.cpp dump/dump_writer.cpp
  stream/seek.cpp stream/stream_reader.cpp stream/padding.cpp stream/reframer.cpp stream/external_assets.cpp
  rooms/binaural.cpp rooms/cfg.cpp rooms/load_layout.cpp rooms/speakers_file.cpp)
target_link_libraries(mda_formats PUBLIC mda_render
  PRIVATE PkgConfig::mda_formats_libraries $<BUILD_INTERFACE:Threads::Threads>
    $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> $<BUILD_INTERFACE:Boost::headers>)
add_subdirectory(xml)
add_subdirectory(spatdif)
add_subdirectory(adm)
