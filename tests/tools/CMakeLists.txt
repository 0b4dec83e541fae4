mda_add_tests(tools
  SOURCES audio_files_test.cpp command_line_test.cpp scenes_test.cpp streams_test.cpp joined_streams_test.cpp
    channel_mapping_test.cpp start_time_test.cpp same_file_test.cpp matrix_test.cpp growth_test.cpp
    containers_test.cpp opus_projection_test.cpp ffmpeg_test.cpp
    loudness_test.cpp long_jobs_test.cpp profiles_test.cpp locks_test.cpp ambisonics_test.cpp
  CORPUS real_audio_test.cpp
  LIBRARIES shell_support opus ogg)
