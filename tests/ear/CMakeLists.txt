mda_add_tests(ear SOURCES point_test.cpp gains_test.cpp LIBRARIES mda_render hwy::hwy)
