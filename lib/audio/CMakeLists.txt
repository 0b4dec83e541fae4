target_sources(mda_formats PRIVATE
  audio_file.cpp audio_files.cpp audio_metadata.cpp audio_source.cpp channel_labels.cpp
  containers.cpp riff.cpp wav_writer.cpp)
