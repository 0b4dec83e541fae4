target_sources(mda_formats PRIVATE
  audio_file.cpp audio_files.cpp audio_source.cpp containers.cpp riff.cpp wav_writer.cpp)
target_sources(mda_formats PRIVATE
  alac_decoder.cpp chunked_files.cpp file_view.cpp flac_and_ogg.cpp mpeg_decoder.cpp sndfile_decoder.cpp
  stated_speakers.cpp tags.cpp wave_stream.cpp)
