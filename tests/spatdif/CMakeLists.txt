mda_add_tests(spatdif
  SOURCES stage.cpp reading_test.cpp media_test.cpp writing_test.cpp
  CORPUS real_scenes_test.cpp
  LIBRARIES shell_support)
