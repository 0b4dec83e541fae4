target_sources(mda_formats PRIVATE
  input.cpp load_layout.cpp registry.cpp
  adm/document/block_reader.cpp adm/document/common_definitions.cpp adm/document/document.cpp
  adm/document/document_reader.cpp adm/document/mapping.cpp adm/document/master.cpp
  adm/document/pack_allocation.cpp adm/document/selection.cpp adm/document/start_time.cpp
  adm/document/matrix.cpp adm/document/matrix_mixer.cpp adm/document/omissions.cpp adm/document/tag.cpp
  adm/document/timed_channel.cpp
  adm/import/bed_maker.cpp adm/import/matrix_take.cpp
  adm/export/axml_writer.cpp adm/export/block_writer.cpp adm/export/exporter.cpp
  adm/export/track_spool.cpp adm/export/shared_audio.cpp
  adm/import/fragments.cpp adm/import/block_animation.cpp adm/import/gain_survey.cpp
  adm/import/importer.cpp adm/import/losses.cpp
  adm/import/room_fit.cpp adm/document/programme_names.cpp
  audio/plain_audio.cpp audio/split_mono.cpp
  dump/dump_reader.cpp dump/dump_writer.cpp
  mda/external_assets.cpp mda/seek.cpp mda/stream_reader.cpp mda/stream_writer.cpp
  mda/frame_watch.cpp mda/verifier.cpp
  metadata/metadata_reader.cpp metadata/metadata_writer.cpp metadata/vocabulary.cpp
  rooms/binaural.cpp rooms/cfg.cpp rooms/speakers_file.cpp rooms/speakers_screen.cpp
  rooms/room_rules.cpp rooms/sofa.cpp rooms/sofa_storage.cpp
  scene/scene_reader.cpp scene/scene_writer.cpp
  spatdif/absorption.cpp spatdif/arguments.cpp spatdif/descriptors.cpp spatdif/osc_reader.cpp
  spatdif/playback.cpp spatdif/quantities.cpp
  spatdif/score.cpp spatdif/sinks.cpp spatdif/source_animation.cpp spatdif/spatdif_reader.cpp
  spatdif/spatdif_writer.cpp spatdif/statement_writer.cpp spatdif/syntax.cpp
  spatdif/tree_reader.cpp)
add_subdirectory(iab)
