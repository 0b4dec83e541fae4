mda_add_tests(bits SOURCES bits_test.cpp pcm_test.cpp LIBRARIES Boost::headers hwy::hwy)
