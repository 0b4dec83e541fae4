mda_add_tests(codec SOURCES damage_test.cpp validator_test.cpp vectors_test.cpp
  LIBRARIES mda_syntax hwy::hwy)
