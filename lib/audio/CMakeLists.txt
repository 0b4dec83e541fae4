target_sources(mda_formats PRIVATE
  alac_decoder.cpp audio_file.cpp audio_files.cpp audio_metadata.cpp audio_source.cpp
  channel_labels.cpp chunked_files.cpp containers.cpp file_view.cpp flac_and_ogg.cpp
  integer_decoder.cpp mpeg_decoder.cpp riff.cpp sample_decoder.cpp sndfile_decoder.cpp
  stated_speakers.cpp tags.cpp wav_writer.cpp wave_stream.cpp)
